package audit_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestAReachableAuditPassesJustThePoliciesThatAreOptimalFromTheStart(t *testing.T) {
	for name, random := range map[string]func(rng *rand.Rand) *mdp.Model{
		"discounted": func(rng *rand.Rand) *mdp.Model {
			return oracle.Random(rng, oracle.OrdinaryDiscounts[1:]) // at discount 0, later states are reached in vain
		},
		"discount 1": oracle.Undiscounted,
	} {
		t.Run(name, func(t *testing.T) { testReachable(t, random) })
	}
}

func testReachable(t *testing.T, random func(rng *rand.Rand) *mdp.Model) {
	rng := rand.New(rand.NewPCG(15, 3))
	smaller, excused := 0, 0
	for range 1000 {
		m := random(rng)
		if m.Initial() == nil || !oracle.Certifiable(m) {
			continue
		}
		_, scores := smallNumbers(rng, m.Actions())
		policy := argmax(m, func(a int) *big.Rat { return scores[a] })
		optimum, values := oracle.Optimum(m), oracle.Values(m, policy)
		doomed := func(start mdp.Outcome) bool { return optimum[start.State] == nil }
		loses := func(start mdp.Outcome) bool { return !oracle.Equal(optimum[start.State], values[start.State]) }
		if slices.ContainsFunc(m.Initial(), doomed) {
			continue
		}
		optimal := !slices.ContainsFunc(m.Initial(), loses)

		part, answer, err := audit.Reachable(t.Context(), m, withOptimalValues(m, policy, optimum))
		require.NoError(t, err)
		report, err := audit.Judge(t.Context(), part, answer, audit.Options{Tolerance: new(rat.Num), FillGaps: true})
		require.NoError(t, err)
		assert.Equal(t, optimal, report.Findings().Passed)
		if part.States() < m.States() {
			smaller++
		}
		if optimal && !slices.EqualFunc(optimum, values, oracle.Equal) {
			excused++
		}
	}
	assert.Greater(t, smaller, 10)
	assert.Greater(t, excused, 10)
}

// withOptimalValues returns an answer with a policy, and values that are right.
func withOptimalValues(m *mdp.Model, policy []int, optimum []*big.Rat) audit.Answer {
	answer := audit.Answer{Policy: rat.NewVector(m.Actions()), Values: rat.NewVector(m.States())}
	if m.Undiscounted() {
		answer.Infinite = &certify.Infinities{Values: make([]int8, m.States())}
	}
	for s, a := range policy {
		switch {
		case optimum[s] != nil:
			answer.Values.Set(s, rat.FromRat(optimum[s]))
		case m.Minimize():
			answer.Infinite.Values[s] = 1
		default:
			answer.Infinite.Values[s] = -1
		}
		if a >= 0 {
			answer.Policy.Set(a, rat.Int(1))
		}
	}
	return answer
}

func TestAPartOfAProblemKeepsItsQuestion(t *testing.T) {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.Int(1))})
	aside, start, goal := b.State("aside"), b.State("start"), b.State("goal")
	for _, s := range []int{aside, start} {
		b.Action(s, "go")
		b.Next(goal, rat.Int(1))
	}
	b.Initial(start, rat.Int(1))
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	reach := &mdp.Goal{Measure: mdp.Probability, States: []bool{false, false, true}}
	p, err := mdp.NewProblem(t.Context(), m, mdp.Question{Goal: reach})
	require.NoError(t, err)

	part, answer, err := audit.ReachableProblem(t.Context(), p, audit.Answer{Values: vector("7 1 1")})
	require.NoError(t, err)
	r, err := audit.Problem(t.Context(), part, answer, audit.Options{})
	require.NoError(t, err)
	assert.True(t, r.Findings().Passed)
	inPart := &mdp.Goal{Measure: mdp.Probability, States: []bool{false, true}}
	assert.Equal(t, mdp.Question{Criterion: mdp.Total, Goal: inPart}, r.Problem.Question())
}
