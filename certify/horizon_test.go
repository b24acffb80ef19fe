package certify_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func policyByStage(c *certify.Certificate) (policy [][]int) {
	for _, actions := range c.Schedule().Forward(c.Problem) {
		policy = append(policy, slices.Clone(actions))
	}
	return policy
}

// largestLoss returns what a policy loses at its worst stage and state, and its values at stage 0.
func largestLoss(p *mdp.Problem, policy [][]int) (loss rat.Num, values []*big.Rat) {
	best, own := oracle.Induce(p), oracle.Follow(p, policy)
	for t := range best {
		for s := range best[t] {
			loss = slices.MaxFunc([]rat.Num{loss, rat.FromRat(oracle.StageLoss(p, best[t][s], own[t][s]))}, rat.Num.Cmp)
		}
	}
	return loss, own[0]
}

func requireTrueHorizon(t testing.TB, c *certify.Certificate, verdict *certify.Verdict) {
	loss, values := largestLoss(c.Problem, policyByStage(c))
	require.LessOrEqual(t, loss.Cmp(verdict.LossBound), 0)
	if c.Claim == certify.Within {
		require.LessOrEqual(t, verdict.LossBound.Cmp(*c.Epsilon), 0)
	} else {
		require.Zero(t, verdict.LossBound.Sign())
	}
	for s, want := range values {
		bound, _ := verdict.ErrorAt(s)
		require.LessOrEqual(t, rat.FromRat(want).Sub(c.Value(s)).Abs().Cmp(bound), 0)
		require.LessOrEqual(t, bound.Cmp(verdict.ErrorBound), 0)
	}
}

// certificateOf returns one of a policy by stage, with an entry wherever the name of its action changes.
func certificateOf(p *mdp.Problem, policy [][]int, values []*big.Rat) (*certify.Certificate, *certify.Stages) {
	n := p.Model().States()
	e := new(certify.Stages)
	c := &certify.Certificate{
		Claim: certify.Optimal, Model: p.Model(), Problem: p, Evidence: e,
		Policy: slices.Repeat([]int{-1}, n), Values: rat.NewVector(n),
	}
	inForce := make([]string, n)
	for t, actions := range policy {
		for s, a := range actions {
			switch {
			case a < 0 || p.Stage(t).ActionName(a) == inForce[s]:
				continue
			case t == 0:
				c.Policy[s] = a
			default:
				e.Changes = append(e.Changes, certify.Change{Stage: int32(t), State: int32(s), Action: int32(a)})
			}
			inForce[s] = p.Stage(t).ActionName(a)
		}
	}
	for s, value := range values {
		c.Values.Set(s, rat.FromRat(value))
	}
	return c, e
}

// optimalActions returns them by stage and state.
func optimalActions(p *mdp.Problem) (optimal [][][]int) {
	best := oracle.Induce(p)
	for t := range p.Horizon() {
		m := p.Stage(t)
		optimal = append(optimal, make([][]int, m.States()))
		for a := range m.Actions() {
			if s := m.StateOf(a); oracle.StageQ(m, a, best[t+1]).Cmp(best[t][s]) == 0 {
				optimal[t][s] = append(optimal[t][s], a)
			}
		}
	}
	return optimal
}

// nearlyOptimal returns a policy of random optimal actions, with one that is random among all.
func nearlyOptimal(rng *rand.Rand, p *mdp.Problem) (policy [][]int) {
	for t, byState := range optimalActions(p) {
		policy = append(policy, slices.Repeat([]int{-1}, len(byState)))
		for s, actions := range byState {
			if actions != nil {
				policy[t][s] = actions[rng.IntN(len(actions))]
			}
		}
	}
	if p.Horizon() == 0 {
		return nil
	}
	t := rng.IntN(p.Horizon())
	if m := p.Stage(t); m.Actions() > 0 {
		a := rng.IntN(m.Actions())
		policy[t][m.StateOf(a)] = a
	}
	return policy
}

