package audit_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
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

func TestAPolicyPassesOnlyIfEveryWayToFillItsGapsDoes(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 1))
	met := map[string]int{}
	for trial := range 1200 {
		m := randomOfAnyDiscount(rng, trial)
		given := oracle.RandomAnswer(rng, m)
		if given.Policy == nil {
			continue
		}
		r, err := audit.Judge(t.Context(), m, audit.Answer{Policy: given.Policy}, audit.Options{Tolerance: new(rat.Num)})
		if err != nil {
			require.ErrorContains(t, err, "nothing can be judged")
			continue
		}
		f := reread(t, r.Certificate).Audit.Findings
		require.Equal(t, len(r.Gaps) > 0, f.Policy.Incomplete)
		require.Equal(t, f.Passed, f.Policy.Optimal())
		require.Equal(t, everyFillingIsOptimal(m, given.Policy), f.Passed, "trial %d", trial)
		if f.Policy.Incomplete {
			met["incomplete"]++
		}
		if f.Passed && r.Filled > 0 {
			met["filled"]++
		}
	}
	assert.Greater(t, min(met["incomplete"], met["filled"]), 10)
}

func everyFillingIsOptimal(m *mdp.Model, partial *rat.Vector) bool {
	for filling := range oracle.Policies(m) {
		whole := rat.NewVector(m.Actions())
		for s, filler := range filling {
			isGap := !m.Terminal(s)
			for a, end := m.ActionRange(s); a < end; a++ {
				whole.Set(a, partial.At(a))
				isGap = isGap && partial.At(a).Sign() == 0
			}
			if isGap {
				whole.Set(filler, rat.Int(1))
			}
		}
		truth := oracle.Judge(m, &certify.Audit{Policy: whole})
		if !slices.EqualFunc(truth.Optimum, truth.PolicyValues, oracle.Equal) {
			return false
		}
	}
	return true
}

func TestAGapPassesOnlyIfLessIsAskedFor(t *testing.T) {
	m := oracle.Must("9/10", "0 good 10 -> 1:1; 0 bad 0 -> 1:1; 1 good 1 -> 2:1; 1 bad 0 -> 2:1")
	answer := audit.Answer{Policy: vector("0 0 1 0")}
	assert.True(t, run(t, m, answer, audit.Options{Partial: true}).Findings().Passed)

	r := run(t, m, answer, audit.Options{})
	assert.False(t, r.Findings().Passed)
	assert.Equal(t, []int{0}, r.Gaps)
	for name, forge := range map[string]func(*certify.Audit){
		"passed":   func(a *certify.Audit) { a.Findings.Passed = true },
		"complete": func(a *certify.Audit) { a.Findings.Policy.Incomplete = false },
	} {
		c := reread(t, r.Certificate)
		forge(c.Audit)
		_, err := certify.Verify(t.Context(), c)
		assert.ErrorContains(t, err, name)
	}
}
