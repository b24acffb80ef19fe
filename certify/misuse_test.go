package certify_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestNilAndZeroValuesGiveErrors(t *testing.T) {
	ctx := t.Context()
	for _, c := range []*certify.Certificate{nil, {}, {Claim: certify.Optimal, Model: new(mdp.Model)}} {
		_, err := certify.Verify(ctx, c)
		assert.Error(t, err)
		_, err = certify.Bound(ctx, c)
		assert.Error(t, err)
		_, err = certify.Judge(ctx, c)
		assert.Error(t, err)
		_, err = certify.Fates(ctx, c)
		assert.Error(t, err)
		_, err = certify.OptimalActions(ctx, c)
		assert.Error(t, err)
		assert.Error(t, certify.Write(ctx, io.Discard, c, certify.WriteOptions{}))
		assert.Zero(t, c.Value(0).Sign())
		assert.Equal(t, 1, c.Version())
	}
	c := accepted(t, "exact")
	assert.Error(t, certify.Write(ctx, nil, c, certify.WriteOptions{}))
	_, err := certify.Read(ctx, nil, certify.ReadOptions{})
	assert.Error(t, err)
	_, _, err = check(t, vector(t, "accept/exact.json"), certify.ReadOptions{Model: new(mdp.Model)})
	assert.Error(t, err)
	assert.Zero(t, c.Value(-1).Sign())
	assert.Zero(t, c.Value(c.Model.States()).Sign())
	c.Denominator = new(rat.Int(-1))
	assert.Equal(t, -c.Values.At(0).Sign(), c.Value(0).Sign())
	assert.False(t, (*certify.PolicyFindings)(nil).Optimal())
	assert.False(t, (&certify.PolicyFindings{Infinite: 1}).Optimal())
	c.Denominator = new(rat.Num)
	assert.Zero(t, c.Value(0).Sign())
	assert.Equal(t, "no findings", (*certify.Findings)(nil).Summary(rat.Num{}))
	assert.Equal(t, "no rejection", (*certify.Rejection)(nil).Error())
}

func TestAVerdictThatNoCheckGaveSaysNothing(t *testing.T) {
	c := accepted(t, "exact")
	for _, verdict := range []*certify.Verdict{nil, {}, {Claim: certify.Optimal, Exact: true}} {
		_, err := verdict.Summary(t.Context(), c)
		assert.ErrorContains(t, err, "proves nothing")
		assert.Equal(t, "values not checked", verdict.Accuracy())
		_, ok := verdict.ErrorAt(0)
		assert.False(t, ok)
		_, err = verdict.Judge(t.Context(), &certify.Audit{Values: c.Values})
		assert.ErrorContains(t, err, "proves no optimum")
	}
}

func TestOnlyAVerdictOfOptimalityJudges(t *testing.T) {
	c := accepted(t, "exact")
	bound, err := certify.Bound(t.Context(), c)
	require.NoError(t, err)
	_, err = bound.Judge(t.Context(), &certify.Audit{Values: c.Values})
	assert.ErrorContains(t, err, "proves no optimum")

	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	for _, misfit := range []*certify.Audit{nil, {}, {Values: new(rat.Vector)}} {
		_, err = verdict.Judge(t.Context(), misfit)
		assert.Error(t, err)
	}
}

func TestAJudgementConfirmsOnlyAnAudit(t *testing.T) {
	c := accepted(t, "audit-failed")
	j, err := certify.Judge(t.Context(), c)
	require.NoError(t, err)
	assert.NoError(t, j.Confirm(c))
	assert.Error(t, (*certify.Judgement)(nil).Confirm(c))
	for _, other := range []*certify.Certificate{nil, accepted(t, "exact"), {Audit: c.Audit}} {
		assert.Error(t, j.Confirm(other))
	}
}

