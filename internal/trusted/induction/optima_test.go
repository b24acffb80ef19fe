package induction_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func requireOptima(t *testing.T, p *mdp.Problem, states []int) (radius rat.Num, ok bool) {
	values, radius, err := induction.Optima(t.Context(), p, states, induction.Options{})
	require.NoError(t, err)
	require.Equal(t, p.Staged(), values == nil)
	if values == nil {
		return radius, false
	}
	optima := oracle.Induce(p)[0]
	for i, s := range states {
		require.LessOrEqual(t, values.At(i).Sub(rat.FromRat(optima[s])).Abs().Cmp(radius), 0)
	}
	return radius, true
}

func TestTheOptimaOfAFewStatesAreWithinTheRadius(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	fine := 0
	for trial := range 400 {
		p := oracle.RandomHorizon(rng)
		if trial%2 == 0 { // long enough for the scale to change
			p = oracle.HorizonProblem(oracle.Random(rng, []string{"1/2", "0.99"}), rng.IntN(40))
		}
		states := rng.Perm(p.Model().States())[:1+rng.IntN(min(p.Model().States(), 2))]
		slices.Sort(states)
		if radius, ok := requireOptima(t, p, states); ok && radius.Cmp(rat.New(1, 1e13)) < 0 {
			fine++
		}
	}
	require.Greater(t, fine, 150)
}

func TestTheRadiusCoversWhatEveryStageLoses(t *testing.T) {
	for _, model := range []string{
		// The values grow, and each reward loses nearly a unit.
		"a go 0.999999999999999999999999 -> a:1",
		"a go -1.000000000000000000000001 -> a:1",
		// The rounded values stand still, and the true ones do not.
		"a go 3.4e-18 -> a:1; b go 1 -> stop:1",
	} {
		p := oracle.HorizonProblem(oracle.Must("1", model), 300)
		radius, ok := requireOptima(t, p, []int{0})
		require.True(t, ok)
		require.Negative(t, radius.Cmp(rat.New(1, 1e12)))
	}
}

func TestOptimaStopWithTheirContext(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "a go 1 -> a:1"), 3)
	for ctx := range countdown.Contexts(t.Context()) {
		values, _, err := induction.Optima(ctx, p, []int{0}, induction.Options{})
		if err == nil {
			require.Zero(t, values.At(0).Cmp(rat.Int(3)))
			break
		}
		require.ErrorIs(t, err, context.Canceled)
	}
}
