package audit_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func smallNumbers(rng *rand.Rand, n int) (*rat.Vector, []*big.Rat) {
	vector := rat.NewVector(n)
	numbers := make([]*big.Rat, n)
	for i := range n {
		vector.Set(i, rat.Int(rng.Int64N(5)-2))
		numbers[i] = vector.At(i).Rat()
	}
	return vector, numbers
}

// argmax returns the policy that takes the first best score, which for costs is the least.
func argmax(m *mdp.Model, score func(a int) *big.Rat) []int {
	policy := make([]int, m.States())
	for s := range policy {
		policy[s] = -1
		for a, end := m.ActionRange(s); a < end; a++ {
			if policy[s] < 0 {
				policy[s] = a
			}
			if order := score(a).Cmp(score(policy[s])); order != 0 && (order < 0) == m.Minimize() {
				policy[s] = a
			}
		}
	}
	return policy
}

func firstActions(m *mdp.Model) *rat.Vector {
	policy := rat.NewVector(m.Actions())
	for s := range m.States() {
		if first, end := m.ActionRange(s); first < end {
			policy.Set(first, rat.Int(1))
		}
	}
	return policy
}

func TestTheGreedyLossAgreesWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 2))
	losing := 0
	for trial := range 200 {
		m := oracle.Random(rng, oracle.OrdinaryDiscounts)
		values, v := smallNumbers(rng, m.States())
		qValues, q := smallNumbers(rng, m.Actions())
		answer := audit.Answer{Values: values, Q: qValues}
		if trial%2 == 0 { // with a policy that the values contradict, the greedy one is followed early
			answer.Policy = firstActions(m)
		}
		report, err := audit.Judge(t.Context(), m, answer, audit.Options{ExpectGreedy: trial%4 < 2})
		require.NoError(t, err)
		onValues, onQ, err := report.Greedy(t.Context())
		require.NoError(t, err)

		check := func(greedy *audit.Report, score func(a int) *big.Rat) {
			loss := oracle.Distance(oracle.Optimum(m), oracle.Values(m, argmax(m, score)))
			if greedy == nil {
				assert.Zero(t, loss.Sign())
				return
			}
			assert.True(t, oracle.Holds(greedy.Findings().Policy.MaxLoss, loss))
			losing += loss.Sign()
		}
		check(onValues, func(a int) *big.Rat { return oracle.Q(m, a, v) })
		check(onQ, func(a int) *big.Rat { return q[a] })
	}
	assert.Greater(t, losing, 50)
}
