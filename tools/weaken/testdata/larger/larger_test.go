package larger

import "testing"

func TestLarger(t *testing.T) {
	if Larger(1, 2) != 2 || Larger(2, 2) != 2 {
		t.Fail()
	}
}
