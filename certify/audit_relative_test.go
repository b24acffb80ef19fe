package certify_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
)

// forgeEitherVersion returns a certificate with an audit that may be relative, complete or about a result.
func forgeEitherVersion(rng *rand.Rand) *certify.Certificate {
	var c *certify.Certificate
	if rng.IntN(2) == 0 {
		c = forge(rng)
		forgeAudit(background, rng, c)
	} else {
		proof := trueProof(rng)
		proof.blur(rng, rat.New(rng.Int64N(2), 1<<(4+rng.IntN(20))))
		c = proof.Certificate
		forgeAuditOnVersion2(rng, c)
	}
	c.Audit.Relative = rng.IntN(4) > 0
	c.Audit.Complete = rng.IntN(2) == 0
	if c.Model.Undiscounted() && c.Model.Initial() != nil {
		c.Audit.Result = new(rat.Int(rng.Int64N(3) - 1))
	}
	return c
}

func TestNoForgedRelativeOrCompleteAuditHasFalseFindings(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 1))
	passed := map[bool]int{}
	for range trials(3000) {
		c := forgeEitherVersion(rng)
		j, err := certify.Judge(t.Context(), c)
		if err == nil && j.Certain {
			require.NoError(t, oracle.Judge(c.Model, c.Audit).Confirm(&j.Findings))
			passed[j.Passed]++
		}
	}
	assert.Greater(t, min(passed[true], passed[false]), trials(60))
}

func TestARelativeErrorAllowsForEachErrorOverAnyDenominator(t *testing.T) {
	for _, c := range roughProofs(t) {
		j := judgeOn(t, c, certify.Audit{
			Relative: true, Values: numbersIn("13/4"), Q: numbersIn("25/8 0"),
			Policy: numbersIn("0 1"), PolicyValues: numbersIn("3/8"), PolicyDenominator: new(rat.Int(3)),
		})
		assert.Equal(t, "[0.3, 0.625]", j.Relative.Values.String())        // (1 ± 1/4) / (9/4 ± 1/4)
		assert.Equal(t, "[0.388888888888, 0.5625]", j.Relative.Q.String()) // (1 ± 1/8) / (17/8 ± 1/8)
		assert.Equal(t, "[0.65, 1.3125]", j.Relative.Policy.String())      // (17/8 ± 1/2) / (9/4 ± 1/4)
	}
}

func TestARelativeErrorIsPlacedAtTheFirstOfTheGreatest(t *testing.T) {
	m := oracle.Must("1/2", "0 a 1 -> stop:1; 1 a 2 -> stop:1; 2 a 0 -> stop:1; 3 a 0 -> stop:1; 4 a 4 -> stop:1")
	for values, want := range map[string]int{"1 2 0 0 4": -1, "1 4 0 0 8": 1, "2 2 1 1 80": 2, "2 2 0 0 80": 4} {
		j := judgeOn(t, proofOf(m).Certificate, certify.Audit{Relative: true, Values: numbersIn(values)})
		assert.Equal(t, certify.RelativePlaces{Policy: -1, Values: want, Q: -1}, j.RelativeAt, values)
	}
}

func TestARelativeErrorIsOverTheSizesOfTheFiniteEntries(t *testing.T) {
	m := oracle.Must("1", "s a -2 -> stop:1; up a 1 -> stop:1; down a 1 -> stop:1; pit a -1 -> pit:1")
	given, marks := numbersIn("-3 9 9 9"), []int8{0, 1, -1, 0}
	j := judgeOn(t, proofOf(m).Certificate, certify.Audit{
		Relative: true, Values: given, Q: given, Infinite: &certify.Infinities{Values: marks, Q: marks},
	})
	for _, e := range []*certify.RelativeError{j.Relative.Values, j.Relative.Q} {
		assert.True(t, e.Infinite)
		assert.Equal(t, "0.5", e.Max.String())
	}
	assert.Equal(t, certify.RelativePlaces{Policy: -1, Values: 0, Q: 0}, j.RelativeAt)
}

// withStart proves a state that is worth 1 - 1, with the given value and error. Its other action loses 1.
func withStart(t *testing.T, value, allowed string) *certify.Certificate {
	text := `{"format": "dmdpcert-certificate", "version": 2, "claim": "optimal",
	 "model": {"discount": 1, "initial": {"s": 1}, "states": {
	  "s": {"a": {"reward": 1, "next": {"t": 1}}, "b": {"reward": -1, "stop": 1}}, "t": {"a": {"reward": -1, "stop": 1}}}},
	 "policy": {"s": "a", "t": "a"}, "values": {"s": ` + value + `, "t": -1}, "ranks": {"s": 1},
	 "leaders": {"s": ` + allowed + `, "t": 0}}`
	c, _, err := check(t, []byte(text), certify.ReadOptions{})
	require.NoError(t, err)
	return c
}

func TestNoRelativeErrorIsBoundedWhereTheTruthMayBeZero(t *testing.T) {
	for _, audit := range []certify.Audit{
		{Values: numbersIn("0.1 -1")},
		{Result: new(rat.New(1, 10))},
		{Policy: numbersIn("0 1 1"), PolicyValues: numbersIn("-1 -1")},
	} {
		c := withStart(t, "0.1", "0.1")
		audit.Relative = true
		c.Claim = certify.Audited
		c.Audit = &audit
		_, err := certify.Judge(t.Context(), c)
		assert.ErrorContains(t, err, "leaves open whether the true number is 0")
	}
}