func TestAVerdictPrintsOnlyWhatWasProven(t *testing.T) {
	requireLine := func(verdict *certify.Verdict, c *certify.Certificate, want string) {
		line, err := verdict.Summary(t.Context(), c)
		require.NoError(t, err)
		require.Contains(t, line, want)
	}
	c := accepted(t, "within-at-equality")
	verified, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	bounded, err := certify.Bound(t.Context(), c)
	require.NoError(t, err)
	for _, verdict := range []*certify.Verdict{verified, bounded} {
		verdict.Claim, verdict.Exact, verdict.LossBound = certify.Optimal, true, rat.Num{}
		for _, c.Epsilon = range []*rat.Num{nil, new(rat.MustParse("1e-9"))} {
			requireLine(verdict, c, "within: the policy loses at most 1, values to ±0.5")
		}
	}

	c = accepted(t, "audit-failed")
	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	c.Audit.Findings.Passed = true
	requireLine(verdict, c, "audit: FAILED")
}

func TestAVerdictIsNotAboutAnotherCertificate(t *testing.T) {
	for name, change := range map[string]func(c *certify.Certificate){
		"model":       func(c *certify.Certificate) { c.Model = accepted(t, "margin-min").Model },
		"policy":      func(c *certify.Certificate) { c.Policy[0]++ },
		"values":      func(c *certify.Certificate) { c.Values = rat.NewVector(3) },
		"denominator": func(c *certify.Certificate) { c.Denominator = nil },
	} {
		c := accepted(t, "exact")
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		change(c)
		_, err = verdict.Summary(t.Context(), c)
		assert.ErrorContains(t, err, "not the one that was checked", name)
	}
}

func TestEachStateHasTheErrorOfItsClass(t *testing.T) {
	verdict, err := certify.Verify(t.Context(), accepted(t, "v2-denominator"))
	require.NoError(t, err)
	for s, want := range []string{"1/10", "1/10", "0", "0"} {
		bound, ok := verdict.ErrorAt(s)
		require.True(t, ok)
		assert.Equal(t, want, bound.String())
	}
	_, ok := verdict.ErrorAt(4)
	assert.False(t, ok)
}

func TestShapesOfVersion2ThatOnlyAGoCallerCanMakeAreRejected(t *testing.T) {
	type certificate = certify.Certificate
	for name, damage := range map[string]func(c *certificate){
		"no leaders":        func(c *certificate) { c.Leaders, c.Errors = nil, nil },
		"no errors":         func(c *certificate) { c.Errors = nil },
		"extra error":       func(c *certificate) { c.Errors.Append(rat.Num{}) },
		"leader below 0":    func(c *certificate) { c.Leaders[0] = -1 },
		"leader past end":   func(c *certificate) { c.Leaders[0] = 3 },
		"short doomed":      func(c *certificate) { c.Doomed = c.Doomed[:2] },
		"short ranks":       func(c *certificate) { c.Ranks = c.Ranks[:2] },
		"long rest ranks":   func(c *certificate) { c.RestRanks = make([]int, 4) },
		"doomed and worth":  func(c *certificate) { c.Values.Set(2, rat.Int(1)) },
		"doomed and owing":  func(c *certificate) { c.Values.Set(2, rat.Int(-1)) },
		"doomed in a class": func(c *certificate) { c.Classes = []int{1, 0, 1} },
		"doomed acts":       func(c *certificate) { c.Policy[2] = -2 },
		"short infinities":  func(c *certificate) { c.Audit.Infinite.Values = []int8{0} },
		"long infinities":   func(c *certificate) { c.Audit.Infinite.Q = make([]int8, 9) },
		"sign above 1":      func(c *certificate) { c.Audit.Infinite.Q[0] = 2 },
		"sign below -1":     func(c *certificate) { c.Audit.Infinite.Q[0] = -2 },
		"long Q":            func(c *certificate) { c.Audit.Q.Append(rat.Num{}) },
		"policy errors":     func(c *certificate) { c.Audit.PolicyErrors = rat.NewVector(2) },
	} {
		c := accepted(t, "v2-audit-infinite-values")
		damage(c)
		_, err := certify.Verify(t.Context(), c)
		_, rule := outcome(err)
		assert.Equal(t, "shape", rule, name)
		assert.Error(t, certify.Write(t.Context(), io.Discard, c, certify.WriteOptions{}), name)
	}
	c := accepted(t, "exact")
	c.Depth = 1
	_, err := certify.Verify(t.Context(), c)
	assert.ErrorContains(t, err, "needs the leaders")
	_, err = certify.Bound(t.Context(), accepted(t, "v2-shortest-path"))
	assert.ErrorContains(t, err, "needs a discount below 1")
}

