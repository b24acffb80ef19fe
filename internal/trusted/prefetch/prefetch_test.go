package prefetch

import "testing"

func TestBatchesCoverALargeModelOnce(t *testing.T) {
	for _, states := range []int{manyStates, manyStates + 1, manyStates + batch - 1} {
		covered := 0
		for s := range states {
			end := Until(s, states)
			if end > s && s != covered {
				t.Fatalf("of %d states, a batch begins at %d, and the last ended at %d", states, s, covered)
			}
			covered += end - s
		}
		if covered != states {
			t.Errorf("the batches cover %d of %d states", covered, states)
		}
	}
}

func TestASmallModelHasNoBatches(t *testing.T) {
	if end := Until(0, manyStates-1); end != 0 {
		t.Errorf("a batch ends at %d", end)
	}
}
