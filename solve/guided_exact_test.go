package solve

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// layeredChain returns a chain whose exact values grow by three digits with each layer.
func layeredChain(t *testing.T, layers, width int) *mdp.Model {
	rng := rand.New(rand.NewPCG(7, 7))
	b := mdp.NewBuilder(mdp.Options{Discount: &one})
	for s := range layers * width {
		b.Action(b.Numbered(s), "on")
		b.Reward(rat.Int(rng.Int64N(1000)))
		for k, p := range []int64{331, 333, 336} {
			next := mdp.Stop
			if layer := s / width; layer+1 < layers {
				next = b.Numbered((layer+1)*width + (s+k)%width)
			}
			b.Next(next, rat.New(p, 1000))
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestAutoTakesLongFractionsOnlyForASmallModel(t *testing.T) {
	for width, wanted := range map[int]bool{5: true, 680: false} {
		r, err := Solve(t.Context(), layeredChain(t, 340, width), Options{})
		require.NoError(t, err)
		bound, _ := r.Verdict.ErrorAt(0)
		require.Equal(t, wanted, bound.Sign() == 0, "width %d", width)
	}
}
