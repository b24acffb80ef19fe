package floats_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/floats"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func near(t *testing.T, want rat.Num, got float64) {
	t.Helper()
	exact, _ := want.Rat().Float64()
	assert.InDelta(t, exact, got, 8*0x1p-53*max(exact, -exact)+1e-322, "%v", want)
}

func TestFloatsAreNearTheExactNumbers(t *testing.T) {
	rows := [][]string{
		{"0.6", "0.4", "4.147655768732458e-33"},
		{"0.6", "0.4", "4.147655768732458e-33"},
		{"1/3", "1/3", "1/3"},
		{"0.999999", "5e-324", "1e-300"},
		{"0.333333", "0.333333", "0.333333"},
	}
	for _, treatment := range []mdp.Rows{mdp.Keep, mdp.Rescale, mdp.Snap, mdp.StopShort} {
		b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2)), Rows: treatment})
		b.AllowImplicitTerminals()
		for s := range 2 * len(rows) {
			b.Numbered(s)
		}
		for s, row := range append(rows, rows...) {
			b.Action(b.Numbered(s), "a")
			for k, p := range row {
				b.NextReward(k-s/len(rows), rat.MustParse(p), rat.MustParse("-1.25e-7")) // later rows may stop
			}
		}
		if treatment == mdp.Rescale {
			b.Action(0, "huge")
			b.Next(0, rat.MustParse("1e400"))
			b.Next(1, rat.Int(3))
		}
		m, err := b.Build(t.Context())
		require.NoError(t, err)

		r := floats.NewReader(m, 0.5)
		for a := range m.Actions() {
			near(t, m.Reward(a), r.Reward(a))
			weights := make([]float64, len(m.Successors(a)))
			near(t, rat.Int(1).Sub(m.Mass(a)), r.Weights(a, weights))
			for k, weight := range weights {
				near(t, m.Probability(a, k).Mul(rat.New(1, 2)), weight)
			}
		}
	}
}
