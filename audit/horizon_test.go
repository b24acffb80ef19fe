package audit_test

import (
	"bytes"
	"math/big"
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

// A stagedCase is a random answer to a random problem, with the truth about it in fractions.
type stagedCase struct {
	p       *mdp.Problem
	optimum [][]*big.Rat
	shares  []*rat.Vector // by stage; nil if there is no policy
	values  []*rat.Vector
	result  *rat.Num
	options audit.Options
}

func drawStagedCase(rng *rand.Rand) *stagedCase {
	c := &stagedCase{p: oracle.RandomHorizon(rng)}
	c.optimum = oracle.Induce(c.p)
	c.options.Tolerance = new(rat.MustParse([]string{"0", "1e-6", "1e-6", "1/3", "2"}[rng.IntN(5)]))
	c.options.Relative = rng.IntN(4) == 0
	n := c.p.Horizon()
	slips, mixes := []int{0, 0, 10, 2}[rng.IntN(4)], rng.IntN(4) == 0
	for t := range n * min(rng.IntN(4), 1) {
		c.shares = append(c.shares, c.drawRule(rng, t, slips, mixes))
	}
	noise := func() rat.Num {
		return rat.MustParse([]string{"1e-6", "-1e-30", "1/3", "1e-320"}[rng.IntN(4)])
	}
	rows := []int{0, 1, n, n + 1}[rng.IntN(4)]
	if c.shares == nil {
		rows = max(rows, 1)
	}
	for _, truth := range c.optimum[:rows] {
		row := rat.NewVector(len(truth))
		for s, x := range truth {
			row.Set(s, rat.FromRat(x))
			if slips > 0 && rng.IntN(2*slips) == 0 {
				row.Set(s, row.At(s).Add(noise()))
			}
		}
		c.values = append(c.values, row)
	}
	if c.p.Model().Initial() != nil && rng.IntN(3) == 0 {
		c.result = new(rat.FromRat(c.optimum[0][0]).Add(noise().Mul(rat.Int(rng.Int64N(2)))))
	}
	return c
}

func (c *stagedCase) isBest(t, s, a int) bool {
	return oracle.StageQ(c.p.Stage(t), a, c.optimum[t+1]).Cmp(c.optimum[t][s]) == 0
}

// drawRule takes optimal actions, but for a slip at one in so many states.
func (c *stagedCase) drawRule(rng *rand.Rand, t, slips int, mixes bool) *rat.Vector {
	m := c.p.Stage(t)
	shares := rat.NewVector(m.Actions())
	parts := []rat.Num{rat.Int(1)}
	if mixes {
		parts = []rat.Num{rat.New(1, 7), rat.New(6, 7)}
	}
	for s := range m.States() {
		first, end := m.ActionRange(s)
		for k := 0; k < len(parts) && end > first; k++ {
			a := first + rng.IntN(end-first)
			for mayErr := slips > 0 && rng.IntN(slips) == 0; !mayErr && !c.isBest(t, s, a); {
				a = first + rng.IntN(end-first)
			}
			shares.Set(a, shares.At(a).Add(parts[k]))
		}
	}
	return shares
}

func (c *stagedCase) answer() audit.Answer {
	answer := audit.Answer{Result: c.result, Later: new(certify.Later)}
	if c.values != nil {
		answer.Values, answer.Later.Values = c.values[0], c.values[1:]
	}
	for t, shares := range c.shares {
		if t == 0 {
			answer.Policy = shares
		} else {
			answer.Later.Rules = append(answer.Later.Rules, certify.NewRule(t, c.p.Stage(t), shares))
		}
	}
	return answer
}

// A tally is the greatest of some errors, and whether all are within the tolerance.
type tally struct {
	options  audit.Options
	greatest rat.Num
	fails    bool
}

func (y *tally) add(given, truth *big.Rat) {
	miss, allowed := rat.FromRat(given).Sub(rat.FromRat(truth)).Abs(), *y.options.Tolerance
	if y.options.Relative {
		allowed = allowed.Mul(rat.FromRat(truth).Abs())
	}
	y.fails = y.fails || miss.Cmp(allowed) > 0
	y.greatest = slices.MaxFunc([]rat.Num{y.greatest, miss}, rat.Num.Cmp)
}

func (y *tally) check(t *testing.T, found certify.Interval) {
	require.True(t, found.Lo.Cmp(y.greatest) <= 0 && y.greatest.Cmp(found.Hi) <= 0, "%v is not in %v", y.greatest, found)
}

// check compares all findings with the truth, and returns whether the answer passes.
func (c *stagedCase) check(t *testing.T, f *certify.Findings) bool {
	loss, values, result := tally{options: c.options}, tally{options: c.options}, tally{options: c.options}
	if c.shares != nil {
		followed, suboptimal := oracle.FollowMix(c.p, c.shares), 0
		for stage, shares := range c.shares {
			errs := map[int]bool{}
			for a := range shares.Len() {
				if s := c.p.Stage(stage).StateOf(a); shares.At(a).Sign() > 0 && !c.isBest(stage, s, a) {
					errs[s] = true
				}
			}
			suboptimal += len(errs)
			for s, truth := range c.optimum[stage] {
				loss.add(followed[stage][s], truth)
			}
		}
		require.Equal(t, suboptimal, f.Policy.Suboptimal)
		require.Zero(t, f.Policy.Unjudged)
		loss.check(t, f.Policy.MaxLoss)
		if c.p.Model().Initial() != nil {
			start := tally{options: c.options}
			start.add(followed[0][0], c.optimum[0][0])
			start.check(t, *f.Policy.InitialLoss)
		}
	}
	for stage, row := range c.values {
		for s, truth := range c.optimum[stage] {
			values.add(row.At(s).Rat(), truth)
		}
	}
	if c.values != nil {
		values.check(t, f.Values.MaxError)
	}
	if c.result != nil {
		result.add(c.result.Rat(), c.optimum[0][0])
		result.check(t, f.Result.Error)
	}
	return !loss.fails && !values.fails && !result.fails
}

func rereadStaged(t *testing.T, c *certify.Certificate) *certify.Certificate {
	var file bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &file, c, certify.WriteOptions{}))
	read, err := certify.Read(t.Context(), &file, certify.ReadOptions{})
	require.NoError(t, err)
	return read
}

