package present

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
)

func TestAPolicysValueShowsOnlyProvenDigits(t *testing.T) {
	m := oracle.Must("1/2", "0 a 1/3 -> 0:1; 0 b 1 -> 0:1")
	policy := rat.NewVector(2)
	policy.Set(0, rat.Int(1))
	report, err := audit.Judge(t.Context(), m, audit.Answer{Policy: policy}, audit.Options{})
	require.NoError(t, err)
	for bound, want := range map[string]string{
		"0":     "0.666666666667",
		"1e-20": "0.666666666667",
		"1e-5":  "0.6667",
		"1":     "0",
	} {
		report.ErrorBound = rat.MustParse(bound)
		gets, optimum := NewAudit(report, Readings{}).policyAndOptimum(0)
		assert.Equal(t, []string{want, "2"}, []string{gets, optimum}, bound)
	}
}
