package certify_test

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func readAverage(t *testing.T, name string) averageProver {
	c, _, err := check(t, vector(t, "accept/average-"+name+".json"), certify.ReadOptions{})
	require.NoError(t, err)
	return averageProver{c, c.Evidence.(*certify.Average)}
}

func TestTheVerdictOnAnAverageBoundsItsGainAndBias(t *testing.T) {
	for name, want := range map[string]struct {
		line                       string
		state                      int
		gainError, bias, biasError string
	}{
		"denominator": {"optimal: the policy has the best gain at every state, gain exact, about 2 " +
			"(max, long-run average, 2 states, 2 actions, 2 transitions, sha256:", 1, "0", "1", "0"},
		"margin-min": {"optimal: the policy has the best gain at every state, gain to ±0.1, about 2.1 (min,",
			1, "1/10", "1", "1/5"},
		"mixed-gain": {"optimal: the policy has the best gain at every state, gain exact, from about 1 to 2 (",
			0, "0", "-3/2", "0"},
		"within-two-gains": {"within: the policy loses a gain of at most 0.25, gain to ±0.25, from about 1 to 2 (",
			0, "1/4", "-9/4", ""},
	} {
		c := readAverage(t, name).Certificate
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		line, err := verdict.Summary(t.Context(), c)
		require.NoError(t, err)
		assert.True(t, strings.HasPrefix(line, want.line), line)
		gainError, _ := verdict.ErrorAt(want.state)
		assert.Equal(t, want.gainError, gainError.String())
		bias, biasError, proven := verdict.BiasAt(want.state)
		assert.Equal(t, want.bias, bias.String())
		assert.Equal(t, want.biasError != "", proven)
		if proven {
			assert.Equal(t, want.biasError, biasError.String())
		}
	}
}

func TestRejectionsOfAnAverageNameThePlaceAndTheNumbers(t *testing.T) {
	const differs = `action "a": the policy's gain here may differ from that of the next state: `
	for name, want := range map[string]string{
		"lower-gain":              `state "s", action "a": it may lead to a better gain: drift 1, error allowance 0`,
		"gain-understated":        `state "s", ` + differs + `drift 1, error allowance 0`,
		"margin-enters-level":     `state "s", ` + differs + `drift 0, error allowance 1/20`,
		"margin-anchor-transient": `state "s", action "a": its equation needs an error of 2 in the gain, and its anchor has 1/10`,
		"margin-rival-close":      `state "u", action "b": it may beat the chosen "a": advantage -99/1000, error allowance 1/10`,
	} {
		_, _, err := check(t, vector(t, "reject/average-"+name+".json"), certify.ReadOptions{})
		assert.EqualError(t, err, want)
	}
}

func TestAMisshapenAverageIsRejected(t *testing.T) {
	for name, spoil := range map[string]func(p averageProver){
		"no evidence":     func(p averageProver) { p.Evidence = (*certify.Average)(nil) },
		"no problem":      func(p averageProver) { p.Problem = nil },
		"an audit":        func(p averageProver) { p.Audit = new(certify.Audit) },
		"a short bias":    func(p averageProver) { p.Average.Bias = numbersIn("0") },
		"a long bias":     func(p averageProver) { p.Average.Bias = numbersIn("0 1 2") },
		"too few errors":  func(p averageProver) { p.GainErrors = nil },
		"too many errors": func(p averageProver) { p.GainErrors = numbersIn("1 1") },
		"no such anchor":  func(p averageProver) { p.Anchors[0] = 2 },
		"ranks":           func(p averageProver) { p.Ranks = []int{0, 0} },
	} {
		p := readAverage(t, "margin")
		spoil(p)
		_, err := certify.Verify(t.Context(), p.Certificate)
		_, rule := outcome(err)
		assert.Equal(t, "shape", rule, name)
		assert.Equal(t, err, certify.ConfirmShares(t.Context(), p.Certificate, numbersIn("1 1")), name)
	}
}

func TestBoundTakesOnlyTheGainsAndTheBias(t *testing.T) {
	p := readAverage(t, "margin")
	verdict, err := certify.Bound(t.Context(), p.Certificate)
	require.NoError(t, err)
	assert.Equal(t, "1/10", verdict.LossBound.String())
	p.Epsilon = new(rat.Int(3))
	line, err := verdict.Summary(t.Context(), p.Certificate)
	require.NoError(t, err)
	assert.Contains(t, line, "loses a gain of at most 3,")

	p.Average.Bias = nil
	_, err = certify.Bound(t.Context(), p.Certificate)
	assert.ErrorContains(t, err, "the bias needs one entry")
	p.Evidence = (*certify.Average)(nil)
	_, err = certify.Bound(t.Context(), p.Certificate)
	assert.ErrorContains(t, err, "no evidence")
}

func TestOnlyAnAverageHasABias(t *testing.T) {
	sum, verdict, err := check(t, vector(t, "accept/exact.json"), certify.ReadOptions{})
	require.NoError(t, err)
	for _, c := range []*certify.Certificate{nil, sum} {
		assert.Zero(t, c.Bias(0).Sign())
	}
	for _, v := range []*certify.Verdict{nil, {}, verdict} {
		_, _, ok := v.BiasAt(0)
		assert.False(t, ok)
	}
	assert.ErrorContains(t, certify.ConfirmShares(t.Context(), sum, sum.Values), "evidence of an average")
}

