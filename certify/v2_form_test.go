package certify

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

// randomWeight is short, about a word or long, so that common denominators cross 64 bits.
func randomWeight(rng *rand.Rand) rat.Num {
	draw := func() rat.Num { return rat.Int(1 + rng.Int64N(1<<[]int{2, 20, 61}[rng.IntN(3)])) }
	weight := draw().Quo(draw())
	if rng.IntN(8) == 0 {
		weight = weight.Mul(draw()).Quo(draw())
	}
	return weight.Mul(rat.Int(int64(rng.IntN(3) - 1)))
}

func TestAFormIsAPositiveMultipleOfItsParts(t *testing.T) {
	const classes = 4
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		gamma := rat.New(int64(rng.IntN(4)), 3)
		z := newFormBuilder(&budget{}, gamma)
		last := form{{coefficient: plusOne}}
		for step := 0; step < 5 && len(last) > 0; step++ {
			var want [classes]big.Rat
			allDiscounted := rng.IntN(2) == 0
			for range 1 + rng.IntN(4) {
				factor := last[rng.IntN(len(last))].coefficient
				p := summand{class: rng.Int32N(classes), weight: randomWeight(rng), discounted: true}
				amount := p.weight.Mul(gamma)
				if !allDiscounted && rng.IntN(2) == 0 {
					p.discounted = false
					amount = p.weight
				}
				product := new(big.Rat).SetInt(factor)
				want[p.class].Add(&want[p.class], product.Mul(product, amount.Rat()))
				z.add(factor, []summand{p})
			}
			var err error
			last, err = z.build()
			require.NoError(t, err)
			requireProportional(t, want[:], last)
		}
	}
}

func requireProportional(t *testing.T, want []big.Rat, f form) {
	var scale *big.Rat
	for class := range want {
		if want[class].Sign() == 0 {
			continue
		}
		require.NotEmpty(t, f)
		require.Equal(t, class, f[0].class)
		ratio := new(big.Rat).Quo(new(big.Rat).SetInt(f[0].coefficient), &want[class])
		if scale == nil {
			scale = ratio
		}
		require.Positive(t, ratio.Sign())
		require.Zero(t, ratio.Cmp(scale))
		f = f[1:]
	}
	require.Empty(t, f)
}
