package audit_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
)

func TestAReachableAuditPassesJustThePoliciesThatAreOptimalFromTheStart(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 3))
	smaller, excused := 0, 0
	for range 600 {
		m := oracle.Random(rng, oracle.OrdinaryDiscounts[1:]) // at discount 0, later states are reached in vain
		if m.Initial() == nil {
			continue
		}
		_, scores := smallNumbers(rng, m.Actions())
		policy := argmax(m, func(a int) *big.Rat { return scores[a] })
		optimum, values := oracle.Optimum(m), oracle.Values(m, policy)
		answer := audit.Answer{Policy: rat.NewVector(m.Actions()), Values: rat.NewVector(m.States())}
		for s, a := range policy {
			answer.Values.Set(s, rat.FromRat(optimum[s]))
			if a >= 0 {
				answer.Policy.Set(a, rat.Int(1))
			}
		}
		optimal := true
		for _, start := range m.Initial() {
			optimal = optimal && optimum[start.State].Cmp(values[start.State]) == 0
		}

		part, answer, err := audit.Reachable(t.Context(), m, answer)
		require.NoError(t, err)
		report, err := audit.Judge(t.Context(), part, answer, audit.Options{Tolerance: new(rat.Num), FillGaps: true})
		require.NoError(t, err)
		assert.Equal(t, optimal, report.Findings().Passed)
		if part.States() < m.States() {
			smaller++
		}
		if optimal && oracle.Distance(optimum, values).Sign() > 0 {
			excused++
		}
	}
	assert.Greater(t, smaller, 10)
	assert.Greater(t, excused, 10)
}
