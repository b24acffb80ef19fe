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
	"dmdpcert/solve/advisor"
)

// stopEverywhere stops a solve at each point in turn, and returns how many there are. Each result
// must hold a policy, and a true claim if any. optimum is nil at a doomed state.
func stopEverywhere(t *testing.T, m *mdp.Model, o Options, optimum []*big.Rat) (stops int) {
	finished, err := Solve(t.Context(), m, o)
	require.NoError(t, err)
	known := map[string][]*big.Rat{} // the values of each policy
	for ctx := range countdown.Contexts(t.Context()) {
		r, err := Solve(ctx, m, o)
		if err != nil {
			require.ErrorIs(t, err, context.Canceled)
			stops++
		}
		require.NotNil(t, r, "stop %d gave no policy", stops)
		require.Subset(t, finished.Fallbacks, r.Fallbacks, "a stop was blamed on the advisor or the checker")
		c := r.Certificate
		requireWhole(t, c, optimum)
		key := fmt.Sprint(c.Policy)
		if known[key] == nil {
			known[key] = oracle.Values(m, c.Policy)
		}
		for s, value := range known[key] {
			require.Equal(t, optimum[s] == nil, value == nil, "the policy is improper at state %d", s)
		}
		if r.Verdict == nil {
			require.True(t, m.Undiscounted() && err != nil, "stop %d proved no bound", stops)
			require.Empty(t, c.Claim)
			continue
		}
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		require.Equal(t, r.Verdict.Claim, verdict.Claim)
		loss := oracle.Distance(optimum, known[key])
		require.LessOrEqual(t, loss.Cmp(r.Verdict.LossBound.Rat()), 0)
	}
	return stops
}

// requireWhole checks that each state has one of its own actions, unless it is terminal or doomed.
func requireWhole(t *testing.T, c *certify.Certificate, optimum []*big.Rat) {
	m := c.Model
	require.Len(t, c.Policy, m.States())
	require.Equal(t, m.States(), c.Values.Len())
	for s, a := range c.Policy {
		if m.Terminal(s) || optimum[s] == nil {
			require.Equal(t, -1, a, "state %d can have no action", s)
			continue
		}
		first, end := m.ActionRange(s)
		require.True(t, first <= a && a < end, "state %d has the action %d", s, a)
	}
}

func TestEveryStopLeavesAValidPolicyAndATrueBound(t *testing.T) {
	for _, o := range everyVariant() {
		t.Run(fmt.Sprintf("%s %T", o.Method, o.Advisor), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(4, 4))
			stops := 0
			for trial := range 8 {
				o.Proof = allProofs[trial%3]
				o.Epsilon = nil
				if trial%4 == 3 {
					o.Epsilon = new(rat.MustParse("1e-20"))
				}
				m := oracle.Random(rng, []string{"1/2", "3/5"})
				stops += stopEverywhere(t, m, o, oracle.Optimum(m))
			}
			assert.Greater(t, stops, 30)
		})
	}
}

// Ties and many digits take the default method through all its steps, and through several rounds.
func TestEveryStopAmongTiesLeavesAValidPolicy(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	stops := 0
	for trial := range 36 {
		m := oracle.Tied(rng, []string{"9/10", "1"})
		o := Options{Proof: allProofs[trial%3], Digits: 40}
		if trial%4 == 0 && !m.Undiscounted() {
			o.CertificateVersion = 1
		}
		if oracle.Certifiable(m) {
			stops += stopEverywhere(t, m, o, oracle.Optimum(m))
		}
	}
	assert.Greater(t, stops, 500)
}

func TestEveryStopAtDiscountOneLeavesAProperPolicy(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	stops := 0
	for trial := range 180 {
		m := oracle.Undiscounted(rng)
		o := Options{Proof: allProofs[trial%3], Method: []Method{Guided, Guided, Howard, Simplex}[trial%4]}
		if oracle.Certifiable(m) {
			stops += stopEverywhere(t, m, o, oracle.Optimum(m))
			continue
		}
		for ctx := range countdown.Contexts(t.Context()) {
			r, err := Solve(ctx, m, o)
			require.Error(t, err)
			require.True(t, r == nil || r.Verdict == nil, "a model with no optimum got a claim")
		}
	}
	assert.Greater(t, stops, 1000)
}

// Models beyond enumeration reach the iterative solvers and the lifting.
func TestEveryStopOfALargerModelLeavesAValidPolicy(t *testing.T) {
	for name, m := range map[string]*mdp.Model{
		"garnet":       generate(t, "garnet", 20, 0, "0.9"),
		"grid":         generate(t, "grid", 5, 0, "0.99"),
		"ring":         generate(t, "ring", 30, 0, "0.99"),
		"long horizon": generate(t, "garnet", 14, 0, "0.99999999999999999"),
		"lake":         slipperyLake(t, 6, 1),
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			best, err := Solve(t.Context(), m, Options{Method: Howard, Evaluate: EvaluateBareiss})
			require.NoError(t, err)
			for _, o := range []Options{{Proof: ProofMargin}, {Evaluate: EvaluateLifting}, {Method: Howard}} {
				assert.Greater(t, stopEverywhere(t, m, o, valuesOf(best.Certificate)), 10)
			}
		})
	}
}

func TestAStopGivesTrueQValuesOrNone(t *testing.T) {
	m := oracle.Must("9/10", "0 a 1 -> 0:1/3 1:2/3; 0 b 1 -> 0:1/3 2:2/3; 0 c 0 -> 0:1; 1 a 0 -> 0:1; 2 a 0 -> 0:1")
	rough, err := Solve(t.Context(), m, Options{Epsilon: &one})
	require.NoError(t, err)
	for ctx := range countdown.Contexts(t.Context()) {
		q, err := rough.QValues(ctx, Options{Proof: ProofMargin})
		if err != nil {
			require.ErrorIs(t, err, context.Canceled)
			continue
		}
		require.Equal(t, []bool{true, true, false, true, true}, q.Optimal)
	}
}

func TestFinishedOnlyGivesNoResultAfterAStop(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	r, err := Solve(ctx, oracle.Must("1/2", "0 a 1 -> 0:1"), Options{FinishedOnly: true})
	assert.ErrorIs(t, err, context.Canceled)
	assert.Nil(t, r)
}

// The advisor is stopped after one sweep, which shows the way on and leaves most of the residual.
func TestUnfinishedAdviceImprovesThePolicyAtDiscountOne(t *testing.T) {
	m := oracle.Must("1", "z on 0 -> a:1; z quit 1 -> stop:1; a on 0 -> b:1; a quit 1 -> stop:1; b on 9 -> stop:1")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	s, err := solverFor(m, Options{})
	require.NoError(t, err)
	s.advisors[0].Advisor = advisor.Func(func(_ context.Context, p *advisor.Problem) (advisor.Advice, error) {
		cancel()
		zero, swept := make([]float64, p.States()), make([]float64, p.States())
		for state := range swept {
			_, swept[state] = p.Greedy(state, zero)
		}
		return advisor.Advice{Values: swept}, nil
	})
	r, err := s.run(ctx)
	require.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, "[9/1 9/1 9/1]", fmt.Sprint(oracle.Values(m, r.Certificate.Policy)))
}
