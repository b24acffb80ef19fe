package mdp

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

func TestSnappingInWordsAgreesWithExactArithmetic(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	const trials = 20_000
	served := 0
	for range trials {
		parts := packed.WordTens[1+rng.IntN(snapDigits)] * (1 + rng.Int64N(2))
		tolerance := rat.New(1, parts)
		x := rat.FromDigits(1+rng.Uint64N(1e17), 17+rng.IntN([]int{16, 50}[rng.IntN(2)]))
		if rng.IntN(2) == 0 { // a simple fraction is at the end of the interval, or very near it
			end := rat.New(rng.Int64N(10), 9+rng.Int64N(3)).Add(tolerance.Mul(rat.Int(rng.Int64N(3) - 1)))
			if rng.IntN(2) == 0 {
				end = rat.New(1, 1+rng.Int64N(1<<rng.IntN(52))).Sub(tolerance)
			}
			x = end.Abs().Round(1+rng.IntN(19), rat.Nearest)
		}
		got, ok := simplestNearInWords(x, uint64(parts))
		if ok {
			served++
			require.Zero(t, got.Cmp(simplestBetween(x.Sub(tolerance), x.Add(tolerance))), "%v ± %v", x, tolerance)
		}
	}
	assert.Greater(t, served, trials*3/4)
}

func TestOnlyASumOtherThanOneIsRuledOut(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 1000 {
		xs := []rat.Num{{}, rat.New(1, 3+rng.Int64N(1e6)), rat.New(1, 3+rng.Int64N(1e6))}
		require.False(t, maySumToOne(xs))
		require.True(t, maySumToOne(append(xs, one.Sub(rat.Sum(xs)))))
	}
}
