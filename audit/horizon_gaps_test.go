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

// A pair is a state at a stage.
type pair struct{ stage, state int }

func (c *stagedCase) pairs() (all []pair) {
	for stage := range c.p.Horizon() {
		for s := range c.p.Model().States() {
			all = append(all, pair{stage, s})
		}
	}
	return all
}

func (c *stagedCase) actions(x pair) (all []int) {
	if x.stage == c.p.Horizon() {
		return nil
	}
	for a, end := c.p.Stage(x.stage).ActionRange(x.state); a < end; a++ {
		all = append(all, a)
	}
	return all
}

func (c *stagedCase) taken(x pair) []int {
	return slices.DeleteFunc(c.actions(x), func(a int) bool { return c.shares[x.stage].At(a).Sign() == 0 })
}

// possible returns the actions that the policy takes, or all if it takes none.
func (c *stagedCase) possible(x pair) []int {
	if taken := c.taken(x); len(taken) > 0 {
		return taken
	}
	return c.actions(x)
}

// from returns a pair, and all that can follow it by some actions.
func (c *stagedCase) from(x pair, actions func(pair) []int) []pair {
	found := []pair{x}
	for i := 0; i < len(found); i++ {
		for _, a := range actions(found[i]) {
			for _, s := range c.p.Stage(found[i].stage).Successors(a) {
				if next := (pair{found[i].stage + 1, int(s)}); !slices.Contains(found, next) {
					found = append(found, next)
				}
			}
		}
	}
	return found
}

// meetsGap reports whether the policy may come from a pair to one where it leaves a choice that can matter.
func (c *stagedCase) meetsGap(x pair, mayErr map[pair]bool) bool {
	return slices.ContainsFunc(c.from(x, c.possible), func(y pair) bool {
		isOpen := len(c.taken(y)) == 0 && len(c.actions(y)) > 1
		return isOpen && slices.ContainsFunc(c.from(y, c.possible), func(z pair) bool { return mayErr[z] })
	})
}

// checkGaps compares the findings on a policy with gaps with their definition, and returns whether it passes.
func (c *stagedCase) checkGaps(t *testing.T, f *certify.PolicyFindings, fromStart bool) bool {
	mayErr, filled := map[pair]bool{}, slices.Clone(c.shares)
	for stage := range filled {
		filled[stage] = rat.NewVector(c.shares[stage].Len())
	}
	for _, x := range c.pairs() {
		mayErr[x] = slices.ContainsFunc(c.possible(x), func(a int) bool { return !c.isBest(x.stage, x.state, a) })
		for _, a := range c.taken(x) {
			filled[x.stage].Set(a, c.shares[x.stage].At(a))
		}
		if all := c.actions(x); len(c.taken(x)) == 0 && all != nil {
			filled[x.stage].Set(all[len(all)-1], rat.Int(1))
		}
	}
	followed, loss := oracle.FollowMix(c.p, filled), tally{options: c.options}
	reached := c.from(pair{}, c.possible)
	unjudged, suboptimal, incomplete := 0, 0, false
	for _, x := range c.pairs() {
		switch {
		case fromStart && !slices.Contains(reached, x):
			unjudged++
		case c.meetsGap(x, mayErr):
			unjudged++
			incomplete = !c.options.Partial
		default:
			loss.add(followed[x.stage][x.state], c.optimum[x.stage][x.state])
			if mayErr[x] {
				suboptimal++
			}
		}
	}
	require.Equal(t, []any{unjudged, suboptimal, incomplete}, []any{f.Unjudged, f.Suboptimal, f.Incomplete})
	require.Equal(t, c.p.Model().Initial() != nil && !c.meetsGap(pair{}, mayErr), f.InitialLoss != nil)
	loss.check(t, f.MaxLoss)
	return !incomplete && !loss.fails
}

func TestAPolicyWithGapsIsJudgedWhereItMeetsNone(t *testing.T) {
	rng := rand.New(rand.NewPCG(23, 6))
	seen := map[[3]bool]int{}
	for range 500 {
		c := drawStagedCase(rng)
		if c.shares == nil || c.p.Model().Discount().Sign() == 0 { // where no later stage matters
			continue
		}
		c.values, c.result, c.options.Partial = nil, nil, rng.IntN(3) == 0
		for _, x := range c.pairs() {
			for _, a := range c.actions(x)[:len(c.actions(x))*(rng.IntN(7)/6)] {
				c.shares[x.stage].Set(a, rat.Num{})
			}
		}
		answer := c.answer()
		answer.FromStart = c.p.Model().Initial() != nil && rng.IntN(2) == 0
		report, err := audit.Problem(t.Context(), c.p, answer, c.options)
		if err != nil && c.options.Partial {
			require.ErrorContains(t, err, "after each of its choices")
			continue
		}
		require.NoError(t, err)
		passed := c.checkGaps(t, report.Findings().Policy, answer.FromStart)
		require.Equal(t, passed, report.Findings().Passed)
		_, err = certify.Verify(t.Context(), rereadStaged(t, report.Certificate))
		require.NoError(t, err)
		seen[[3]bool{answer.FromStart, c.options.Partial, passed}]++
	}
	assert.Len(t, seen, 8)
}