func TestTheOptimalActionsOfAnAverage(t *testing.T) {
	for name, want := range map[string][]bool{
		"tie-waiting":       {true, true, true},
		"tie-stop":          {true, true},
		"two-gains":         {true, false, true, true},
		"margin-never-stop": {true, true, false},
	} {
		optimal, err := certify.OptimalActions(t.Context(), readAverage(t, name).Certificate)
		require.NoError(t, err)
		assert.Equal(t, want, optimal, name)
	}
	for _, name := range []string{"margin-rival", "margin-open-first", "margin-drift-open"} {
		_, err := certify.OptimalActions(t.Context(), readAverage(t, name).Certificate)
		assert.ErrorContains(t, err, "leaves open", name)
	}
	p := readAverage(t, "margin")
	p.Leaders = []int{0, 0}
	_, err := certify.OptimalActions(t.Context(), p.Certificate)
	assert.ErrorContains(t, err, "must be a leader")
	p.Errors = numbersIn("0 0")
	_, err = certify.OptimalActions(t.Context(), p.Certificate)
	assert.ErrorContains(t, err, "already has the leader")
}

func TestSharesNeedOneRecurrentClassAndBalance(t *testing.T) {
	for _, c := range []struct{ model, shares, fault string }{
		{"0 a 0 -> 1:1; 1 a 0 -> 1:1/2 2:1/2; 2 a 0 -> 1:1", "0 2 1", ""},
		{"0 a 0 -> end:1", "0 1", ""},
		{"0 a 0 -> 1:1; 1 a 0 -> 0:1", "1 2", "not entered as often"},
		{"0 a 0 -> 1:1; 1 a 0 -> 0:1", "-1 -1", "no share is above 0"},
		{"0 a 0 -> 0:1; 1 a 0 -> 1:1", "1 0", "several recurrent classes"},
		{"0 a 0 -> 1:1/2 stop:1/2; 1 a 0 -> 1:1", "0 1", "may stop"},
		{"0 a 0 -> 0:1", "1 0", "one entry for each state"},
		{"0 a 0 -> 0:1", "", "one entry for each state"},
	} {
		m := oracle.Must("1", c.model)
		policy, _, _ := oracle.AverageOptimum(m)
		err := certify.ConfirmShares(t.Context(), proveAverage(m, policy).Certificate, numbersIn(c.shares))
		if c.fault == "" {
			assert.NoError(t, err, c.model)
		} else {
			assert.ErrorContains(t, err, c.fault, c.model)
		}
	}
}

func TestADetachedAverageIsAboutItsQuestionToo(t *testing.T) {
	c := readAverage(t, "periodic").Certificate
	for _, detach := range []bool{false, true} {
		var text strings.Builder
		require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{Detach: detach}))
		for given, want := range map[*mdp.Problem]string{
			c.Problem:                             "-",
			c.Model.Problem():                     "model",
			readAverage(t, "tie-waiting").Problem: "model",
			readAverage(t, "margin-min").Problem:  "model",
		} {
			_, _, err := check(t, []byte(text.String()), certify.ReadOptions{Problem: given})
			_, rule := outcome(err)
			assert.Equal(t, want, rule)
		}
	}
	longer := strings.Replace(string(vector(t, "accept/average-periodic.json")), `"next"`, `"duration": 2, "next"`, 1)
	_, _, err := check(t, []byte(longer), certify.ReadOptions{Model: c.Model})
	assert.ErrorContains(t, err, "the duration is 2 in the certificate and 1 in the given model")
}

// A countdown is a context that ends once it has been asked so many times.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAStoppedCheckOfAnAverageHasNoVerdict(t *testing.T) {
	for _, name := range []string{"within", "tie-through-anchor"} {
		c := readAverage(t, name).Certificate
		for asked, stopped := 0, true; stopped; asked++ {
			ctx := &countdown{t.Context(), asked}
			_, err := certify.Verify(ctx, c)
			stopped = ctx.left < 0
			require.Equal(t, stopped, err != nil)
		}
	}

	c := readAverage(t, "periodic").Certificate
	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	_, err = verdict.Summary(&countdown{t.Context(), 0}, c)
	assert.ErrorIs(t, err, context.Canceled)
	assert.ErrorIs(t, certify.ConfirmShares(&countdown{t.Context(), 0}, c, numbersIn("1 1")), context.Canceled)
}

func TestTheBudgetBoundsTheDepthOfAnAverage(t *testing.T) {
	if testing.Short() {
		t.Skip("it spends the whole budget")
	}
	c, err := certify.Read(t.Context(), bytes.NewReader(vector(t, "reject/average-margin-rival-close.json")), certify.ReadOptions{})
	require.NoError(t, err)
	c.Depth = 1 << 61
	_, err = certify.Verify(t.Context(), c)
	assert.ErrorIs(t, err, rat.ErrLimit)
}

func TestNoSummaryIsGivenWithoutItsDigest(t *testing.T) {
	m := oracle.Must("1/2", "s a 1 -> s:1")
	c := &certify.Certificate{Claim: certify.Optimal, Model: m, Policy: []int{0}, Values: numbersIn("2")}
	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	_, err = verdict.Summary(&countdown{t.Context(), 0}, c)
	assert.ErrorIs(t, err, context.Canceled)
}
