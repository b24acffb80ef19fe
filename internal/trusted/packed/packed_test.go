package packed

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"
)

// randomInteger has up to so many words, most of them at a boundary.
func randomInteger(rng *rand.Rand, mostWords int) *big.Int {
	boundaries := []uint64{0, 1, 1e18 - 1, 1e18, 1 << 63, 1<<64 - 1}
	words := make([]big.Word, rng.IntN(mostWords+1))
	for k := range words {
		words[k] = big.Word(boundaries[rng.IntN(len(boundaries))])
		if rng.IntN(3) == 0 {
			words[k] = big.Word(rng.Uint64())
		}
	}
	x := new(big.Int).SetBits(words)
	if rng.IntN(2) == 0 {
		x.Neg(x)
	}
	return x
}

func TestMulAgreesWithMathBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var z big.Int
	for range 20_000 {
		x, y := randomInteger(rng, shortWords+1), randomInteger(rng, 2)
		want := new(big.Int).Mul(x, y)
		require.Zero(t, want.Cmp(Mul(&z, x, y)), "%v × %v", x, y)
	}
}

func TestAppendDecimalAgreesWithMathBig(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 20_000 {
		x := randomInteger(rng, shortWords+1)
		if i <= MostPlaces {
			x = Ten(i)
		}
		require.Equal(t, "x="+x.String(), string(AppendDecimal([]byte("x="), x)))
	}
}
