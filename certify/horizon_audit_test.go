package certify_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
)

// auditedStages has a policy that loses 1 at its last stage, and values that are off by 2 there.
// Package audit compares the findings on random answers with backward induction.
const auditedStages = `{"format": "dmdpcert-certificate", "version": 3, "kind": "horizon", "claim": "audit",
 "model": {"discount": 1, "horizon": 2, "states": {"s": {
  "rest": {"next": {"s": 1}}, "work": {"reward": 1, "next": {"s": 1}}}}},
 "policy": {"s": "work"}, "values": {"s": 2},
 "audit": {"tolerance": 0, "complete": true, "policy": {"s": "work"}, "values": {"s": 2}, "findings": {"passed": false,
  "policy": {"suboptimal_states": 1, "unjudged_states": 0, "max_loss": {"lo": 1, "hi": 1}},
  "values": {"max_error": {"lo": 2, "hi": 2}, "greedy_optimal": false}}},
 "audit_stages": {"policies": [{"policy": {"s": "rest"}, "stage": 1}], "values": [{"s": 3}]}}`

func TestTheFindingsOnEveryStageAreChecked(t *testing.T) {
	verify := func(text string) error {
		c, err := certify.Read(t.Context(), strings.NewReader(text), certify.ReadOptions{})
		if err == nil {
			_, err = certify.Verify(t.Context(), c)
		}
		return err
	}
	require.NoError(t, verify(auditedStages))
	for _, change := range []struct{ from, to, rule string }{
		{`"passed": false`, `"passed": true`, "audit"},
		{`{"s": "rest"}`, `{"s": "work"}`, "audit"},
		{`[{"s": 3}]`, `[{"s": 1}]`, "audit"},
		{`[{"s": 3}]`, `[{"s": 3}, {"s": 5}]`, "audit"},
		{`[{"s": 3}]`, `[{}]`, "shape"},
		{`"stage": 1`, `"stage": 2`, "shape"},
		{`{"s": "rest"}`, `{"s": "sleep"}`, "shape"},
		{`"audit_stages": {`, `"audit_stages": {"from_start": true, `, "shape"},
		{`"claim": "audit"`, `"claim": "optimal"`, "shape"},
		{`"policy": {"s": "work"}, "values": {"s": 2},` + "\n", `"policy": {"s": "rest"}, "values": {"s": 1},`, "advantage"},
		{`"values": {"s": 2},` + "\n", `"values": {"s": 3},`, "value"},
	} {
		var rejection *certify.Rejection
		if assert.ErrorAs(t, verify(strings.Replace(auditedStages, change.from, change.to, 1)), &rejection, change.to) {
			assert.Equal(t, change.rule, rejection.Rule, change.to)
		}
	}
}
