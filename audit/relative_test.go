package audit_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/family"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestRelativeFindingsAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 2))
	met := map[string]int{}
	for trial := range 1500 {
		m := randomOfAnyDiscount(rng, trial)
		given := oracle.RandomAnswer(rng, m)
		given.Relative = true
		if m.Undiscounted() && m.Initial() != nil {
			start, _ := startValue(m)
			given.Result = new(start.Add(given.Tolerance.Mul(rat.Int(rng.Int64N(2)))))
		}
		truth := oracle.Judge(m, given)
		if truth.NothingJudged {
			continue
		}
		answer := audit.Answer{
			Policy: given.Policy, Values: given.Values, Q: given.Q, Result: given.Result, Infinite: given.Infinite,
		}
		options := audit.Options{Tolerance: &given.Tolerance, Relative: true, Partial: true}
		r, err := audit.Judge(t.Context(), m, answer, eitherProof(trial, options))
		require.NoError(t, err, "trial %d", trial)
		c := reread(t, r.Certificate)
		f := &c.Audit.Findings
		require.NoError(t, truth.Confirm(f), "trial %d", trial)
		met[fmt.Sprint("passed ", f.Passed)]++
		parts := f.Relative
		for i, e := range []*certify.RelativeError{parts.Policy, parts.Values, parts.Q, parts.Result} {
			if e != nil && (e.Infinite || e.Max.Hi.Sign() > 0) {
				met[fmt.Sprint("part ", i, " infinite ", e.Infinite)]++
				requireTight(t, e.Max)
				requireNoLieVerifies(t, c, e)
			}
		}
	}
	require.Len(t, met, 10)
	for kind, times := range met {
		assert.Greater(t, times, 10, kind)
	}
}

// requireNoLieVerifies puts false findings in the place of e, which is part of c.
func requireNoLieVerifies(t *testing.T, c *certify.Certificate, e *certify.RelativeError) {
	proven := *e
	for _, lie := range []certify.RelativeError{{}, {Max: proven.Max, Infinite: !proven.Infinite}} {
		*e = lie
		_, err := certify.Verify(t.Context(), c)
		require.ErrorContains(t, err, "the relative errors are stated")
	}
	*e = proven
}

func TestARelativeToleranceIsMetExactlyAtItsEdge(t *testing.T) {
	m := oracle.Must("1/3", "0 a 2e-9 -> 0:1/2 1:1/2; 0 b 1e-9 -> 0:1/2 1:1/2; 1 a 0 -> 1:1") // 2.4e-9, and 0
	for _, answer := range []audit.Answer{
		{Policy: vector("0 1 1")},
		{Values: vector("3.6e-9 0")},
		{Q: vector("2.4e-9 0.7e-9 0")},
	} {
		for tolerance, passes := range map[string]bool{"1/2": true, "0.49999999999999999999999999999999": false} {
			options := audit.Options{Tolerance: new(rat.MustParse(tolerance)), Relative: true}
			assert.Equal(t, passes, run(t, m, answer, audit.WithMarginProofs(options)).Findings().Passed)
		}
	}
}

func TestATrueZeroInALargeModelNeedsNoExactValues(t *testing.T) {
	garnet, err := family.Model(t.Context(), "garnet", 2000, family.Options{}, rat.New(99, 100))
	require.NoError(t, err)
	m, err := garnet.Rewrite(t.Context(), mdp.Rewrite{Action: func(s, a int) (rat.Num, int) {
		if s == 0 {
			return rat.Num{}, 0
		}
		return garnet.Reward(a), mdp.Unchanged
	}})
	require.NoError(t, err)
	r := run(t, m, audit.Answer{Values: optimum(t, m, 9, unchanged)}, audit.Options{Relative: true, Memory: 1e6})
	assert.True(t, r.Findings().Passed)
	assert.Positive(t, r.ErrorBound.Sign())
}

func TestAnErrorThatPassesIsStatedIfItIsLargeBesideTheTruth(t *testing.T) {
	m := oracle.Must("1", "0 a 4e-9 -> 2:1; 0 b 1e-9 -> 2:1; 1 a 7 -> 2:1")
	for want, answer := range map[string]audit.Answer{
		"[{policy 0 0.75}]": {Policy: vector("0 1 1")},
		"[{values 0 1}]":    {Values: vector("0 7.0000005 1e-17")},
		"[{q 1 2}]":         {Q: vector("4e-9 3e-9 7")},
		"[]":                {Values: vector("4.001e-9 7.0000005 1e-17")},
	} {
		r := run(t, m, answer, audit.Options{})
		assert.True(t, r.Findings().Passed)
		found := []string{}
		for _, large := range r.LargeErrors {
			found = append(found, fmt.Sprintf("{%s %d %s}", large.Part, large.At, large.Size.Decimal(2, rat.Nearest)))
		}
		assert.Equal(t, want, fmt.Sprint(found))
	}
}
