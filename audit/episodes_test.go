package audit_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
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

// randomEpisodes returns a model of discount 1 that has an optimum.
func randomEpisodes(rng *rand.Rand) *mdp.Model {
	for {
		m := oracle.Undiscounted(rng)
		if rng.IntN(4) == 0 {
			m = oracle.Tied(rng, []string{"1"})
		}
		if oracle.Certifiable(m) {
			return m
		}
	}
}

// eitherProof asks every other trial to take the path of a large model.
func eitherProof(trial int, options audit.Options) audit.Options {
	if trial%2 == 0 {
		return audit.WithMarginProofs(options)
	}
	return options
}

func TestFindingsAtDiscountOneAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	met := map[string]int{}
	for trial := range 2000 {
		m := randomEpisodes(rng)
		given := oracle.RandomAnswer(rng, m)
		answer := audit.Answer{Policy: given.Policy, Values: given.Values, Q: given.Q, Infinite: given.Infinite}
		options := audit.Options{Tolerance: &given.Tolerance, Partial: true}
		r, err := audit.Run(t.Context(), m, answer, eitherProof(trial, options))
		truth := oracle.Judge(m, given)
		if truth.NothingJudged {
			require.ErrorContains(t, err, "nothing can be judged")
			continue
		}
		require.NoError(t, err, "trial %d", trial)
		f := r.Findings()
		require.NoError(t, truth.Confirm(f), "trial %d", trial)
		met[fmt.Sprint("passed ", f.Passed)]++
		for _, numbers := range []*certify.ValueFindings{f.Values, f.Q} {
			if numbers != nil {
				requireTight(t, numbers.MaxError)
			}
		}
		if f.Policy == nil {
			continue
		}
		requireTight(t, f.Policy.MaxLoss)
		requireLossesTrue(t, r, truth)
		for _, loop := range r.Loops {
			met[fmt.Sprint("infinite loop ", loop.Infinite)]++
		}
		if r.Certificate.Audit.PolicyErrors != nil {
			met["inexact policy values"]++
		}
	}
	require.Len(t, met, 5)
	for kind, times := range met {
		assert.Greater(t, times, 10, kind)
	}
}

func requireLossesTrue(t *testing.T, r *audit.Report, truth *oracle.Truth) {
	m := r.Certificate.Model
	require.Len(t, r.Mistakes, r.Findings().Policy.Suboptimal)
	for _, x := range r.Mistakes {
		require.Equal(t, oracle.Q(m, x.Action, truth.Optimum) == nil, x.Infinite)
	}
	require.Len(t, r.Loops, r.Findings().Policy.Loops)
	for _, loop := range r.Loops {
		for _, a := range loop.Actions {
			s := m.StateOf(a)
			require.Positive(t, r.Certificate.Audit.Policy.At(a).Sign())
			require.Equal(t, truth.PolicyValues[s] == nil, loop.Infinite)
			require.True(t, loop.Infinite || oracle.Holds(loop.Lost, new(big.Rat).Abs(truth.Optimum[s])))
		}
	}
	requirePolicyValues(t, r, truth.PolicyValues)
}

func requirePolicyValues(t *testing.T, r *audit.Report, truth []*big.Rat) {
	for s, want := range truth {
		got, judged := r.PolicyValue(s)
		if !judged {
			continue
		}
		require.Equal(t, want == nil, r.Valueless(s))
		require.True(t, want == nil || got.Sub(rat.FromRat(want)).Abs().Cmp(r.ErrorBound) <= 0)
	}
}

func TestAnyOtherWayToFillTheGapsHasTheSameValuesAtDiscountOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	filled := 0
	for trial := range 700 {
		m := randomEpisodes(rng)
		partial, whole := rat.NewVector(m.Actions()), rat.NewVector(m.Actions())
		for s := range m.States() {
			if first, end := m.ActionRange(s); first < end {
				a := first + rng.IntN(end-first)
				whole.Set(a, rat.Int(1))
				partial.Set(a, rat.Int(int64(rng.IntN(2))))
			}
		}
		options := eitherProof(trial, audit.Options{FillGaps: true})
		r, err := audit.Judge(t.Context(), m, audit.Answer{Policy: partial}, options)
		if err != nil {
			require.ErrorContains(t, err, "nothing can be judged")
			continue
		}
		filled += r.Filled
		requirePolicyValues(t, r, oracle.Judge(m, &certify.Audit{Policy: whole}).PolicyValues)
	}
	assert.Greater(t, filled, 100)
}

func TestATieIsAGapOnlyIfItMayLoop(t *testing.T) {
	const rest = "; 1 a 1 -> 2:1; 3 a 0 -> 1:1; 3 b -1 -> 1:1"
	for model, unjudged := range map[string]int{
		"0 a 1 -> 2:1; 0 b 0 -> 1:1" + rest: 0,
		"0 a 1 -> 2:1; 0 b 0 -> 0:1" + rest: 1,
	} {
		r := run(t, oracle.Must("1", model), audit.Answer{Policy: vector("0 0 1 1 0")}, audit.Options{FillGaps: true})
		assert.Equal(t, unjudged, r.Findings().Policy.Unjudged, model)
	}
}

