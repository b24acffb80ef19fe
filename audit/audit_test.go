package audit_test

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/family"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func vector(numbers string) *rat.Vector {
	v := new(rat.Vector)
	for _, text := range strings.Fields(numbers) {
		v.Append(rat.MustParse(text))
	}
	return v
}

func run(t *testing.T, m *mdp.Model, answer audit.Answer, options audit.Options) *audit.Report {
	r, err := audit.Run(t.Context(), m, answer, options)
	require.NoError(t, err)
	return r
}

// reread writes a certificate, reads it back and verifies it.
func reread(t *testing.T, written *certify.Certificate) *certify.Certificate {
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, written, certify.WriteOptions{}))
	c, err := certify.Read(t.Context(), &text, certify.ReadOptions{})
	require.NoError(t, err)
	_, err = certify.Verify(t.Context(), c)
	require.NoError(t, err)
	return c
}

// randomOfAnyDiscount gives two trials in four a model of discount 1.
func randomOfAnyDiscount(rng *rand.Rand, trial int) *mdp.Model {
	if trial%4 < 2 {
		return randomEpisodes(rng)
	}
	return oracle.Random(rng, oracle.OrdinaryDiscounts[1:])
}

func TestTroublesThatUsersOfOtherSolversReported(t *testing.T) {
	tie := oracle.Must("9/10", "0 a 0 -> 1:1; 0 b 0 -> 2:1; 1 a 1 -> 1:1; 2 a 1 -> 1:3/10 2:7/10")
	for _, policy := range []string{"1 0 1 1", "0 1 1 1", "1/3 2/3 1 1"} {
		f := run(t, tie, audit.Answer{Policy: vector(policy)}, audit.Options{Tolerance: &rat.Num{}}).Findings()
		assert.True(t, f.Passed && f.Policy.Suboptimal == 0)
	}

	r := run(t, oracle.Must("99/100", "0 a 1 -> 0:1/2 1:1/2; 1 a 3 -> 0:1/2 1:1/2"),
		audit.Answer{Values: vector("2.98 4.98")}, audit.Options{})
	assert.False(t, r.Findings().Passed)
	assert.Equal(t, "196.02", r.Findings().Values.MaxError.String())

	r = run(t, oracle.Must("999/1000", "0 a 500 -> 2:1; 0 b 0 -> 1:1; 1 a 1 -> 1:1; 2 a 0 -> 2:1"),
		audit.Answer{Policy: vector("1 0 1 1")}, audit.Options{})
	assert.Equal(t, "499", r.Findings().Policy.MaxLoss.String())
	require.Len(t, r.Mistakes, 1)
	assert.Equal(t, "0 0 1 499",
		fmt.Sprint(r.Mistakes[0].State, r.Mistakes[0].Action, r.Mistakes[0].Better, r.Mistakes[0].Lost))
}

func TestFindingsAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	verdicts := map[bool]int{}
	for trial := range 2000 {
		m := oracle.Random(rng, oracle.AllDiscounts)
		given := oracle.RandomAnswer(rng, m)
		options := audit.Options{Tolerance: &given.Tolerance, Partial: true}
		options.FewDigits = trial%4 == 0
		if trial%2 == 0 {
			options = audit.WithMarginProofs(options)
		}
		answer := audit.Answer{Policy: given.Policy, Values: given.Values, Q: given.Q}
		r, err := audit.Run(t.Context(), m, answer, options)
		truth := oracle.Judge(m, given)
		if truth.NothingJudged {
			require.ErrorContains(t, err, "nothing can be judged")
			continue
		}
		require.NoError(t, err)
		require.NoError(t, truth.Confirm(r.Findings()), "trial %d", trial)
		_, err = certify.Verify(t.Context(), r.Certificate)
		require.NoError(t, err)
		verdicts[r.Findings().Passed]++
		if p := r.Findings().Policy; p != nil {
			require.Len(t, r.Mistakes, p.Suboptimal)
			requireTight(t, p.MaxLoss)
			requireMistakesTrue(t, r, truth)
		}
		if v := r.Findings().Values; v != nil {
			requireTight(t, v.MaxError)
		}
		if q := r.Findings().Q; q != nil {
			requireTight(t, q.MaxError)
		}
	}
	assert.Greater(t, min(verdicts[true], verdicts[false]), 400)
}

func requireTight(t *testing.T, i certify.Interval) {
	require.LessOrEqual(t, i.Hi.Sub(i.Lo).Mul(rat.Int(1e4)).Cmp(i.Lo), 0, "%v", i)
}

func requireMistakesTrue(t *testing.T, r *audit.Report, truth *oracle.Truth) {
	m := r.Certificate.Model
	for _, x := range r.Mistakes {
		lost := new(big.Rat).Set(truth.Optimum[x.State])
		for a, end := m.ActionRange(x.State); a < end; a++ {
			lost.Sub(lost, new(big.Rat).Mul(r.Certificate.Audit.Policy.At(a).Rat(), oracle.Q(m, a, truth.Optimum)))
		}
		require.True(t, oracle.Holds(x.Lost, lost.Abs(lost)))
		requireTight(t, x.Lost)
		require.Zero(t, oracle.Q(m, x.Better, truth.Optimum).Cmp(truth.Optimum[x.State]))
		require.NotZero(t, oracle.Q(m, x.Action, truth.Optimum).Cmp(truth.Optimum[x.State]))
	}
	for s, want := range truth.PolicyValues {
		got, judged := r.PolicyValue(s)
		require.Equal(t, want != nil, judged)
		require.True(t, !judged || got.Sub(rat.FromRat(want)).Abs().Cmp(r.ErrorBound) <= 0)
	}
}

