package solve_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func assertQValuesAreTrue(t *testing.T, q *solve.QValues) {
	m := q.Result.Certificate.Model
	optimum := oracle.Optimum(m)
	for a := range m.Actions() {
		truth := oracle.Q(m, a, optimum)
		best := optimum[m.StateOf(a)] // nil at a doomed state, where no choice matters
		assert.Equal(t, best == nil || oracle.Equal(truth, best), q.Optimal[a])
		value, bound, finite := q.At(a)
		require.Equal(t, truth != nil && best != nil, finite)
		if !finite {
			continue
		}
		distance := new(big.Rat).Sub(value.Rat(), truth)
		assert.LessOrEqual(t, distance.Abs(distance).Cmp(bound.Rat()), 0)
	}
}

func TestQValuesAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 1))
	kinds := []solve.Options{{Proof: solve.ProofExact}, {Proof: solve.ProofMargin}, {Epsilon: new(rat.Int(1))}}
	for i := range 600 {
		options := kinds[i%len(kinds)]
		result, err := solve.Solve(t.Context(), oracle.Random(rng, oracle.OrdinaryDiscounts), options)
		require.NoError(t, err)
		q, err := result.QValues(t.Context(), options)
		require.NoError(t, err)
		assertQValuesAreTrue(t, q)
	}
}

func TestQValuesAgreeWithEnumerationAtDiscountOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 4))
	withDoom := 0
	for i := range 1000 {
		m := oracle.Undiscounted(rng)
		if !oracle.Certifiable(m) {
			continue
		}
		options := solve.Options{Proof: []solve.Proof{solve.ProofExact, solve.ProofMargin}[i%2]}
		result, err := solve.Solve(t.Context(), m, options)
		require.NoError(t, err)
		q, err := result.QValues(t.Context(), options)
		require.NoError(t, err)
		assertQValuesAreTrue(t, q)
		if result.Certificate.Doomed != nil {
			withDoom++
		}
	}
	assert.Greater(t, withDoom, 50)
}

func TestAnActionThatAProofLeavesOpenIsSettled(t *testing.T) {
	// With these values E = 1, and the advantage -1 of b is just the allowance 2βE.
	m := oracle.Must("1/2", "0 a 1 -> 1:1; 0 b 0 -> 2:1; 1 a 0 -> 1:1; 2 a 0 -> 2:1")
	values := rat.NewVector(3)
	for s := range 3 {
		values.Set(s, []rat.Num{rat.New(3, 2), rat.Int(1), rat.Int(1)}[s])
	}
	c := &certify.Certificate{Claim: certify.Optimal, Model: m, Policy: []int{0, 2, 3}, Values: values}
	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	_, err = certify.OptimalActions(t.Context(), c)
	require.ErrorContains(t, err, "leaves open")

	q, err := (&solve.Result{Certificate: c, Verdict: verdict}).QValues(t.Context(), solve.Options{})
	require.NoError(t, err)
	assertQValuesAreTrue(t, q)
}