func TestAResultIsJudgedAgainstTheValueOfTheStart(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	judged := 0
	for trial := range 600 {
		m := randomEpisodes(rng)
		if m.Initial() == nil {
			continue
		}
		judged++
		truth, doomed := startValue(m)
		miss := []rat.Num{{}, rat.MustParse("1e-30"), rat.Int(-2)}[rng.IntN(3)]
		answer := audit.Answer{Result: new(truth.Add(miss)), Infinite: new(certify.Infinities)}
		if rng.IntN(3) == 0 {
			answer.Infinite.Result = int8(2*rng.IntN(2) - 1)
		}
		right := int8(0)
		if doomed {
			right = map[bool]int8{true: 1, false: -1}[m.Minimize()]
		}
		if doomed || answer.Infinite.Result != 0 {
			miss = rat.Num{}
		}

		r := run(t, m, answer, eitherProof(trial, audit.Options{Tolerance: &rat.Num{}}))
		f := r.Findings()
		require.Equal(t, answer.Infinite.Result != right, f.Result.Infinite)
		require.True(t, oracle.Holds(f.Result.Error, miss.Abs().Rat()))
		require.Equal(t, !f.Result.Infinite && miss.Sign() == 0, f.Passed)
		requireTight(t, f.Result.Error)
		requireOnlyTheTrueResultVerifies(t, r.Certificate)
	}
	assert.Greater(t, judged, 100)
}

func startValue(m *mdp.Model) (value rat.Num, doomed bool) {
	optimum := oracle.Optimum(m)
	for _, start := range m.Initial() {
		if optimum[start.State] == nil {
			return rat.Num{}, true
		}
		value = value.Add(rat.FromRat(optimum[start.State]).Mul(start.Probability))
	}
	return value, false
}

func requireOnlyTheTrueResultVerifies(t *testing.T, written *certify.Certificate) {
	c := reread(t, written)
	proven := *c.Audit.Findings.Result
	above := proven.Error.Hi.Add(rat.Int(1))
	for _, lie := range []*certify.ResultFindings{
		nil,
		{Error: proven.Error, Infinite: !proven.Infinite},
		{Error: certify.Interval{Lo: above, Hi: above}, Infinite: proven.Infinite},
	} {
		c.Audit.Findings.Result = lie
		_, err := certify.Verify(t.Context(), c)
		require.ErrorContains(t, err, "the result is stated to have")
	}
}

func TestDiagnosesAtDiscountOne(t *testing.T) {
	// The optimum is (12, 8, 0), and with min it is (1, 3, 0).
	const model = "0 a 4 -> 1:1; 0 b 1 -> 2:1; 1 a 8 -> 2:1; 1 b 3 -> 2:1"
	const idling = model + "; 0 c 0 -> 0:1"
	missable := &certify.Infinities{Values: []int8{1, 0, 0}}
	for _, c := range []struct {
		want, discount, model string
		answer                audit.Answer
	}{
		{"[other-discount]", "1", model, audit.Answer{Values: vector("11.2 8 0")}},
		{"[other-discount]", "0.9", model, audit.Answer{Values: vector("12 8 0")}},
		{"[opposite-direction]", "1", model, audit.Answer{Values: vector("1 3 0")}},
		{"[opposite-sign]", "1", model, audit.Answer{Values: vector("-12 -8 0")}},
		{"[]", "1", model, audit.Answer{Values: vector("13 9 0")}},
		{"[may-miss-goal]", "1 must_end", idling, audit.Answer{Values: vector("0 8 0"), Infinite: missable}},
		{"[]", "1 must_end", model, audit.Answer{Values: vector("0 8 0"), Infinite: missable}},
	} {
		causes := []audit.Cause{}
		for _, d := range run(t, oracle.Must(c.discount, c.model), c.answer, audit.Options{}).Diagnoses {
			causes = append(causes, d.Cause)
		}
		assert.Equal(t, c.want, fmt.Sprint(causes))
	}
}

func TestAModelWithoutAnOptimumIsRefused(t *testing.T) {
	m := oracle.Must("1", "0 a 1 -> 0:1; 0 b 0 -> 1:1")
	_, err := audit.Run(t.Context(), m, audit.Answer{Policy: vector("0 1")}, audit.Options{})
	assert.ErrorIs(t, err, solve.ErrNoOptimum)
}

func TestTiesAreAuditedOnVersion2UnlessVersion1IsAskedFor(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	onVersion2 := 0
	for range 150 {
		m := oracle.Tied(rng, oracle.OrdinaryDiscounts)
		given := oracle.RandomAnswer(rng, m)
		truth := oracle.Judge(m, given)
		if truth.NothingJudged {
			continue
		}
		answer := audit.Answer{Policy: given.Policy, Values: given.Values, Q: given.Q}
		options := audit.WithMarginProofs(audit.Options{Tolerance: &given.Tolerance, Partial: true})
		free := run(t, m, answer, options)
		require.NoError(t, truth.Confirm(free.Findings()))
		onVersion2 += free.Certificate.Version() - 1

		options.CertificateVersion = 1
		bound := run(t, m, answer, options)
		require.NoError(t, truth.Confirm(bound.Findings()))
		require.Equal(t, 1, bound.Certificate.Version())
	}
	assert.Greater(t, onVersion2, 5)
}

func TestActingGreedilyIsPassedOverOnlyIfItCannotLoop(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	met := map[bool]int{}
	for range 400 {
		m := randomEpisodes(rng)
		r := run(t, m, audit.Answer{Q: rat.NewVector(m.Actions())}, audit.Options{})
		_, greedy, err := r.Greedy(t.Context())
		require.NoError(t, err)
		met[greedy == nil]++
		if greedy != nil {
			continue
		}
		// With equal Q-values, every policy is greedy.
		optimum := oracle.Optimum(m)
		for policy := range oracle.Policies(m) {
			for s, value := range oracle.Values(m, policy) {
				require.True(t, oracle.Equal(value, optimum[s]))
			}
		}
	}
	assert.Greater(t, min(met[true], met[false]), 40)
}