func ruleBroken(t *testing.T, c *certify.Certificate) string {
	verdict, err := certify.Verify(t.Context(), c)
	code, rule := outcome(err)
	require.Less(t, code, 2, "%v", err)
	if err == nil {
		requireTrueHorizon(t, c, verdict)
	}
	return rule
}

func TestAHorizonIsAcceptedJustIfItsClaimIsTrue(t *testing.T) {
	t.Parallel()
	losing := 0
	for seed := range uint64(250) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := oracle.RandomHorizon(rng)
		policy := nearlyOptimal(rng, p)
		loss, values := largestLoss(p, policy)
		c, e := certificateOf(p, policy, values)
		require.Equal(t, policy, policyByStage(c), seed)
		next := p.Horizon()
		for stage, actions := range c.Schedule().Backward(p) {
			next--
			require.Equal(t, next, stage, seed)
			require.Equal(t, policy[stage], actions, seed)
		}
		require.Zero(t, next, seed)
		require.Equal(t, map[bool]string{true: "-", false: "advantage"}[loss.Sign() == 0], ruleBroken(t, c), seed)
		losing += loss.Sign()

		hair := rat.MustParse([]string{"1e-3", "1e-17", "1e-500"}[rng.IntN(3)])
		c.Claim = certify.Within
		c.Epsilon = new(loss.Sub(hair))
		require.Equal(t, "within", ruleBroken(t, c), seed)
		c.Epsilon = &loss
		require.Equal(t, "-", ruleBroken(t, c), seed)

		s, off := rng.IntN(len(values)), rat.New(rng.Int64N(3)-1, 7)
		e.Errors = rat.NewVector(len(values))
		e.Errors.Set(s, off.Abs())
		c.Values.Set(s, c.Values.At(s).Add(off))
		require.Equal(t, "-", ruleBroken(t, c), seed)
		bound, err := certify.Bound(t.Context(), c)
		require.NoError(t, err, seed)
		require.LessOrEqual(t, loss.Cmp(bound.LossBound), 0, seed)
		c.Values.Set(s, c.Values.At(s).Add(hair.Mul(rat.Int(int64(off.Sign()|1)))))
		require.Equal(t, "value", ruleBroken(t, c), seed)
	}
	assert.Greater(t, losing, 30)
}

// fewestChanges returns the least number of entries after stage 0 that an optimal policy needs,
// if a state gets one after each stage where it has no action.
func fewestChanges(p *mdp.Problem) (changes int) {
	optimal := optimalActions(p)
	for s := range p.Model().States() {
		var run []string
		for t := range p.Horizon() {
			var names []string
			for _, a := range optimal[t][s] {
				names = append(names, p.Stage(t).ActionName(a))
			}
			run = slices.DeleteFunc(run, func(name string) bool { return !slices.Contains(names, name) })
			if len(run) == 0 && names != nil {
				run = names
				changes += min(t, 1)
			}
		}
	}
	return changes
}

func TestInduceGivesATrueCertificateWithTheFewestChanges(t *testing.T) {
	t.Parallel()
	ways := []certify.InduceOptions{
		{}, {Digits: 30}, {Exact: true}, {ExactIfCheap: true}, {Epsilon: new(rat.MustParse("1e-30"))}, {Epsilon: new(rat.Int(1))},
	}
	for seed := range uint64(400) {
		p := oracle.RandomHorizon(rand.New(rand.NewPCG(seed, 2)))
		options := ways[seed%uint64(len(ways))]
		c, verdict, err := certify.Induce(t.Context(), p, options)
		require.NoError(t, err, seed)
		require.Equal(t, "-", ruleBroken(t, c), seed)
		requireTrueHorizon(t, c, verdict)
		require.True(t, verdict.Exact || !options.Exact, seed)
		if options.Epsilon == nil {
			require.Len(t, c.Schedule().Changes, fewestChanges(p), seed)
		}
	}
}

func TestASchedulesLoopsCanEndEarlyAndAnyCertificateHasOne(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "s a 1 -> s:1"), 3)
	for stage := range (certify.Schedule{First: []int{0}}).Backward(p) {
		assert.Equal(t, 2, stage)
		break
	}
	for _, c := range []*certify.Certificate{nil, {}, {Evidence: (*certify.Stages)(nil)}} {
		assert.Zero(t, c.Schedule())
	}
}