// fork has two starts, and a state that neither leads to.
func fork(t *testing.T) *mdp.Problem {
	b := mdp.NewBuilder(mdp.Options{})
	b.SetDiscount(rat.Int(1))
	for s, name := range []string{"left", "right", "lost"} {
		b.State(name)
		for reward, action := range []string{"rest", "work"} {
			b.Action(s, action)
			b.Reward(rat.Int(int64(reward * (s + 1))))
			b.Next(s, rat.Int(1))
		}
	}
	b.Initial(0, rat.New(1, 4))
	b.Initial(1, rat.New(3, 4))
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return oracle.HorizonProblem(m, 2)
}

func numbers(xs ...int64) *rat.Vector {
	v := new(rat.Vector)
	for _, x := range xs {
		v.Append(rat.Int(x))
	}
	return v
}

func TestTheStartWeighsLossesAndLimitsTheValues(t *testing.T) {
	answer := audit.Answer{
		Policy: numbers(0, 1, 1, 0, 0, 0), Values: numbers(2, 4, 99), Result: new(rat.New(7, 2)), FromStart: true,
		Later: &certify.Later{Values: []*rat.Vector{numbers(1, 3, 99)}},
	}
	report, err := audit.Problem(t.Context(), fork(t), answer, audit.Options{Relative: true})
	require.NoError(t, err)
	f := report.Findings()
	assert.Equal(t, "3", f.Policy.InitialLoss.String())
	assert.Equal(t, "1", f.Values.MaxError.String())
	assert.Equal(t, "policy 1, values 0.5, Q-values none, result 0", f.Relative.String())
	assert.Equal(t, []int{1, 1}, []int{report.Stages.RelativeValueErrorAt.Stage, report.Stages.RelativeValueErrorAt.State})

	_, err = audit.Problem(t.Context(), fork(t), audit.Answer{Policy: rat.NewVector(6)}, audit.Options{Partial: true})
	assert.ErrorContains(t, err, "after each of its choices")
}

func TestAnAnswerOfTheWrongShapeIsNotAudited(t *testing.T) {
	policy, values := numbers(0, 1, 0, 1, 0, 1), numbers(2, 4, 6)
	ruled := func(rules ...certify.Rule) audit.Answer {
		return audit.Answer{Policy: policy, Later: &certify.Later{Rules: rules}}
	}
	valued := func(rows ...*rat.Vector) audit.Answer {
		return audit.Answer{Values: values, Later: &certify.Later{Values: rows}}
	}
	sound := certify.Rule{Stage: 1, Actions: []int{1, 3, 5}}
	for i, answer := range []audit.Answer{
		{Policy: numbers(1, 1, 0, 1, 0, 1)},
		{Policy: numbers(-1, 2, 0, 1, 0, 1)},
		{Policy: values},
		{Values: values, Later: ruled(sound).Later},
		{Policy: policy, Later: valued(values).Later},
		ruled(sound, sound),
		ruled(certify.Rule{Stage: 0, Actions: sound.Actions}),
		ruled(certify.Rule{Stage: 2, Actions: sound.Actions}),
		ruled(certify.Rule{Stage: 1, Actions: []int{1, 3}}),
		ruled(certify.Rule{Stage: 1, Actions: []int{2, 3, 5}}),
		ruled(certify.Rule{Stage: 1, Actions: []int{1, 1, 5}}),
		ruled(certify.Rule{Stage: 1, Actions: sound.Actions, Shares: policy}),
		ruled(certify.Rule{Stage: 1, Shares: values}),
		valued(values, values, values),
		valued(numbers(1, 2)),
		valued(numbers(1, 2, 3, 4)),
		valued(nil),
	} {
		_, err := audit.Problem(t.Context(), fork(t), answer, audit.Options{})
		assert.ErrorContains(t, err, "cannot be audited", i)
	}
	_, err := audit.Judge(t.Context(), oracle.Must("1/2", "s a 1 -> s:1"), valued(), audit.Options{})
	assert.ErrorContains(t, err, "no horizon")
}
