package audit_test

import (
	"fmt"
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
	"dmdpcert/solve"
)

// randomMaximum returns a model that must end, that maximises and that has no negative reward.
func randomMaximum(t *testing.T, rng *rand.Rand) *mdp.Model {
	m := oracle.Undiscounted(rng)
	m, err := m.Rewrite(t.Context(), mdp.Rewrite{MustEnd: true, Action: func(_, a int) (rat.Num, int) {
		if a < 0 {
			return rat.Num{}, mdp.Unchanged
		}
		return rat.Int(rng.Int64N(5) / 2), mdp.Unchanged
	}})
	require.NoError(t, err)
	return m
}

// An unboundedCase is a model with an infinite maximum, and what enumeration says about it.
type unboundedCase struct {
	m         *mdp.Model
	unbounded []bool
	optimum   []*big.Rat // it counts at the other states
}

func unboundedCases(t *testing.T, rng *rand.Rand) (cases []unboundedCase) {
	for range 1500 {
		m := randomMaximum(t, rng)
		want := oracle.UnboundedStates(m)
		got, err := solve.Unbounded(t.Context(), m)
		require.NoError(t, err)
		require.Equal(t, want, got)
		require.Equal(t, oracle.Unbounded(m), slices.Contains(got, true))
		if slices.Contains(want, true) {
			cases = append(cases, unboundedCase{m, want, oracle.Optimum(m)})
		}
	}
	require.Greater(t, len(cases), 150)
	return cases
}

// rightAnswer returns the values, and the result if the model has a start.
func (c unboundedCase) rightAnswer() audit.Answer {
	marks := &certify.Infinities{Values: make([]int8, c.m.States())}
	answer := audit.Answer{Values: rat.NewVector(c.m.States()), Infinite: marks}
	for s, value := range c.optimum {
		switch {
		case c.unbounded[s]:
			marks.Values[s] = 1
		case value == nil:
			marks.Values[s] = -1
		default:
			answer.Values.Set(s, rat.FromRat(value))
		}
	}
	for _, start := range c.m.Initial() {
		value, _ := startValue(c.m)
		answer.Result = &value
		if sign := marks.Values[start.State]; sign != 0 && marks.Result >= 0 {
			marks.Result = sign
		}
	}
	return answer
}

func TestInfiniteMaximaPassOnlyWhereEnumerationFindsThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 3))
	exactly := audit.Options{Tolerance: new(rat.Num)}
	for _, c := range unboundedCases(t, rng) {
		answer := c.rightAnswer()
		r := run(t, c.m, answer, exactly)
		require.True(t, r.Findings().Passed)
		require.False(t, r.Certified())
		_, err := certify.Verify(t.Context(), r.Certificate)
		require.Error(t, err)

		sign := &answer.Infinite.Values[rng.IntN(c.m.States())]
		if answer.Result != nil && rng.IntN(2) == 0 {
			sign = &answer.Infinite.Result
		}
		*sign = (*sign+2+int8(rng.IntN(2)))%3 - 1 // either of the other two
		require.False(t, run(t, c.m, answer, exactly).Findings().Passed)
	}
}

func TestWhereAMaximumIsInfiniteAPolicyMustEarnWithoutBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 4))
	met := map[string]int{}
	for _, c := range unboundedCases(t, rng) {
		var policies [][]int
		for policy := range oracle.Policies(c.m) {
			policies = append(policies, slices.Clone(policy))
		}
		policy := policies[rng.IntN(len(policies))]
		shares := rat.NewVector(c.m.Actions())
		for _, a := range policy {
			if a >= 0 && rng.IntN(8) > 0 {
				shares.Set(a, rat.Int(1))
			}
		}
		r, err := audit.Judge(t.Context(), c.m, audit.Answer{Policy: shares}, audit.Options{Tolerance: new(rat.Num)})
		if err != nil {
			require.ErrorContains(t, err, "nothing can be judged")
			continue
		}
		f := r.Findings()
		require.Equal(t, f.Policy.Incomplete, len(r.Gaps) > 0)
		require.Equal(t, f.Passed, f.Policy.Optimal())
		if f.Policy.Incomplete {
			met["incomplete"]++
			continue
		}
		require.Equal(t, c.isOptimal(policy), f.Passed)
		met[fmt.Sprint("passed ", f.Passed)]++
	}
	assert.Greater(t, min(met["incomplete"], met["passed true"], met["passed false"]), 10)
}

func (c unboundedCase) isOptimal(policy []int) bool {
	shares := rat.NewVector(c.m.Actions())
	for _, a := range policy {
		if a >= 0 {
			shares.Set(a, rat.Int(1))
		}
	}
	earning := oracle.EarnsWithoutBound(c.m, shares)
	for s, value := range oracle.Values(c.m, policy) {
		optimal := oracle.Equal(value, c.optimum[s])
		if c.unbounded[s] {
			optimal = earning[s]
		}
		if !optimal {
			return false
		}
	}
	return true
}
