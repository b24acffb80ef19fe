package audit_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
)

func TestAStateWhoseChoiceCannotMatterIsNoGap(t *testing.T) {
	const start = "0 a 1 -> 1:1; 0 b 0 -> 1:1; "
	for _, c := range []struct {
		rest, policy     string
		filled, unjudged int
	}{
		{"1 a 5 -> 1:1", "1 0 0", 1, 0},
		{"1 a 5 -> 1:1; 1 b 5 -> 1:1", "1 0 0 0", 1, 0},
		{"1 a 0 -> 1:1; 1 b 0 -> 2:1; 2 a 0 -> 1:1; 2 b 0 -> 2:1", "1 0 0 0 0 0", 2, 0},
		{"1 a 1 -> 2:1; 1 b 2 -> 3:1; 2 a 1 -> 2:1; 3 a 0 -> 3:1", "1 0 0 0 1 0", 2, 0}, // a tie
		// The same tie matters, since the policy errs after one of its actions.
		{"1 a 1 -> 2:1; 1 b 2 -> 3:1; 2 a 1 -> 2:1; 2 b 0 -> 2:1; 3 a 0 -> 3:1", "1 0 0 0 0 1 0", 1, 2},
	} {
		given := vector(c.policy)
		r := run(t, oracle.Must("1/2", start+c.rest), audit.Answer{Policy: given}, audit.Options{FillGaps: true})
		assert.Equal(t, []int{c.filled, c.unjudged}, []int{r.Filled, r.Findings().Policy.Unjudged}, c.rest)
		assert.Zero(t, given.At(2).Sign(), "the caller's policy stays as it is")
	}

	m := oracle.Must("1/2", start+"1 a 5 -> 1:1")
	_, err := audit.Run(t.Context(), m, audit.Answer{Policy: vector("0 0 0")}, audit.Options{FillGaps: true})
	assert.ErrorContains(t, err, "nothing can be judged")
}

func TestAnyOtherWayToFillTheGapsHasTheSameValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	filled := 0
	for range 400 {
		m := oracle.Random(rng, oracle.AllDiscounts)
		partial, whole := rat.NewVector(m.Actions()), rat.NewVector(m.Actions())
		for s := range m.States() {
			if first, end := m.ActionRange(s); first < end {
				a := first + rng.IntN(end-first)
				whole.Set(a, rat.Int(1))
				partial.Set(a, rat.Int(int64(rng.IntN(2))))
			}
		}
		r, err := audit.Judge(t.Context(), m, audit.Answer{Policy: partial}, audit.Options{FillGaps: true})
		if err != nil {
			require.ErrorContains(t, err, "nothing can be judged")
			continue
		}
		filled += r.Filled
		given := *r.Certificate.Audit
		given.Policy = whole
		for s, want := range oracle.Judge(m, &given).PolicyValues {
			if got, judged := r.PolicyValue(s); judged {
				require.LessOrEqual(t, got.Sub(rat.FromRat(want)).Abs().Cmp(r.ErrorBound), 0)
			}
		}
	}
	assert.Greater(t, filled, 50)
}
