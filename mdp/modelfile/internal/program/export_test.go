package program

import "testing"

// TryLayersAbove has a bound on a reward look at layers if its counter gives more states, until the test ends.
func TryLayersAbove(t *testing.T, states int) {
	usual := trialSizes
	trialSizes = []int{states}
	t.Cleanup(func() { trialSizes = usual })
}
