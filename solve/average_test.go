package solve

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func smallAverage(seed int) *mdp.Model {
	rng := rand.New(rand.NewPCG(uint64(seed), 24))
	if seed%3 == 0 {
		return oracle.AverageTied(rng)
	}
	return oracle.AverageModel(rng)
}

// requireTrueOfGains checks all that a verdict says of the gains against the best ones.
func requireTrueOfGains(t *testing.T, r *Result, best []*big.Rat, about string) {
	t.Helper()
	c := r.Certificate
	own, _ := oracle.Gains(c.Model, c.Policy)
	require.LessOrEqual(t, oracle.Distance(best, own).Cmp(r.Verdict.LossBound.Rat()), 0, about)
	for s, gain := range own {
		bound, _ := r.Verdict.ErrorAt(s)
		require.LessOrEqual(t, c.Value(s).Sub(rat.FromRat(gain)).Abs().Cmp(bound), 0, about)
	}
}

func TestAveragesAgreeWithEnumeration(t *testing.T) {
	t.Parallel()
	const models = 3000
	epsilon := rat.New(1, 1000)
	var margins, classes, levels, bounds int
	for seed := range models {
		m := smallAverage(seed)
		best := oracle.BestGains(m)
		for i, o := range []Options{{}, {Proof: ProofExact}, {Proof: ProofMargin}, {Epsilon: &epsilon}} {
			about := fmt.Sprintf("seed %d, options %d", seed, i)
			r, err := Problem(t.Context(), oracle.AverageProblem(m), o)
			require.NoError(t, err, about)
			require.Empty(t, r.Fallbacks, about)
			requireTrueOfGains(t, r, best, about)
			c := r.Certificate
			switch {
			case o.Epsilon != nil:
				require.Equal(t, certify.Within, r.Verdict.Claim, about)
				require.LessOrEqual(t, r.Verdict.LossBound.Cmp(epsilon), 0, about)
				bounds += count(!r.Verdict.Exact)
			case c.Leaders == nil:
				require.True(t, oracle.SolvesOptimality(m, valuesOf(c), biasesOf(c)), about)
			default:
				require.Equal(t, ProofMargin, o.Proof, about)
				margins++
				classes += count(c.Classes != nil)
				levels += count(c.Value(0).Cmp(c.Value(m.States()-1)) != 0)
			}
		}
	}
	t.Log(margins, classes, levels, bounds)
	assert.Greater(t, margins, models/3)
	assert.Greater(t, classes, models/10)
	assert.Greater(t, levels, models/100)
	assert.Greater(t, bounds, models/3)
}

func count(is bool) int {
	if is {
		return 1
	}
	return 0
}

func biasesOf(c *certify.Certificate) []*big.Rat {
	biases := make([]*big.Rat, c.Model.States())
	for s := range biases {
		biases[s] = c.Bias(s).Rat()
	}
	return biases
}

func TestEveryStopOfAnAverageProvesABound(t *testing.T) {
	t.Parallel()
	stops := 0
	for seed := range 40 {
		m := smallAverage(seed)
		best := oracle.BestGains(m)
		for _, o := range []Options{{}, {Proof: ProofMargin}} {
			for ctx := range countdown.Contexts(t.Context()) {
				about := fmt.Sprintf("seed %d, stop %d", seed, stops)
				r, err := Problem(ctx, oracle.AverageProblem(m), o)
				if err != nil {
					require.ErrorIs(t, err, context.Canceled, about)
					stops++
				}
				require.NotNil(t, r, about)
				require.Empty(t, r.Fallbacks, about)
				_, err = certify.Verify(t.Context(), r.Certificate)
				require.NoError(t, err, about)
				requireTrueOfGains(t, r, best, about)
			}
		}
	}
	assert.Greater(t, stops, 1000)
}
