package solve_test

import (
	"bytes"
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func policyByStage(p *mdp.Problem, c *certify.Certificate) (policy [][]int) {
	for _, actions := range c.Schedule().Forward(p) {
		policy = append(policy, slices.Clone(actions))
	}
	return policy
}

func requireNear(t *testing.T, want *big.Rat, got, bound rat.Num, about ...any) {
	t.Helper()
	if rat.FromRat(want).Sub(got).Abs().Cmp(bound) > 0 {
		require.Fail(t, rat.FromRat(want).Brief()+" is not in "+got.Brief()+" ± "+bound.Brief(), about...)
	}
}

// requireTrueOfHorizon compares a result with backward induction in fractions, at every stage.
func requireTrueOfHorizon(t *testing.T, p *mdp.Problem, r *solve.Result, seed uint64) {
	policy := policyByStage(p, r.Certificate)
	best, own := oracle.Induce(p), oracle.Follow(p, policy)
	for s, want := range own[0] {
		bound, _ := r.Verdict.ErrorAt(s)
		requireNear(t, want, r.Certificate.Value(s), bound, seed)
	}
	next := p.Horizon()
	err := r.Verdict.Stages(t.Context(), func(st *certify.Stage) error {
		require.Equal(t, next, st.Index(), seed)
		for s, want := range own[next] {
			value, bound := st.Value(s)
			requireNear(t, want, value, bound, seed)
			requireNear(t, best[next][s], rat.FromRat(want), r.Verdict.LossBound, seed)
			require.True(t, next == p.Horizon() || policy[next][s] == st.Action(s), seed)
		}
		for a := range st.Model().Actions() {
			want := oracle.StageQ(st.Model(), a, best[next+1])
			q, bound := st.Q(a)
			requireNear(t, want, q, bound, seed)
			optimal := want.Cmp(best[next][st.Model().StateOf(a)]) == 0
			require.Equal(t, optimal && r.Verdict.Claim == certify.Optimal, st.Optimal(a), seed)
		}
		next--
		return nil
	})
	require.NoError(t, err, seed)
	require.Equal(t, -1, next, seed)
}

func requireVerifiedFromText(t *testing.T, c *certify.Certificate, seed uint64) {
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}), seed)
	read, err := certify.Read(t.Context(), &text, certify.ReadOptions{})
	require.NoError(t, err, seed)
	_, err = certify.Verify(t.Context(), read)
	require.NoError(t, err, seed)
}

func TestAHorizonAgreesWithBackwardInductionInFractions(t *testing.T) {
	t.Parallel()
	ways := []solve.Options{
		{}, {Proof: solve.ProofMargin}, {Proof: solve.ProofMargin}, {Proof: solve.ProofExact},
		{Proof: solve.ProofMargin, Digits: 40},
		{Proof: solve.ProofMargin, Epsilon: new(rat.New(1, 1000))},
		{Proof: solve.ProofMargin, Epsilon: new(rat.MustParse("1e-40"))},
		{Proof: solve.ProofMargin, Epsilon: new(rat.Num{})},
	}
	for seed := range uint64(3000) {
		p := oracle.RandomHorizon(rand.New(rand.NewPCG(seed, 0)))
		options := ways[seed%uint64(len(ways))]
		r, err := solve.Problem(t.Context(), p, options)
		require.NoError(t, err, seed)
		allowed := *cmp.Or(options.Epsilon, new(rat.Num))
		require.LessOrEqual(t, r.Verdict.LossBound.Cmp(allowed), 0, seed)
		require.True(t, r.Verdict.Exact || options.Proof != solve.ProofExact, seed)
		requireTrueOfHorizon(t, p, r, seed)
		requireVerifiedFromText(t, r.Certificate, seed)
	}
}
