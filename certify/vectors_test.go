package certify_test

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

const vectors = "../testdata/certificates"

func vector(t testing.TB, name string) []byte {
	text, err := os.ReadFile(filepath.Join(vectors, name))
	require.NoError(t, err)
	return text
}

func check(t testing.TB, text []byte, options certify.ReadOptions) (*certify.Certificate, *certify.Verdict, error) {
	c, err := certify.Read(t.Context(), bytes.NewReader(text), options)
	if err != nil {
		return nil, nil, err
	}
	verdict, err := certify.Verify(t.Context(), c)
	return c, verdict, err
}

// outcome returns the exit code that an error stands for, and the rule that it names.
func outcome(err error) (code int, rule string) {
	rejection, rejected := errors.AsType[*certify.Rejection](err)
	switch {
	case err == nil:
		return 0, "-"
	case rejected:
		return 1, rejection.Rule
	case errors.Is(err, rat.ErrLimit):
		return 3, "-"
	}
	return 2, "-"
}

// The vectors are the compatibility test of the format: add to them, and never change one.
func TestVectors(t *testing.T) {
	lines := strings.Split(strings.TrimSpace(string(vector(t, "cases.tsv"))), "\n")[1:]
	files, err := filepath.Glob(vectors + "/*/*.json")
	require.NoError(t, err)
	require.Len(t, files, len(lines))
	for _, line := range lines {
		fields := strings.Split(line, "\t")
		t.Run(fields[0], func(t *testing.T) {
			var options certify.ReadOptions
			if fields[1] != "-" {
				options.Model, err = modelfile.Load(t.Context(), []string{filepath.Join(vectors, fields[1])},
					modelfile.Options{})
				require.NoError(t, err)
			}
			c, verdict, err := check(t, vector(t, fields[0]), options)
			code, rule := outcome(err)
			require.Equal(t, fields[2:4], []string{strconv.Itoa(code), rule}, "%v", err)
			if err == nil {
				requireTrue(t, c, verdict)
				requireRoundTrip(t, c, verdict)
			}
		})
	}
}

func requireRoundTrip(t *testing.T, c *certify.Certificate, verdict *certify.Verdict) {
	want, err := verdict.Summary(t.Context(), c)
	require.NoError(t, err)
	for _, given := range []*mdp.Problem{nil, c.Problem} {
		var text bytes.Buffer
		require.NoError(t,
			certify.Write(t.Context(), &text, c,
				certify.WriteOptions{Detach: given != nil, Source: map[string]int{"n": 1}}))
		again, verdict, err := check(t, text.Bytes(), certify.ReadOptions{Problem: given})
		require.NoError(t, err)
		got, err := verdict.Summary(t.Context(), again)
		require.NoError(t, err)
		require.Equal(t, want, got)
	}
}

func TestVerdictLines(t *testing.T) {
	for name, want := range map[string]string{
		"exact": "optimal: the policy is exactly optimal, values exact (max, discount 9/10, 3 " +
			"states, 3 actions, 4 transitions, sha256:",
		"long-fraction":      "optimal: the policy is exactly optimal, values to ±3e-6 (",
		"margin-min":         "optimal: the policy is exactly optimal, values to ±0.5 (min, discount 1/2,",
		"within-at-equality": "within: the policy loses at most 1, values to ±0.5 (",
		"audit-optimal":      "audit: PASSED at tolerance 0: the policy is exactly optimal (max",
		"audit-passed": "audit: PASSED at tolerance 0.5: the policy is not optimal and loses up to " +
			"0.255, within tolerance; the values are off by up to 0.5, within tolerance; the Q",
		"audit-wider": "audit: FAILED at tolerance 0.1: the policy is not optimal and loses up to 1; " +
			"the values",
		"audit-partial-stochastic": "audit: FAILED at tolerance 0.1: the policy is not optimal and loses up to " +
			"0.17067, over tolerance where it is judged (unjudged states: 1);",
	} {
		c, verdict, err := check(t, vector(t, "accept/"+name+".json"), certify.ReadOptions{})
		require.NoError(t, err)
		line, err := verdict.Summary(t.Context(), c)
		require.NoError(t, err)
		assert.True(t, strings.HasPrefix(line, want), line)
	}
}

func TestRejectionsNameThePlaceAndTheInequality(t *testing.T) {
	for name, want := range map[string]string{
		"margin-with-denominator-short":   `state "s", action "quit": it may beat the chosen "stay": advantage -49/100, error allowance 1/2`,
		"class-other-reward":              `state "2", action "a": it gains 1001/1000, not the 1 of state "1" of its class`,
		"class-zero-leaves":               `state "1", action "a": its probability into some class differs from that of a state of class 0, which earns 0 and leads only to class 0`,
		"suboptimal-policy":               `state "low", action "wait": it may beat the chosen "sell": advantage 107/76, error allowance 0`,
		"audit-q-unknown-action":          `state "s": "audit.q" names its action "go" twice, or it has none such`,
		"policy-extra-state-with-classes": `"policy" names the state "mid", which the model does not have`,
		"policy-missing-state":            `state "high": the policy has no action of this state`,
		"within-other-action-short":       `the proven loss 1/4 is not ≤ epsilon = 249/1000`,
	} {
		_, _, err := check(t, vector(t, "reject/"+name+".json"), certify.ReadOptions{})
		assert.EqualError(t, err, want)
	}
}
