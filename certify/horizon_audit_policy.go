package certify

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
)

// reached returns the states that the policy may reach from the start, by stage. At
// a state that it leaves out, it may take any action.
func (sigma auditedPolicy) reached(ctx context.Context) ([][]bool, error) {
	var r Rule
	var fault error
	stage := -1
	reached, err := induction.Reached(ctx, sigma.problem, func(actions []int, t, s int) []int {
		if t != stage && fault == nil {
			stage = t
			r, fault = sigma.at(t)
		}
		if fault != nil {
			return actions
		}
		return r.appendPossible(actions, sigma.problem.Stage(t), s)
	})
	return reached, cmp.Or(fault, err)
}

// appendPossible is appendTaken, with all the actions of a state that is left out.
func (r Rule) appendPossible(actions []int, m *mdp.Model, s int) []int {
	if taken := r.appendTaken(actions, m, s); len(taken) > len(actions) {
		return taken
	}
	return induction.AppendActions(actions, m, s)
}

// judgePolicy takes the policy one stage back, and judges it wherever it meets no gap from there on.
func (j *stagedJudge) judgePolicy(st *induction.Stage) error {
	r, err := j.sigma.at(st.Index)
	if err != nil {
		return err
	}
	isLeftOut := j.findGaps(st, r)
	if err := follow(st, r, isLeftOut); err != nil {
		return err
	}
	for s := range isLeftOut {
		isWanted := within(j.policyScope, st.Index, s)
		if !isWanted || j.mayMeetGap[s] {
			j.unjudged++
			j.incomplete = j.incomplete || isWanted
			continue
		}
		if !isLeftOut[s] && !st.Model.Terminal(s) {
			j.judgedChoices++
		}
		if err := j.judgeState(st, r, s); err != nil {
			return err
		}
	}
	startMeetsGap := func(start mdp.Outcome) bool { return j.mayMeetGap[start.State] }
	if starts := j.Model.Initial(); st.Index == 0 && starts != nil && !slices.ContainsFunc(starts, startMeetsGap) {
		loss := atStart(j.Model, st.Loss)
		j.initialLoss = new(around(loss.Center.Abs(), loss.Radius))
	}
	return nil
}

// findGaps takes mayMeetGap one stage back, and returns the states that the rule leaves out. Such a
// state is a gap, unless it has one action, or all its actions are optimal and lose nothing afterwards.
// It comes before [follow], so [induction.Stage.Lossless] is still that of the stage after.
func (j *stagedJudge) findGaps(st *induction.Stage, r Rule) (isLeftOut []bool) {
	m, later := st.Model, j.mayMeetGap
	hasLaterGaps := slices.Contains(later, true)
	meetsGap := func(a int) bool {
		return hasLaterGaps && slices.ContainsFunc(m.Successors(a), func(t int32) bool { return later[t] })
	}
	loses := func(t int32) bool { return !st.Lossless(int(t)) }
	mayLose := func(a int) bool { return !st.IsBest(m.StateOf(a), a) || slices.ContainsFunc(m.Successors(a), loses) }

	isLeftOut = make([]bool, m.States())
	j.mayMeetGap = make([]bool, m.States())
	var actions []int
	for s := range isLeftOut {
		actions = r.appendTaken(actions[:0], m, s)
		isLeftOut[s] = len(actions) == 0 && !m.Terminal(s)
		if isLeftOut[s] {
			actions = induction.AppendActions(actions, m, s)
		}
		isGap := isLeftOut[s] && len(actions) > 1 && slices.ContainsFunc(actions, mayLose)
		j.mayMeetGap[s] = isGap || slices.ContainsFunc(actions, meetsGap)
		switch {
		case !isLeftOut[s] || !within(j.policyScope, st.Index, s):
		case !isGap:
			j.filled++
		case j.firstGap.State < 0 || j.firstGap.Stage > st.Index:
			j.firstGap = Place{Stage: st.Index, State: s}
			fallthrough
		default:
			j.gaps++
		}
	}
	return isLeftOut
}

// follow takes the policy's values one stage back. A state that is left out takes its first action.
func follow(st *induction.Stage, r Rule, isLeftOut []bool) error {
	m := st.Model
	if r.Shares == nil {
		actions := slices.Clone(r.Actions)
		for s := range actions {
			if isLeftOut[s] {
				actions[s], _ = m.ActionRange(s)
			}
		}
		return st.Follow(actions)
	}
	shares, _ := r.sharesIn(m, m) // a copy, in which no name can be missing
	for s := range isLeftOut {
		if first, _ := m.ActionRange(s); isLeftOut[s] {
			shares.Set(first, one)
		}
	}
	return st.Mix(shares)
}

// judgeState counts a suboptimal action, and bounds the loss v*_t(s) - u_t(s).
func (j *stagedJudge) judgeState(st *induction.Stage, r Rule, s int) error {
	if st.Lossless(s) {
		return nil
	}
	var room [1]int
	if slices.ContainsFunc(r.appendTaken(room[:0], st.Model, s), func(a int) bool { return !st.IsBest(s, a) }) {
		j.suboptimal++
		if j.onMistake != nil {
			j.onMistake(st, r, s)
		}
	}
	loss := st.Loss(s)
	d := deviation{miss: loss.Center.Abs(), missDoubt: loss.Radius, wrong: true}
	if j.Audit.Relative {
		truth := st.Optimum(s)
		d.size, d.sizeDoubt = truth.Center.Abs(), truth.Radius
	}
	return j.loss.include(d, j.Audit.Relative, func() Place { return placeOfPolicy(st, s) })
}

func placeOfPolicy(st *induction.Stage, s int) Place {
	own, best := st.Followed(s), st.Optimum(s)
	return Place{st.Index, s, own.Center, best.Center, own.Radius.Add(best.Radius)}
}