func TestAChangeIsReadOnlyAsFarAsItCanBeTrue(t *testing.T) {
	text := strings.Replace(string(vector(t, "accept/horizon-exact.json")),
		`{"young": "cut"}}`, `{"young": "cut", "old": "cut", "young": "cut"}}`, 1)
	_, err := certify.Read(t.Context(), strings.NewReader(text), certify.ReadOptions{})
	assert.ErrorContains(t, err, "more entries than there are states")
}

func TestTheStagesOfAVerdictComeOnceAtItsPrecision(t *testing.T) {
	_, verdict, err := check(t, vector(t, "accept/horizon-tie-first.json"), certify.ReadOptions{})
	require.NoError(t, err)
	var stages []int
	require.NoError(t, verdict.Stages(t.Context(), func(st *certify.Stage) error {
		stages = append(stages, st.Index())
		_, bound := st.Value(0)
		assert.Zero(t, bound.Sign())
		return nil
	}))
	assert.Equal(t, []int{3, 2, 1, 0}, stages)
}

func TestAnAuditOfAHorizonNeedsItsOptimumAndItsFindings(t *testing.T) {
	c, _, err := check(t, vector(t, "accept/horizon-exact.json"), certify.ReadOptions{})
	require.NoError(t, err)
	e := c.Evidence.(*certify.Stages)
	c.Claim = certify.Audited
	c.Audit = &certify.Audit{Values: c.Values}
	e.Later = &certify.Later{Values: []*rat.Vector{c.Values}} // they are wrong at stage 1
	judged, err := certify.JudgeStages(t.Context(), c, func(*certify.Findings) bool { return true })
	require.NoError(t, err)
	require.False(t, judged.Findings.Passed)
	c.Audit.Findings = judged.Findings

	brokenRule := func() string {
		var text strings.Builder
		require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}))
		_, _, err := check(t, []byte(text.String()), certify.ReadOptions{})
		_, rule := outcome(err)
		return rule
	}
	assert.Equal(t, "-", brokenRule())
	c.Audit.Findings.Passed = true
	assert.Equal(t, "audit", brokenRule())
	c.Audit.Findings.Passed = false
	e.Changes = nil
	assert.Equal(t, "advantage", brokenRule())
}

