package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestNumberFlagsTakeWhatHasOneReading(t *testing.T) {
	for text, want := range map[string]string{
		"90%": "9/10", "99,5 %": "199/200", "0,9": "9/10", "0,999": "999/1000", "1/1.05": "20/21", "1 / 1,05": "20/21",
		"50/51": "50/51", "1e-6": "1/1000000", "1,5e-1": "3/20", "1/105%": "20/21",
		"1,000": "", "1/1,025": "", "1/0.0": "", "1/2/3": "", "%": "", "0,9,1": "", "1,000.5": "", "": "",
	} {
		x, err := parseNumber(text)
		if want == "" {
			assert.Error(t, err, text)
		} else if assert.NoError(t, err, text) {
			assert.Equal(t, want, x.String(), text)
		}
	}
}
