package audit

import (
	"context"
	"math"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A diagnosis is given only if an answer that is wrong for no reason would seldom fit it as well.
// This file says how close a fit that takes, for numbers and for a policy.

const (
	// seldom is the greatest chance of a fit that still counts.
	seldom = 0.01
	// seldomForAReading is that for an answer that is exactly optimal once it is read in another
	// way. Such slips are common on the smallest models, and one flag settles the matter.
	seldomForAReading = 1.0 / 8
)

// evidence describes the wrong numbers of a claim. Zeros are no evidence for any
// cause, since they are what a solver has before it begins.
type evidence struct {
	size     float64 // the greatest |x|
	spread   float64 // the greatest less the least
	distinct int     // how many differ, up to 3
}

// weighEvidence takes as wrong the numbers that are off by more than so much.
func weighEvidence(given, truth []float64, slack float64) (e evidence) {
	var seen []float64
	lo, hi := math.Inf(1), math.Inf(-1)
	for i, x := range given {
		if isWrong := math.Abs(x-truth[i]) > slack; !isWrong || x == 0 {
			continue
		}
		lo = min(lo, x)
		hi = max(hi, x)
		if len(seen) < 3 && !slices.Contains(seen, x) {
			seen = append(seen, x)
		}
	}
	if seen == nil {
		return evidence{}
	}
	return evidence{size: max(-lo, hi), spread: hi - lo, distinct: len(seen)}
}

// fitted returns the claim with what an explanation may leave over if it was the best of so many
// tries, as a discount is. Some try comes near any one number. So either the fit is that many
// times closer, or it also accounts for how the numbers differ from each other.
func (c *claim) fitted(tries float64) *claim {
	var byShape float64
	switch c.evidence.distinct {
	case 2:
		byShape = explained / 20 * c.evidence.spread
	case 3:
		byShape = explained * c.evidence.spread
	}
	return c.within(max(c.leftover/tries, byShape))
}

// within returns the claim with a leftover of at most so much.
func (c *claim) within(leftover float64) *claim {
	narrowed := *c
	narrowed.leftover = min(c.leftover, leftover)
	return &narrowed
}

// chanceUnder returns about how likely a policy is to be as good as the audited one for another
// model, if it picks at random. j is the judgement of the policy, as read for that model.
//
// A nearly right policy fits any model whose optimal actions include the true ones. So only
// those states count where the other model rules out an action that is truly optimal.
func (d *diagnoser) chanceUnder(other *mdp.Model, policy *rat.Vector, j *certify.Judgement) float64 {
	if d.takesOnlyFirstActions() {
		return 1
	}
	var logChance, telling, misfits float64
	for s := range d.m.States() {
		t, found := other.FindState(d.m.StateName(s))
		if !found || !d.isGiven(s) {
			continue
		}
		first, end := other.ActionRange(t)
		supposed := j.OptimalAction[first:end]
		if !rulesOutSome(supposed, d.optimalAt(s)) {
			continue
		}
		telling++
		if takesOnly(other, policy, t, j.OptimalAction) {
			logChance += math.Log(shareOf(supposed))
		} else {
			misfits++
		}
	}
	// There are at most telling^misfits ways to choose the states that do not fit.
	return math.Exp(logChance + misfits*math.Log(max(telling, 1)))
}

// chanceOfOptimal returns how likely a policy is to be optimal at the states that the answer lists,
// if it picks at random.
func (d *diagnoser) chanceOfOptimal() float64 {
	chance := 1.0
	for s := range d.m.States() {
		if d.isGiven(s) {
			chance *= shareOf(d.optimalAt(s))
		}
	}
	return chance
}

// takesOnlyFirstActions reports whether the policy is what argmax makes of a table of zeros.
func (d *diagnoser) takesOnlyFirstActions() bool {
	return !someState(d.m, func(s int) bool {
		first, _ := d.m.ActionRange(s)
		return d.isGiven(s) && d.Policy.At(first).Cmp(one) != 0
	})
}

func (d *diagnoser) optimalAt(s int) []bool {
	first, end := d.m.ActionRange(s)
	return d.judgement.OptimalAction[first:end]
}

// rulesOutSome reports whether one list of a state's optimal actions lacks an action of another.
func rulesOutSome(supposed, actual []bool) bool {
	for k := range min(len(supposed), len(actual)) {
		if actual[k] && !supposed[k] {
			return true
		}
	}
	return false
}

// takesOnly reports whether a policy keeps to the allowed actions at state s.
func takesOnly(m *mdp.Model, policy *rat.Vector, s int, allowed []bool) bool {
	return !anyAction(m, s, func(a int) bool { return !allowed[a] && policy.At(a).Sign() > 0 })
}

func shareOf(marks []bool) float64 {
	marked := 0.0
	for _, mark := range marks {
		if mark {
			marked++
		}
	}
	return marked / float64(len(marks))
}

// judgePolicyAgain judges a policy for another problem, wherever it reaches no gap. It may return nil.
func (d *diagnoser) judgePolicyAgain(ctx context.Context, p *mdp.Problem, policy *rat.Vector) *certify.Judgement {
	options := d.Options
	options.Partial = true
	return d.judgeAgain(ctx, p, Answer{Policy: policy}, options)
}