func TestAnAuditOfAHorizonAgreesWithBackwardInduction(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 5))
	passes := map[bool]int{}
	for range 600 {
		c := drawStagedCase(rng)
		report, err := audit.Problem(t.Context(), c.p, c.answer(), c.options)
		require.NoError(t, err)
		passed := c.check(t, report.Findings())
		require.Equal(t, passed, report.Findings().Passed)
		passes[passed]++

		written := rereadStaged(t, report.Certificate)
		_, err = certify.Verify(t.Context(), written)
		require.NoError(t, err)
		written.Audit.Findings.Passed = !passed
		_, err = certify.Verify(t.Context(), written)
		require.ErrorContains(t, err, "passed is stated")
	}
	assert.Greater(t, min(passes[true], passes[false]), 80)
}

// stagedMachine is best run to the end, and repaired only while that still pays.
const stagedMachine = "new run 10 -> new:7/10 worn:3/10; worn run 6 -> worn:3/5 broken:2/5; worn fix -4 -> new:1; " +
	"broken run 0 -> broken:1; broken fix -25 -> new:1"

// solvedCase returns the right answer to one problem as an answer to another, with so many rows of values.
func solvedCase(solved, asked *mdp.Problem, rows int) *stagedCase {
	c := &stagedCase{p: solved, optimum: oracle.Induce(solved)}
	for t := range asked.Horizon() {
		c.shares = append(c.shares, c.drawRule(rand.New(rand.NewPCG(1, 1)), min(t, solved.Horizon()-1), 0, false))
	}
	for _, truth := range c.optimum[:rows] {
		c.values = append(c.values, rat.NewVector(0))
		for _, x := range truth {
			c.values[len(c.values)-1].Append(rat.FromRat(x).Round(12, rat.Nearest))
		}
	}
	c.p = asked
	return c
}

func (c *stagedCase) diagnoses(t *testing.T) []audit.Diagnosis {
	report, err := audit.Problem(t.Context(), c.p, c.answer(), audit.Options{})
	require.NoError(t, err)
	return report.Diagnose(t.Context())
}

