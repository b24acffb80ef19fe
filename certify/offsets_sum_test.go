package certify

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

func TestASparseSumHasTheSignOfTheWrittenOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var sum sparseSum
	signs := map[int]int{}
	for range 20000 {
		want := rat.New(rng.Int64N(3)-1, 1+rng.Int64N(3))
		sum.begin(new(rat.Frac).SetNum(want))
		for range rng.IntN(9) {
			factor, n := big.NewInt(rng.Int64N(3)-1), big.NewInt(rng.Int64N(8))
			offset := Offset{Exponent: rng.IntN(5) - 3 - 200*rng.IntN(2)}
			sum.add(factor, n, offset.Exponent)
			want = want.Add(offset.written(n.Mul(n, factor)))
		}
		require.Equal(t, want.Sign(), sum.sign())
		signs[want.Sign()]++
	}
	require.Greater(t, min(signs[-1], signs[0], signs[1]), 1000)
}