func TestALargeModelNeedsNoExactValues(t *testing.T) {
	m, err := family.Model(t.Context(), "garnet", 3000, family.Options{}, rat.New(99, 100))
	require.NoError(t, err)
	solved, err := solve.Solve(t.Context(), m, solve.Options{Proof: solve.ProofMargin})
	require.NoError(t, err)
	answer := audit.Answer{Policy: rat.NewVector(m.Actions()), Values: rat.NewVector(m.States())}
	for s, a := range solved.Certificate.Policy {
		if s == 7 {
			a ^= 1
		}
		answer.Policy.Set(a, rat.Int(1))
		answer.Values.Set(s, solved.Certificate.Value(s))
	}
	r := run(t, m, answer, audit.Options{Memory: 1e6})
	assert.Positive(t, r.ErrorBound.Sign())
	assert.Equal(t, []int{1, 7}, []int{r.Findings().Policy.Suboptimal, r.MaxLossAt})
	requireTight(t, r.Findings().Policy.MaxLoss)
	requireTight(t, r.Findings().Values.MaxError)
}

// Values that are all 0 contradict the policy, so its chain is solved beside the model.
func TestALargePolicyHasNineteenDigitsUnlessFewWillDo(t *testing.T) {
	m, err := family.Model(t.Context(), "garnet", 3000, family.Options{}, rat.New(99, 100))
	require.NoError(t, err)
	policy := rat.NewVector(m.Actions())
	for s := range m.States() {
		first, _ := m.ActionRange(s)
		policy.Set(first, rat.Int(1))
	}
	for _, values := range []*rat.Vector{nil, rat.NewVector(m.States())} {
		answer := audit.Answer{Policy: policy, Values: values}
		fine := run(t, m, answer, audit.Options{Memory: 1e6})
		rough := run(t, m, answer, audit.Options{Memory: 1e6, FewDigits: true})
		value, _ := fine.PolicyValue(0)
		assert.Negative(t, fine.ErrorBound.Cmp(value.Mul(rat.MustParse("1e-19"))))
		assert.Negative(t, rough.ErrorBound.Cmp(value.Mul(rat.MustParse("1e-11"))))
		assert.Positive(t, rough.ErrorBound.Cmp(fine.ErrorBound))
		assert.Equal(t, fine.MaxLossAt, rough.MaxLossAt)
		requireTight(t, rough.Findings().Policy.MaxLoss)
	}
}

func TestDiagnoses(t *testing.T) {
	// The optimum is (30, 24) by b and b. With min it is (10, 6) by c and c; a and a give (20, 16).
	const model = "0 a 10 -> 0:1; 0 b 15 -> 0:1; 0 c 5 -> 0:1; 1 a 8 -> 1:1; 1 b 12 -> 1:1; 1 c 3 -> 1:1"
	for want, answer := range map[string]audit.Answer{
		"[constant-offset]":    {Values: vector("23.5 17.5")},
		"[constant-offset] ":   {Q: vector("26 31 21 21 25 16")},
		"[opposite-sign]":      {Values: vector("-30 -24")},
		"[opposite-direction]": {Values: vector("10 6")},
		"[actions-from-one]":   {Policy: vector("0 0 1 0 0 1")},
		"[policy-values]":      {Policy: vector("1 0 0 1 0 0"), Values: vector("20 16")},
		"[]":                   {Policy: vector("1 0 0 0 0 1"), Values: vector("1 50")},
	} {
		causes := []audit.Cause{}
		for _, d := range run(t, oracle.Must("1/2", model), answer, audit.Options{}).Diagnoses {
			causes = append(causes, d.Cause)
		}
		assert.Equal(t, strings.TrimSpace(want), fmt.Sprint(causes))
	}
}

func TestALossThatComesFromRoundedRowsIsDiagnosed(t *testing.T) {
	read := func(_ context.Context, rows mdp.Rows) (*mdp.Model, error) {
		return oracle.Parse("0.9", "0 a 1 -> 0:0.333333 0:0.333333 0:0.333333; 0 b 1 -> 0:1", mdp.Options{Rows: rows})
	}
	m, err := read(t.Context(), mdp.Keep)
	require.NoError(t, err)
	r := run(t, m, audit.Answer{Policy: vector("1 0")}, audit.Options{Reread: read})
	require.Len(t, r.Diagnoses, 1)
	assert.Contains(t, r.Diagnoses[0].Text, "--rows rescale")
}

func TestUnfitAnswersAreErrors(t *testing.T) {
	m := oracle.Must("1/2", "0 a 1 -> 0:1; 0 b 1 -> 0:1")
	for want, answer := range map[string]audit.Answer{
		"nothing to audit": {},
		"does not fit":     {Values: vector("1 2")},
		"sum to 1/2":       {Policy: vector("1/2 0")},
		"negative":         {Policy: vector("1 -1")},
	} {
		_, err := audit.Run(t.Context(), m, answer, audit.Options{})
		assert.ErrorContains(t, err, want)
	}
}
