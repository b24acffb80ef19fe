package program

import "testing"

// PreferLayers has every bound on a reward answered by layers if it can be, until the test ends.
func PreferLayers(t *testing.T) {
	usual := fewStates
	fewStates = 1
	t.Cleanup(func() { fewStates = usual })
}
