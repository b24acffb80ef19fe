package certify_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
)

func TestAVerdictStatesItsErrorOverAnyDenominator(t *testing.T) {
	for _, c := range roughProofs(t) {
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		assert.Equal(t, "1/4", verdict.ErrorBound.String())

		*c.Denominator = c.Denominator.Mul(rat.Int(2))
		bound, _ := verdict.ErrorAt(0)
		assert.Equal(t, "1/4", bound.String())
		for _, other := range []*certify.Certificate{c, nil} {
			_, err = verdict.Summary(t.Context(), other)
			assert.ErrorContains(t, err, "not the one that was checked")
		}
		_, ok := verdict.ErrorAt(-1)
		assert.False(t, ok)
		*c.Denominator = c.Denominator.Quo(rat.Int(2)) // the next may share it
	}
}

func TestAVerdictGivesTheWholeDiscountAndMustEnd(t *testing.T) {
	nines := strings.Repeat("9", 40)
	for discount, want := range map[string]string{
		"0." + nines: "discount " + nines + "/1" + strings.Repeat("0", 40) + ", 1 state",
		"1 must_end": "discount 1, must end, 1 state",
	} {
		c := proofOf(oracle.Must(discount, "s a 1 -> stop:1")).Certificate
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		line, err := verdict.Summary(t.Context(), c)
		require.NoError(t, err)
		assert.Contains(t, line, want)
	}
}