func TestSlipsInCountingStagesAreDiagnosed(t *testing.T) {
	m := oracle.Must("1", stagedMachine)
	asked := oracle.HorizonProblem(m, 10)
	assert.Empty(t, solvedCase(asked, asked, 11).diagnoses(t))
	for horizon, want := range map[int]string{9: "with 9 decisions", 11: "with 11 decisions"} {
		for _, rows := range []int{1, 10} {
			found := solvedCase(oracle.HorizonProblem(m, horizon), asked, rows).diagnoses(t)
			require.Len(t, found, 1)
			assert.Equal(t, audit.HorizonOffByOne, found[0].Cause)
			assert.Contains(t, found[0].Text, "the policy and the values would be right "+want)
		}
	}
	assert.Empty(t, solvedCase(oracle.HorizonProblem(m, 12), asked, 10).diagnoses(t))
	for _, rows := range []int{10, 11} {
		c := solvedCase(asked, asked, rows)
		slices.Reverse(c.shares)
		slices.Reverse(c.values)
		found := c.diagnoses(t)
		require.Len(t, found, 1)
		assert.Equal(t, audit.StagesBackwards, found[0].Cause)
		assert.Contains(t, found[0].Text, "the policy and the values")
	}
	c := solvedCase(asked, asked, 11)
	slices.Reverse(c.values)
	c.values = c.values[:10] // from no step left to nine
	assert.Equal(t, audit.StagesBackwards, c.diagnoses(t)[0].Cause)
}

func TestRandomSlipsAreSeldomDiagnosedAsAnotherHorizon(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 7))
	diagnosed := 0
	const cases = 400
	for range cases {
		diagnosed += min(len(drawStagedCase(rng).diagnoses(t)), 1)
	}
	assert.LessOrEqual(t, diagnosed, cases/100)
}

func TestOnePolicyIsUsedThroughoutByTheNamesOfItsActions(t *testing.T) {
	first := oracle.Must("1", "s a 1 -> s:1; s b 2 -> s:1")
	policy := rat.NewVector(2)
	policy.Set(1, rat.Int(1))
	judge := func(second string) (*audit.Report, error) {
		p := oracle.StagedProblem(first, oracle.Must("1", second))
		return audit.Problem(t.Context(), p, audit.Answer{Policy: policy}, audit.Options{})
	}
	report, err := judge("s b 1 -> s:1; s c 4 -> s:1")
	require.NoError(t, err)
	assert.Equal(t, "3", report.Findings().Policy.MaxLoss.String())
	assert.Equal(t, 1, report.Stages.Mistakes[0].Stage)
	_, err = judge("s a 1 -> s:1; s c 4 -> s:1")
	assert.ErrorContains(t, err, `action "b": the audited policy takes it at stage 1, where the state has no such action`)
}

func TestFalseFindingsOnAHorizonAreRejected(t *testing.T) {
	m := oracle.Must("0.987654321987654321", stagedMachine) // its values soon outgrow a cheap exact pass
	c := solvedCase(oracle.HorizonProblem(m, 91), oracle.HorizonProblem(m, 90), 91)
	report, err := audit.Problem(t.Context(), c.p, c.answer(), audit.Options{})
	require.NoError(t, err)
	narrowed := func(i *certify.Interval) { i.Hi = i.Lo.Sub(rat.MustParse("1e-40")) }
	for name, change := range map[string]func(*certify.Certificate, *certify.Findings){
		"count":  func(_ *certify.Certificate, f *certify.Findings) { f.Policy.Suboptimal-- },
		"loss":   func(_ *certify.Certificate, f *certify.Findings) { narrowed(&f.Policy.MaxLoss) },
		"error":  func(_ *certify.Certificate, f *certify.Findings) { narrowed(&f.Values.MaxError) },
		"greedy": func(_ *certify.Certificate, f *certify.Findings) { f.Values.GreedyOptimal = true },
		"rules":  func(c *certify.Certificate, _ *certify.Findings) { c.Evidence.(*certify.Stages).Later.Rules = nil },
		"rows": func(c *certify.Certificate, _ *certify.Findings) {
			later := c.Evidence.(*certify.Stages).Later
			later.Values = later.Values[:88]
		},
		"claim": func(c *certify.Certificate, _ *certify.Findings) { c.Claim = certify.Optimal },
		"start": func(c *certify.Certificate, _ *certify.Findings) { c.Evidence.(*certify.Stages).Later.FromStart = true },
		"q":     func(c *certify.Certificate, _ *certify.Findings) { c.Audit.Q = c.Audit.Policy },
	} {
		written := rereadStaged(t, report.Certificate)
		change(written, &written.Audit.Findings)
		_, err := certify.Verify(t.Context(), written)
		var rejection *certify.Rejection
		assert.ErrorAs(t, err, &rejection, name)
	}
}
