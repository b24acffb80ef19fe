package certify_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
)

// numbersIn returns the vector of some numbers between spaces.
func numbersIn(text string) *rat.Vector {
	v := new(rat.Vector)
	for word := range strings.FieldsSeq(text) {
		v.Append(rat.MustParse(word))
	}
	return v
}

func judgeOn(t *testing.T, c *certify.Certificate, audit certify.Audit) *certify.Judgement {
	c.Claim = certify.Audited
	c.Audit = &audit
	j, err := certify.Judge(t.Context(), c)
	require.NoError(t, err)
	return j
}

// roughProofs have v = 9/4 ± 1/4 and q = (17/8 ± 1/8, 0), in both versions and over several denominators.
func roughProofs(t *testing.T) (all []*certify.Certificate) {
	for _, denominator := range []rat.Num{rat.Int(1), rat.Int(10), rat.New(1, 10)} {
		p := prover{Certificate: withRival(t, rat.Int(1), rat.Num{}, 2)}
		p.rescale(denominator)
		all = append(all, p.Certificate, asVersion1(p.Certificate))
	}
	return all
}

func TestEachFindingAllowsForTheErrorOfTheValuesOverAnyDenominator(t *testing.T) {
	for _, c := range roughProofs(t) {
		j := judgeOn(t, c, certify.Audit{
			Values: numbersIn("19/8"), Q: numbersIn("3 0"), Policy: numbersIn("0 1"), PolicyValues: numbersIn("0"),
		})
		assert.Equal(t, "[0, 0.375]", j.Values.MaxError.String())
		assert.Equal(t, "[0.75, 1]", j.Q.MaxError.String())
		assert.Equal(t, "[2, 2.5]", j.Policy.MaxLoss.String())
	}
}

func TestAJudgementNamesItsPlaces(t *testing.T) {
	m := oracle.Must("1/2", "0 a 1 -> stop:1; 1 a 1 -> stop:1; 2 a 1 -> stop:1; 3 a 1 -> stop:1; 3 b 0 -> stop:1")
	j := judgeOn(t, proofOf(m).Certificate, certify.Audit{
		Values: numbersIn("2 3 3 1"), Q: numbersIn("1 2 3 1 0"),
		Policy: numbersIn("1 1 1 0 1"), PolicyValues: numbersIn("1 1 1 0"),
	})
	assert.Equal(t, []int{1, 2, 3}, []int{j.MaxValueErrorAt, j.MaxQErrorAt, j.MaxLossAt})
	assert.Equal(t, []bool{true, true, true, true, false}, j.OptimalAction)
}

func TestALargerFiniteErrorHidesNoInfiniteOne(t *testing.T) {
	m := oracle.Must("1", "s good 1 -> stop:1; s bad 0 -> pit:1; pit a -1 -> pit:1")
	j := judgeOn(t, proofOf(m).Certificate, certify.Audit{
		Tolerance: rat.Int(1), Q: numbersIn("1.5 0 0"), Infinite: &certify.Infinities{Q: []int8{0, 0, -1}},
	})
	assert.Equal(t, 1, j.Q.Infinite)
	assert.False(t, j.Passed)
}

func TestEachStateHasItsOwnGreedyActions(t *testing.T) {
	m := oracle.Must("1", "s bad 0 -> stop:1; s good 1 -> stop:1; t bad 0 -> stop:1; t good 1 -> stop:1")
	hair := "." + strings.Repeat("0", 40) + "1"
	for _, c := range []struct {
		q        string
		infinite []int8
		optimal  bool
	}{
		{"5 5" + hair + " 1 1" + hair, nil, true},
		{"5 5" + hair + " 1" + hair + " 1", nil, false},
		{"0 1 0 1", []int8{1, 0, 0, 0}, false},
	} {
		audit := certify.Audit{Q: numbersIn(c.q), Infinite: &certify.Infinities{Q: c.infinite}}
		assert.Equal(t, c.optimal, judgeOn(t, proofOf(m, 1, 1).Certificate, audit).Q.GreedyOptimal, c)
	}
}