func TestTheShapeOfAHorizonInGo(t *testing.T) {
	const model = "young grow 0 -> old:1; young cut 1 -> young:1; old cut 3 -> young:1"
	p := oracle.HorizonProblem(oracle.Must("1", model), 3)
	type changes = []certify.Change
	for want, spoilers := range map[string][]func(c *certify.Certificate, e *certify.Stages){
		"there is no evidence": {func(c *certify.Certificate, _ *certify.Stages) { c.Evidence = (*certify.Stages)(nil) }},
		"for the criterion": {
			func(c *certify.Certificate, _ *certify.Stages) { c.Problem = nil },
			func(c *certify.Certificate, _ *certify.Stages) { c.Evidence = nil },
		},
		"has no denominator": {
			func(c *certify.Certificate, _ *certify.Stages) { c.Denominator = new(rat.Int(2)) },
			func(c *certify.Certificate, _ *certify.Stages) { c.Classes = []int{1, 2} },
			func(c *certify.Certificate, _ *certify.Stages) { c.Leaders = []int{} },
			func(c *certify.Certificate, _ *certify.Stages) { c.Errors = rat.NewVector(2) },
			func(c *certify.Certificate, _ *certify.Stages) { c.Depth = 1 },
			func(c *certify.Certificate, _ *certify.Stages) { c.Depth = -1 },
			func(c *certify.Certificate, _ *certify.Stages) { c.Doomed = []bool{true, true} },
			func(c *certify.Certificate, _ *certify.Stages) { c.Ranks = []int{1, 2} },
			func(c *certify.Certificate, _ *certify.Stages) { c.RestRanks = []int{1, 2} },
		},
		"one entry for each state": {
			func(c *certify.Certificate, _ *certify.Stages) { c.Values = nil },
			func(c *certify.Certificate, _ *certify.Stages) { c.Values.Append(rat.Num{}) },
			func(c *certify.Certificate, _ *certify.Stages) { c.Policy = append(c.Policy, 0) },
			func(_ *certify.Certificate, e *certify.Stages) { e.Errors = rat.NewVector(1) },
			func(c *certify.Certificate, _ *certify.Stages) { c.Policy = c.Policy[:1] },
			func(_ *certify.Certificate, e *certify.Stages) { e.Errors = rat.NewVector(3) },
		},
		"does not have at stage": {
			func(c *certify.Certificate, _ *certify.Stages) { c.Policy[0] = 2 },
			func(_ *certify.Certificate, e *certify.Stages) { e.Changes = changes{{Stage: 1, Action: 2}} },
		},
		"before the horizon 3": {
			func(_ *certify.Certificate, e *certify.Stages) { e.Changes = changes{{Stage: 0}} },
			func(_ *certify.Certificate, e *certify.Stages) { e.Changes = changes{{Stage: 3}} },
		},
		"the state 2":  {func(_ *certify.Certificate, e *certify.Stages) { e.Changes = changes{{Stage: 1, State: 2}} }},
		"out of order": {func(_ *certify.Certificate, e *certify.Stages) { e.Changes = changes{{Stage: 2}, {Stage: 1}} }},
	} {
		for _, spoil := range spoilers {
			c, _, err := certify.Induce(t.Context(), p, certify.InduceOptions{})
			require.NoError(t, err)
			spoil(c, c.Evidence.(*certify.Stages))
			_, err = certify.Verify(t.Context(), c)
			assert.ErrorContains(t, err, want)
			_, err = certify.Bound(t.Context(), c)
			assert.True(t, err != nil || want == "has no denominator", want)
		}
	}
}

func TestAHorizonsRejectionNamesTheStage(t *testing.T) {
	for name, want := range map[string]string{
		"stages":            `state "s", action "test": at stage 62 it beats the chosen "wait": advantage 1`,
		"action-gone":       `state "s": at stage 61 the policy has no action of this state`,
		"action-early":      `state "t": it has no action "rest" at stage 61`,
		"change-state":      `"changes" names the state "dead"`,
		"within-unreached":  `state "s": from stage 1 on the policy loses at least`,
		"value-other-error": `state "old": its value at stage 0 is about 4, and the stated 5 is off by 1, not ≤ its error 0`,
		"other-model":       "the horizon is 2 in the certificate and infinite in the given model",
	} {
		var options certify.ReadOptions
		if name == "other-model" {
			options.Model = oracle.Must("1", "young cut 1 -> young:1")
		}
		_, _, err := check(t, vector(t, "reject/horizon-"+name+".json"), options)
		assert.ErrorContains(t, err, want)
	}
}

func TestAGivenHorizonMustBeTheCertificates(t *testing.T) {
	one, two := oracle.Must("1", "s a 1 -> s:1"), oracle.Must("1", "s a 2 -> s:1")
	c, _, err := certify.Induce(t.Context(), oracle.HorizonProblem(one, 2), certify.InduceOptions{})
	require.NoError(t, err)
	var text strings.Builder
	require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}))
	for want, given := range map[string]*mdp.Problem{
		"the horizon is 2 in the certificate and 3":          oracle.HorizonProblem(one, 3),
		"the terminal value is 0 in the certificate and 1/2": oracle.HorizonProblem(one, 2, "1/2"),
		"at stage 1, the expected reward is 1":               oracle.StagedProblem(one, two),
	} {
		_, _, err := check(t, []byte(text.String()), certify.ReadOptions{Problem: given})
		assert.ErrorContains(t, err, want)
	}
	_, _, err = check(t, []byte(text.String()), certify.ReadOptions{Problem: oracle.StagedProblem(one, one)})
	assert.NoError(t, err)
}
