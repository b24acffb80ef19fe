package certify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"dmdpcert/certify"
)

// resultAudit has costs. State s is worth 3 ± 1/10, t is worth 1, and pit is doomed.
const resultAudit = `{"format": "dmdpcert-certificate", "version": 2, "claim": "audit",
 "model": {"discount": 1, "objective": "min", %s "states": {
  "s": {"a": {"reward": 3, "stop": 1}},
  "t": {"a": {"reward": 1, "stop": 1}},
  "pit": {"a": {"reward": 1, "next": {"pit": 1}}}}},
 "policy": {"s": "a", "t": "a"},
 "denominator": 10, "values": {"s": 30, "t": 10, "pit": "inf"}, "leaders": {"s": 1, "t": 0},
 "audit": {"tolerance": 1, "result": %s, "findings": {"passed": %v, "result_error": %s}}}`

func TestTheFindingOnAResultMustFollow(t *testing.T) {
	const (
		even   = `"initial": {"s": 0.5, "t": 0.5},`
		doomed = `"initial": {"s": 0.5, "pit": 0.5},`
		zero   = `{"lo": 0, "hi": 0}`
		wrong  = "the result is stated to have"
	)
	for _, c := range []struct {
		initial, result string
		passed          bool
		finding, fault  string
	}{
		{even, "2.5", true, `{"lo": 0.45, "hi": 0.55}`, ""},
		{even, "0", false, `{"lo": 1.95, "hi": 2.05}`, ""},
		{even, `"inf"`, false, `"inf"`, ""},
		{doomed, `"inf"`, true, zero, ""},
		{doomed, `"-inf"`, false, `"inf"`, ""},
		{doomed, "2", false, `"inf"`, ""},
		{even, "2.5", true, `{"lo": 0.46, "hi": 0.55}`, wrong},
		{even, "2.5", true, `{"lo": 0.45, "hi": 0.54}`, wrong},
		{doomed, "2", false, zero, wrong},
		{doomed, `"inf"`, true, `"inf"`, wrong},
		{even, "0", true, `{"lo": 1.95, "hi": 2.05}`, "passed is stated to be true"},
		{even, "3", true, `{"lo": 0.95, "hi": 1.05}`, "the bounds do not decide"},
		{"", "0", true, zero, "needs a model with discount 1 and initial states"},
	} {
		text := fmt.Sprintf(resultAudit, c.initial, c.result, c.passed, c.finding)
		read, err := certify.Read(t.Context(), strings.NewReader(text), certify.ReadOptions{})
		if err == nil {
			_, err = certify.Verify(t.Context(), read)
		}
		if c.fault == "" {
			assert.NoError(t, err, c)
		} else {
			assert.ErrorContains(t, err, c.fault, c)
		}
	}
}