func TestALoopMayHaveACycleThatAvoidsItsFirstState(t *testing.T) {
	m := oracle.Must("1", "s go 0 -> t:1; s quit 1 -> stop:1; t go 0 -> s:1/2 t:1/2")
	j := judgeOn(t, proofOf(m, 1).Certificate, certify.Audit{Policy: numbersIn("1 0 1"), PolicyValues: numbersIn("0 0")})
	assert.Equal(t, []bool{true, true}, j.OnLoop)
}

func TestAResultNeedsDiscountOne(t *testing.T) {
	text := `{"format": "dmdpcert-certificate", "version": 1, "claim": "optimal", "policy": {"s": "a"}, "values": {"s": 1},
	 "model": {"discount": 0.5, "initial": {"s": 1}, "states": {"s": {"a": {"reward": 1, "stop": 1}}}}}`
	_, verdict, err := check(t, []byte(text), certify.ReadOptions{})
	require.NoError(t, err)
	_, err = verdict.Judge(t.Context(), &certify.Audit{Result: new(rat.Int(1))})
	assert.ErrorContains(t, err, "needs a model with discount 1")
}

func TestNoFindingIsStatedAboutAResultThatIsNotGiven(t *testing.T) {
	c := accepted(t, "v2-audit-greedy-loop")
	c.Audit.Findings.Result = new(certify.ResultFindings)
	_, err := certify.Verify(t.Context(), c)
	assert.ErrorContains(t, err, "is proven to have no findings")
}

func TestAJudgementOfASmallerModelConfirmsNoLoop(t *testing.T) {
	c := accepted(t, "v2-audit-greedy-loop")
	j, err := certify.Judge(t.Context(), c)
	require.NoError(t, err)
	s, _ := c.Model.FindState(c.Audit.Findings.Policy.LoopState)
	j.OnLoop = j.OnLoop[:s]
	assert.ErrorContains(t, j.Confirm(c), "is on no loop")
}

func TestASummarySaysWhatWasFound(t *testing.T) {
	between := func(lo, hi int64) certify.Interval { return certify.Interval{Lo: rat.Int(lo), Hi: rat.Int(hi)} }
	for want, f := range map[string]certify.Findings{
		"the policy is exactly optimal": {Policy: &certify.PolicyFindings{}},
		`the policy is not optimal and loses without bound at 2 states; it loops for ever through state "s"`: {
			Policy: &certify.PolicyFindings{Infinite: 2, Loops: 1, LoopState: "s"},
		},
		"the values have 1 infinite error":               {Values: &certify.ValueFindings{Infinite: 1}},
		"the values are exact":                           {Values: &certify.ValueFindings{}},
		"the values are off by up to 2":                  {Values: &certify.ValueFindings{MaxError: between(1, 2)}},
		"the result has an infinite error":               {Result: &certify.ResultFindings{Infinite: true}},
		"the result is exact":                            {Result: &certify.ResultFindings{}},
		"the result is off by up to 1, within tolerance": {Result: &certify.ResultFindings{Error: between(0, 1)}},
	} {
		assert.Equal(t, "FAILED at tolerance 1: "+want, f.Summary(rat.Int(1)))
	}
}

func TestAFiniteQValueOfADoomedActionHasAnInfiniteError(t *testing.T) {
	const text = `{"format": "dmdpcert-certificate", "version": 2, "claim": "optimal",
		"model": {"objective": "max", "discount": 1, "states": {"trap": {"stay": {"reward": -1, "next": {"trap": 1}}}}},
		"policy": {}, "values": {"trap": "-inf"}, "leaders": {}}`
	c, err := certify.Read(t.Context(), strings.NewReader(text), certify.ReadOptions{})
	require.NoError(t, err)
	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	j, err := verdict.Judge(t.Context(), &certify.Audit{Q: rat.NewVector(1)})
	require.NoError(t, err)
	assert.Equal(t, 1, j.Q.Infinite)
}
