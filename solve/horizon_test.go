package solve_test

import (
	"bytes"
	"cmp"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
	"dmdpcert/solve"
	"dmdpcert/solve/advisor"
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

// startingAt returns a horizon on a model that starts at its first state.
func startingAt(t *testing.T, model string, horizon int, terminal ...string) *mdp.Problem {
	var text bytes.Buffer
	require.NoError(t, modelfile.Write(t.Context(), &text, oracle.Must("1", model), "json"))
	withStart := strings.Replace(text.String(), "{", `{"initial": "s",`, 1)
	m, err := modelfile.Read(t.Context(), []modelfile.Input{{Name: "m.json", Reader: strings.NewReader(withStart)}}, modelfile.Options{})
	require.NoError(t, err)
	return oracle.HorizonProblem(m, horizon, terminal...)
}

func TestTheDigitsOfAHorizonAreThoseOfTheValueAtTheStart(t *testing.T) {
	for about, p := range map[string]*mdp.Problem{
		"1e-360 beside 1":     startingAt(t, "s a 0 -> s:1/1000 stop:999/1000; big a 0 -> big:1", 120, "1", "1"),
		"1e-12000":            startingAt(t, "s a 0 -> s:1e-300 stop:0."+strings.Repeat("9", 300)+"; big a 0 -> big:1", 40, "1", "1"),
		"rewards that cancel": startingAt(t, "s a -1/3 -> big:1; big a 0 -> big:1", 5, "0", "0."+strings.Repeat("3", 70)),
	} {
		for _, digits := range []int{10, 30} {
			r, err := solve.Problem(t.Context(), p, solve.Options{Proof: solve.ProofMargin, Digits: digits})
			require.NoError(t, err, about)
			want := oracle.Induce(p)[0][0]
			bound, _ := r.Verdict.ErrorAt(0)
			requireNear(t, want, r.Certificate.Value(0), bound, about)
			allowed := rat.FromRat(want).Abs().Mul(rat.MustParse("1e-" + strconv.Itoa(digits)))
			assert.LessOrEqual(t, bound.Cmp(allowed), 0, about)
			requireVerifiedFromText(t, r.Certificate, 0)
		}
	}
}

func TestALongHorizonShowsProgressAndKeepsAShortCertificate(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "s grow 0 -> t:1; s cut 1 -> s:1; t cut 3 -> s:1/3 t:2/3"), 200_000)
	var shown []string
	r, err := solve.Problem(t.Context(), p, solve.Options{Progress: func(work string) { shown = append(shown, work) }})
	require.NoError(t, err)
	assert.Len(t, r.Certificate.Schedule().Changes, 1)
	assert.Equal(t, "backward induction, 0 of 200000 stages done", shown[0])
	assert.Greater(t, len(shown), 2)
}

func TestAHorizonRefusesByNameWhatItCannotUse(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "s a 1/3 -> s:1/7 stop:6/7"), 3)
	for want, options := range map[string]solve.Options{
		"--method howard":         {Method: solve.Howard},
		"--advisor":               {Advisor: advisor.Value{}},
		"--evaluate bareiss":      {Evaluate: solve.EvaluateBareiss},
		"--trace":                 {Trace: func(solve.Round) {}},
		"--certificate-version 1": {CertificateVersion: 1},
		"--certificate-version 2": {CertificateVersion: 2},
	} {
		_, err := solve.Problem(t.Context(), p, options)
		assert.ErrorContains(t, err, want)
	}
	_, err := solve.Problem(t.Context(), oracle.HorizonProblem(p.Model(), mdp.MaxHorizon), solve.Options{})
	assert.ErrorIs(t, err, rat.ErrLimit)
	_, err = solve.Problem(t.Context(), oracle.HorizonProblem(p.Model(), 50_000_000), solve.Options{Proof: solve.ProofExact})
	assert.ErrorIs(t, err, rat.ErrLimit)
	assert.ErrorContains(t, err, "leave out --proof exact")
}
