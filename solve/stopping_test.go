package solve

import (
	"context"
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// savings lets a saver keep any part of his wealth, which then grows. The first improvements
// change every state, and do not halve the residual.
func savings(t *testing.T, levels int) *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(24, 25))})
	for s := range levels {
		for kept := range min(s+3, levels) {
			utility, err := rat.FromFloat(math.Log((1.05*float64(s)+2.1-float64(kept))/50), 64)
			require.NoError(t, err)
			b.Action(b.Numbered(s), strconv.Itoa(kept))
			b.Reward(utility)
			b.Next(b.Numbered(kept), one)
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestALooseEpsilonCostsNoMoreThanAProof(t *testing.T) {
	for name, m := range map[string]*mdp.Model{
		"savings":   savings(t, 200),
		"inventory": generate(t, "inventory", 300, 0, "0.96"),
		"queue":     generate(t, "queue", 300, 0, "0.96"),
	} {
		for _, epsilon := range []string{"1e6", "1e3", "100", "50", "20", "10", "1", "1e-3"} {
			r, err := Solve(t.Context(), m, Options{Epsilon: new(rat.MustParse(epsilon))})
			require.NoError(t, err)
			assert.Empty(t, r.Fallbacks, "%s %s", name, epsilon)
			assert.LessOrEqual(t, r.AdvisorCalls, 2, "%s %s", name, epsilon)
			if epsilon == "1e6" {
				assert.Zero(t, r.AdvisorCalls, "the greedy policy is good enough")
			}
		}
	}
}

func TestASolveThatIsStoppedAmongItsTiesProvesABound(t *testing.T) {
	for stage, m := range map[string]*mdp.Model{
		"proving ties":       generate(t, "jobs", 500, 0, "0.9"),
		"checking the proof": workers(t, 6, 5, "0.9"),
	} {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := Solve(ctx, m, Options{Proof: ProofMargin, Progress: func(text string) {
			if strings.Contains(text, stage) {
				cancel()
			}
		}})
		cancel()
		require.ErrorIs(t, err, context.Canceled)
		verdict, err := certify.Verify(t.Context(), r.Certificate)
		require.NoError(t, err)
		assert.Equal(t, certify.Within, verdict.Claim)
		assert.Negative(t, verdict.LossBound.Cmp(rat.MustParse("1e-9")))
	}
}

func TestAWrongDiscardCostsOnlyTime(t *testing.T) {
	m := oracle.Must("0.9", "0 poor 1 -> 0:1; 0 good 2 -> 0:1")
	s, err := solverFor(m, Options{})
	require.NoError(t, err)
	s.live = process.Chain(m, []int{0})
	r, err := s.run(t.Context())
	require.NoError(t, err)
	assert.Equal(t, []int{1}, r.Certificate.Policy)
	require.Len(t, r.Fallbacks, 1)
	assert.Contains(t, r.Fallbacks[0], "the checker refused")
}
