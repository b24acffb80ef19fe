package audit

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/audit/internal/bellman"
	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// The diagnoses of this file read the model or the answer again, in another way.
// That is dear, so each first rules out what it can.

// readAs returns what [Options.ReadAs] does, or a nil problem if that fails.
func (d *diagnoser) readAs(ctx context.Context, cause Cause, rows mdp.Rows) (p *mdp.Problem, answer Answer) {
	var m *mdp.Model
	var err error
	switch {
	case ctx.Err() != nil:
	case d.ReadAs != nil:
		p, answer, err = d.ReadAs(ctx, cause, rows)
	case cause == RowTreatment && d.Reread != nil:
		m, err = d.Reread(ctx, rows)
	case cause != RowTreatment && d.Suppose != nil:
		m, answer, err = d.Suppose(ctx, cause)
	}
	p = cmp.Or(p, m.Problem())
	if err != nil || p.Model().States() <= 0 {
		return nil, Answer{}
	}
	return p, answer
}

func (discounted) tryRows(ctx context.Context, d *diagnoser) bool {
	for _, rows := range []mdp.Rows{mdp.Keep, mdp.Rescale, mdp.Snap} {
		p, _ := d.readAs(ctx, RowTreatment, rows)
		m := p.Model()
		if m.States() != d.m.States() || m.Actions() != d.m.Actions() {
			continue
		}
		if rows == mdp.Keep && !d.rowsMayMatter(ctx, m) {
			return false
		}
		if m == d.m {
			continue
		}
		after := d.judgeAgain(ctx, p, d.Answer, d.Options)
		const why = "some rows do not sum to 1, and the solver may treat them in that way"
		switch {
		case after == nil:
		case d.mistaken() && after.Policy.Suboptimal == 0:
			d.add(RowTreatment, "the loss disappears under --rows %s: %s", rows, why)
			return true
		case !d.findings.Passed && after.Passed:
			d.add(RowTreatment, "the audit passes under --rows %s: %s", rows, why)
			return true
		}
	}
	return false
}

// rowsMayMatter reports whether the rows of the model as it is written miss 1 by enough
// to account for the findings. Moving each row by δ moves any policy's values by at
// most about δ (|r| + |v|) / (1 - β), where |v| ≤ |r| / (1 - β).
func (d *diagnoser) rowsMayMatter(ctx context.Context, written *mdp.Model) bool {
	floats := d.floats
	if written != d.m {
		var err error
		floats, err = bellman.NewModel(ctx, written, d.scale)
		if err != nil {
			return false
		}
	}
	horizon := 1 / one.Sub(d.m.Beta()).Float64()
	reach := 8 * floats.Defect() * floats.LargestReward() * horizon * horizon
	beyondReach := func(x rat.Num) bool { return d.scale.Float(x) > reach }

	if d.mistaken() && !beyondReach(d.findings.Policy.MaxLoss.Lo) {
		return true
	}
	return !d.findings.Passed && !slices.ContainsFunc(figures(d.findings), func(i *certify.Interval) bool {
		return beyondReach(i.Lo.Sub(*d.Tolerance))
	})
}

// judgeAgain returns the judgement of an answer to another problem, or nil.
func (d *diagnoser) judgeAgain(ctx context.Context, p *mdp.Problem, answer Answer, options Options) *certify.Judgement {
	options.Progress = nil
	options.FewDigits = true
	options.ExpectGreedy = false
	other, err := newAuditor(p, answer, options)
	if err != nil {
		return nil
	}
	if other.m == d.m {
		other.optimum = d.optimum
	}
	if other.refine(ctx) != nil {
		return nil
	}
	return other.judgement
}

// suppose reads again, and reports whether that gives the parts of the audited answer.
func (d *diagnoser) suppose(ctx context.Context, cause Cause) (*mdp.Problem, Answer, bool) {
	p, answer := d.readAs(ctx, cause, "")
	return p, answer, p != nil && answer.fits(p.Model()) && answer.parts() == d.parts()
}

// tryTerminated looks whether the answer is right if the outcomes that are marked as
// terminated go on. If this model lets them go on, it looks at the reverse.
func (d *diagnoser) tryTerminated(ctx context.Context) bool {
	stops := statesWhere(d.m, func(s int) bool {
		return anyAction(d.m, s, func(a int) bool { return d.m.Stop(a).Sign() > 0 })
	})
	modelStops := slices.Contains(stops, true)
	if d.findings.Passed || modelStops && !d.holdsWhereNothingStops(stops) {
		return false
	}
	p, answer, ok := d.suppose(ctx, Terminated)
	if !ok || !d.isRightFor(ctx, p, answer) {
		return false
	}
	if modelStops {
		d.add(Terminated, "the answer fits a model that goes on after an outcome marked as terminated: "+
			"the solver ignores that mark; add --ignore-terminated if that is meant")
	} else {
		d.add(Terminated, "the answer fits a model that stops at an outcome marked as terminated: "+
			"leave out --ignore-terminated")
	}
	return true
}