func TestFatesNeedAValidPolicy(t *testing.T) {
	c := accepted(t, "v2-audit-infinite-values")
	_, err := certify.Fates(t.Context(), c)
	assert.ErrorContains(t, err, "no policy")
	c.Audit.Policy = rat.NewVector(1)
	_, err = certify.Fates(t.Context(), c)
	assert.ErrorContains(t, err, "do not fit")
	c.Audit.Policy = rat.NewVector(c.Model.Actions())
	c.Audit.Policy.Set(0, rat.Int(2))
	_, err = certify.Fates(t.Context(), c)
	assert.ErrorContains(t, err, "sum to 2")
}

func TestRejectionsOfVersion2NameThePlaceAndTheNumbers(t *testing.T) {
	for name, want := range map[string]string{
		"tie-inexact":       `state "s", action "b": it may beat the chosen "a": advantage 0, error allowance 1/10`,
		"error-inherited":   `state "s", action "a": its equation needs an error of 1/10, and its class has 99/1000`,
		"member-worth-less": `state "t", action "a": the policy's value here may differ from that of the class: `,
		"member-terminal":   `state "t": the policy's value here may differ from that of the class: difference -1,`,
	} {
		_, _, err := check(t, vector(t, "reject/v2-"+name+".json"), certify.ReadOptions{})
		assert.ErrorContains(t, err, want)
	}
}

func TestExactValuesBelowDiscountOneAreWrittenAsVersion1(t *testing.T) {
	c := accepted(t, "v2-error-at-equality")
	assert.Equal(t, 2, c.Version())
	c.Values.Set(0, rat.Int(2))
	compact.Storage(c.Values).Share(1, 0)
	c.Errors.Set(0, rat.Num{})
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}))
	assert.Contains(t, text.String(), `"version": 1`)
	assert.NotContains(t, text.String(), "classes")
	assert.Equal(t, 2, accepted(t, "v2-must-end").Version())
}

func TestARejectionNamesTheEmptyName(t *testing.T) {
	const text = `{"format": "dmdpcert-certificate", "version": 1, "claim": "optimal",
		"model": {"discount": 0, "states": {"": {"a": {"stop": 1}, "": {"reward": 1, "stop": 1}}}},
		"policy": {"": "a"}, "values": {"": 0}}`
	_, _, err := check(t, []byte(text), certify.ReadOptions{})
	assert.EqualError(t, err, `state "", action "": it may beat the chosen "a": advantage 1, error allowance 0`)
	_, _, err = check(t, []byte(strings.Replace(text, `{"": "a"}`, "{}", 1)), certify.ReadOptions{})
	assert.EqualError(t, err, `state "": the policy has no action of this state`)
}

func TestAPolicyThatIsNotJudgedFromTheStartSaysSoFirst(t *testing.T) {
	f := certify.Findings{Passed: true, Policy: &certify.PolicyFindings{Unjudged: 2}}
	assert.Contains(t, f.Summary(rat.Num{}),
		": the policy is not judged from a start state, and is exactly optimal where")
	f.Policy.InitialLoss = new(certify.Interval)
	assert.Contains(t, f.Summary(rat.Num{}), ": the policy is exactly optimal where it is judged")
}

func TestAMemberBeforeTheModelKeepsItsPlaceInMessages(t *testing.T) {
	text := vector(t, "accept/v2-members-reversed.json")
	text = bytes.Replace(text, []byte(`"t": "2.1"`), []byte("\n\"t\": \"two\""), 1)
	_, _, err := check(t, text, certify.ReadOptions{})
	assert.ErrorContains(t, err, `line 5: at "/values/t": "two" is not a number`)
}