func TestAnyLossBesideATrueZeroIsInfinite(t *testing.T) {
	j := judgeOn(t, withStart(t, "0", "0"), certify.Audit{
		Relative: true, Policy: numbersIn("0 1 1"), PolicyValues: numbersIn("0 -1"), PolicyErrors: numbersIn("1 0"),
	})
	assert.True(t, j.Relative.Policy.Infinite)
	assert.True(t, j.Certain)
}

func TestAStateThatNeverEarnsIsWorthExactlyZero(t *testing.T) {
	m := oracle.Must("1/2", "s a 1 -> stop:1; idle a 0 -> stop:1")
	c := &certify.Certificate{Model: m, Policy: []int{0, 1}, Values: numbersIn("1.001 0")}
	assert.False(t, judgeOn(t, c, certify.Audit{Relative: true, Values: numbersIn("1 0")}).Relative.Values.Infinite)
	c.Values = numbersIn("1 -0.001")
	_, err := certify.Judge(t.Context(), c)
	assert.ErrorContains(t, err, "leaves open whether the true number is 0")
}

// everyPart returns a true relative audit, in which each part is off by half.
func everyPart(t *testing.T) (*certify.Certificate, *certify.Judgement) {
	text := `{"format": "dmdpcert-certificate", "version": 2, "claim": "optimal",
	 "model": {"discount": 1, "initial": {"s": 1},
	  "states": {"s": {"a": {"reward": 4, "stop": 1}, "b": {"reward": 2, "stop": 1}}}},
	 "policy": {"s": "a"}, "values": {"s": 4}, "leaders": {"s": 0}}`
	c, _, err := check(t, []byte(text), certify.ReadOptions{})
	require.NoError(t, err)
	j := judgeOn(t, c, certify.Audit{
		Relative: true, Tolerance: rat.New(1, 2), Values: numbersIn("2"), Q: numbersIn("2 2"), Result: new(rat.Int(2)),
		Policy: numbersIn("0 1"), PolicyValues: numbersIn("2"),
	})
	c.Audit.Findings = j.Findings
	return c, j
}

func TestEachRelativeFindingMustFollow(t *testing.T) {
	type findings = certify.RelativeFindings
	for name, part := range map[string]func(f *findings) **certify.RelativeError{
		"policy": func(f *findings) **certify.RelativeError { return &f.Policy },
		"values": func(f *findings) **certify.RelativeError { return &f.Values },
		"q":      func(f *findings) **certify.RelativeError { return &f.Q },
		"result": func(f *findings) **certify.RelativeError { return &f.Result },
	} {
		c, j := everyPart(t)
		half := certify.Interval{Lo: rat.New(1, 2), Hi: rat.New(1, 2)}
		for _, lie := range []*certify.RelativeError{nil, {}, {Max: half, Infinite: true}} {
			stated := *j.Relative
			*part(&stated) = lie
			c.Audit.Findings.Relative = &stated
			assert.ErrorContains(t, j.Confirm(c), "the relative errors are stated", name)
		}
		stated := *j.Relative
		c.Audit.Findings.Relative = &stated
		*part(j.Relative) = nil
		assert.ErrorContains(t, j.Confirm(c), "the relative errors are stated", name)
		*part(j.Relative) = &certify.RelativeError{Infinite: true, Max: half}
		*part(&stated) = &certify.RelativeError{Infinite: true}
		assert.NoError(t, j.Confirm(c), "an infinite error has no range")
	}
	c, j := everyPart(t)
	c.Audit.Findings.Relative = nil
	assert.ErrorContains(t, j.Confirm(c), "the relative errors are stated")
	c, j = everyPart(t)
	j.Relative = nil
	assert.ErrorContains(t, j.Confirm(c), "the relative errors are stated")
}

func TestARelativeAuditThatWasCutShortNeverPasses(t *testing.T) {
	c, _ := everyPart(t)
	for looks, left := 0, -1; left < 0; looks++ {
		left = looks
		_, err := certify.Verify(fuse{t.Context(), &left}, c)
		if left < 0 {
			require.ErrorIs(t, err, context.Canceled, "after %d looks", looks)
		} else {
			require.NoError(t, err)
		}
	}
}

func TestAnIncompletePolicyIsStatedToBeSo(t *testing.T) {
	c := proofOf(oracle.Must("1/2", "s a 1 -> stop:1; t a 1 -> stop:1")).Certificate
	j := judgeOn(t, c, certify.Audit{Complete: true, Policy: numbersIn("1 0")})
	assert.Equal(t, "FAILED at tolerance 0: the policy is incomplete, as it leaves out a state that needs an action; "+
		"it loses nothing where it is judged (unjudged states: 1)", j.Findings.Summary(rat.Num{}))
	c.Audit.Findings = j.Findings
	require.NoError(t, j.Confirm(c))
	c.Audit.Findings.Policy = &certify.PolicyFindings{Unjudged: 1}
	assert.ErrorContains(t, j.Confirm(c), "the policy is stated to have")
}

func TestASummaryJudgesByTheRelativeError(t *testing.T) {
	c, j := everyPart(t)
	j.Relative.Q.Infinite = true
	verdict, details := j.Statements(c.Audit.Tolerance)
	assert.Equal(t, "PASSED at relative tolerance 0.5", verdict)
	assert.Equal(t, "the values are off by up to 2, and up to 0.5 in relative terms, within tolerance", details[1])
	assert.Equal(t, "the Q-values are off by up to 2, and infinitely in relative terms, as a true value is 0", details[2])
	verdict, _ = (*certify.Findings)(nil).Statements(rat.Num{})
	assert.Equal(t, "no findings", verdict)
}