// holdsWhereNothingStops tests the equations that both readings of the mark share.
func (d *diagnoser) holdsWhereNothingStops(stops []bool) bool {
	for _, c := range d.failedNumbers() {
		equations := c.equations(d.floats, d.m.Minimize())
		equations.Skip = func(s int) bool { return stops[s] }
		if equations.Residual(d.m.Discount().Float64()) > 2*c.leftover {
			return false
		}
	}
	return true
}

// isRightFor reports whether the numbers that failed match the optimum of p. If
// only the policy failed, that must point to p.
func (d *diagnoser) isRightFor(ctx context.Context, p *mdp.Problem, answer Answer) bool {
	if d.values == nil && d.q == nil {
		return d.policy != nil && d.policyPointsTo(ctx, p, answer.Policy)
	}
	m := p.Model()
	floats, err := bellman.NewModel(ctx, m, d.scale)
	if err != nil {
		return false
	}
	v := variant{floats, m.Discount(), m.Minimize()}
	if d.values != nil && !d.solves(ctx, d.values.with(d.valuesOf(answer)), v) {
		return false
	}
	return d.q == nil || d.solves(ctx, d.q.with(d.qOf(answer)), v)
}

// policyPointsTo reports whether the policy, as read for p, passes for p, and not by chance.
func (d *diagnoser) policyPointsTo(ctx context.Context, p *mdp.Problem, policy *rat.Vector) bool {
	j := d.judgePolicyAgain(ctx, p, policy)
	if j == nil || !j.Passed || j.Policy.Unjudged > d.findings.Policy.Unjudged {
		return false
	}
	return d.chanceUnder(p.Model(), policy, j) <= seldom
}

// tryTransposed looks whether a square table is right the other way round.
func (d *diagnoser) tryTransposed(ctx context.Context) bool {
	isSquare := false
	for s := range d.m.States() {
		first, end := d.m.ActionRange(s)
		isSquare = isSquare || end-first == d.m.States()
	}
	if !isSquare || d.q == nil && d.policy == nil {
		return false
	}
	p, answer, ok := d.suppose(ctx, Transposed)
	if !ok || p.Model() != d.m {
		return false
	}
	if d.q != nil && !d.q.with(d.qOf(answer)).matches(d.q.truth) {
		return false
	}
	if d.policy != nil && !d.isOptimal(ctx, answer.Policy) {
		return false
	}
	if d.q == nil && d.chanceOfOptimal() > seldomForAReading {
		return false
	}
	d.add(Transposed, "the table fits the other way round, with a row for each action: "+
		"add --answer-axes as if it was saved so")
	return true
}

// isOptimal reports whether a policy is optimal, and acts wherever
// the audited one does.
func (d *diagnoser) isOptimal(ctx context.Context, policy *rat.Vector) bool {
	fallsShort := func(s int) bool {
		return d.isGiven(s) && isGap(d.m, policy, s) || !takesOnly(d.m, policy, s, d.judgement.OptimalAction)
	}
	return !someState(d.m, fallsShort) && d.sum.losesNothing(ctx, d, policy)
}

// isGiven reports whether the answer itself chose an action at state s.
func (d *diagnoser) isGiven(s int) bool {
	return !d.m.Terminal(s) && !isGap(d.m, d.Policy, s) && !holdsAt(d.filled, s)
}

// tryActionsFromOne looks whether the policy is optimal if it counts its actions from 1.
func (d *diagnoser) tryActionsFromOne(ctx context.Context) {
	if d.chanceOfOptimal() > seldomForAReading {
		return
	}
	policy, ok := d.movedBack()
	if ok && (d.ReadAs != nil || d.Suppose != nil) { // the file may have names, which do not move
		p, answer, read := d.suppose(ctx, ActionsFromOne)
		policy = answer.Policy
		ok = read && p.Model() == d.m
	}
	if ok && d.isOptimal(ctx, policy) {
		d.add(ActionsFromOne, "the policy is optimal if its actions are counted from 1: "+
			"add --actions-from 1 if the solver counts so")
	}
}

// movedBack returns the policy with each action one place earlier, unless it takes a first action.
func (d *diagnoser) movedBack() (*rat.Vector, bool) {
	moved := rat.NewVector(d.m.Actions())
	for s := range d.m.States() {
		if !d.isGiven(s) {
			continue
		}
		first, end := d.m.ActionRange(s)
		if d.Policy.At(first).Sign() > 0 {
			return nil, false
		}
		for a := first + 1; a < end; a++ {
			moved.Set(a-1, d.Policy.At(a))
		}
	}
	return moved, true
}
