package present

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

func TestAnAnswerShowsOnlyDigitsThatAreProven(t *testing.T) {
	s := &Solution{textDigits: 12}
	for bound, want := range map[string]string{
		"0": "0.888888888889", "4e-11": "0.8888888889", "5e-11": "0.888888889", "0.01": "0.888889 ± 0.011",
	} {
		distance, err := rat.Parse(bound)
		assert.NoError(t, err)
		assert.Equal(t, want, s.spell(&certify.Quantity{Number: rat.New(8, 9), ErrorBound: distance}), bound)
	}
}
