package audit

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/audit/internal/choice"
	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A gap is a state that has actions, and that the policy leaves out.

func isGap(m *mdp.Model, policy *rat.Vector, s int) bool {
	return !m.Terminal(s) && !anyAction(m, s, func(a int) bool { return policy.At(a).Sign() != 0 })
}

func gapsOf(m *mdp.Model, policy *rat.Vector) []bool {
	return statesWhere(m, func(s int) bool { return isGap(m, policy, s) })
}

// checkShares confirms that at each state the policy's positive probabilities, if
// there are any, sum to 1. The checker refuses the negative ones.
func (a *submission) checkShares() error {
	if a.Policy == nil {
		return nil
	}
	var shares []rat.Num
	for s := range a.m.States() {
		shares = shares[:0]
		for action, end := a.m.ActionRange(s); action < end; action++ {
			if share := a.Policy.At(action); share.Sign() > 0 {
				shares = append(shares, share)
			}
		}
		if sum := rat.Sum(shares); len(shares) > 0 && sum.Cmp(one) != 0 {
			return fmt.Errorf("the policy's probabilities at state %q sum to %s, not 1", a.m.StateName(s), sum.Brief())
		}
	}
	return nil
}

// fillGaps takes the first action at each gap where any choice gives the same values.
func (a *auditor) fillGaps(ctx context.Context) error {
	a.fill(func(s int) bool { return a.doomed(s) || choice.AllSame(a.m, s) })
	if !a.hasGaps() {
		return nil
	}
	worthless := choice.Worthless(a.m)
	a.fill(func(s int) bool { return worthless[s] })
	if !a.hasGaps() {
		return nil
	}
	risky, err := a.riskyStates(ctx)
	if err != nil {
		return err
	}
	a.fill(func(s int) bool { return !risky[s] })
	return nil
}

func (a *submission) hasGaps() bool {
	return someState(a.m, func(s int) bool { return isGap(a.m, a.Policy, s) })
}

// fill takes the first action at each gap that is harmless.
func (a *submission) fill(harmless func(s int) bool) {
	for s := range a.m.States() {
		if !isGap(a.m, a.Policy, s) || !harmless(s) {
			continue
		}
		if a.filled == nil {
			a.filled = make([]bool, a.m.States())
			a.Policy = clone(a.Policy) // the caller's stays as it is
		}
		first, _ := a.m.ActionRange(s)
		a.Policy.Set(first, one)
		a.filled[s] = true
	}
}

func clone(v *rat.Vector) *rat.Vector {
	copied := rat.NewVector(v.Len())
	for i := range v.Len() {
		copied.Set(i, v.At(i))
	}
	return copied
}

// riskyStates returns the states from which some way of filling the gaps may lead
// to a suboptimal action or a losing loop. From all others, every way has the optimal value.
func (a *auditor) riskyStates(ctx context.Context) ([]bool, error) {
	// Which actions are optimal does not depend on the answer that is judged.
	j, err := a.optimum.Verdict.Judge(ctx, &certify.Audit{Values: rat.NewVector(a.m.States())})
	if err != nil {
		return nil, err
	}
	gaps := gapsOf(a.m, a.Policy)
	mayTake := func(s, action int) bool { return !a.doomed(s) && (gaps[s] || a.Policy.At(action).Sign() > 0) }
	mayErr := a.sum.mayLoopAndLose(a, mayTake)
	for s := range gaps {
		errs := func(action int) bool { return mayTake(s, action) && !j.OptimalAction[action] }
		mayErr[s] = mayErr[s] || anyAction(a.m, s, errs)
	}
	return graph.Reaching(a.m, mayErr, mayTake), nil
}

func (a *auditor) needsAChoice(s int) bool { return !a.m.Terminal(s) && !a.doomed(s) }

func (a *submission) asksForLess() bool { return a.Partial || a.FromStart }

// mustBeComplete reports whether the policy has gaps, and may not pass with any.
func (a *submission) mustBeComplete() bool {
	return !a.asksForLess() && slices.Contains(a.fates, certify.Unjudged)
}

var errNothingJudged = errors.New("the answer cannot be audited: " +
	"from each state that it lists, the policy reaches one that it leaves out, so nothing can be judged")

// checkJudged refuses an audit of a policy that would pass and say nothing about what it was asked.
func (a *auditor) checkJudged() error {
	switch {
	case a.Policy == nil:
		return nil
	case a.judgedOnlyFilled():
		return errNothingJudged
	case a.judgement.Passed && !a.Partial && a.nothingEnds():
		return errors.New("no policy has a finite value at any state, so nothing can be judged: " +
			"a process that never ends is ranked by its average reward per step, so give --average, or a discount below 1")
	}
	return a.checkStartJudged(a.judgement.Judged)
}

// nothingEnds reports whether a model has states with actions and all are doomed, for lack of a discount.
func (a *auditor) nothingEnds() bool {
	return a.m.Actions() > 0 && !a.m.MustEnd() && !someState(a.m, a.needsAChoice)
}

func (a *submission) checkStartJudged(judged []bool) error {
	if !a.FromStart {
		return nil
	}
	if a.m.Initial() == nil {
		return errNoStart
	}
	for _, start := range a.m.Initial() {
		if !judged[start.State] {
			return fmt.Errorf("from the start %q, the policy may reach a state that it leaves out: "+
				"give it an action there, or use --partial in place of --reachable", a.m.StateName(start.State))
		}
	}
	return nil
}

func (a *submission) countFilled() (n int) {
	for _, filled := range a.filled {
		if filled {
			n++
		}
	}
	return n
}

// gaps returns the states that the policy leaves out, though the choice may matter.
func (a *submission) gaps() (states []int) {
	for s, fate := range a.fates {
		if fate == certify.Unjudged && isGap(a.m, a.Policy, s) {
			states = append(states, s)
		}
	}
	return states
}

// judgedOnlyFilled reports whether gaps remain and no choice of the answer's own
// was judged. Such an audit would pass, and say nothing about the answer.
func (a *auditor) judgedOnlyFilled() bool {
	isOwn := func(s int) bool { return a.judgement.Judged[s] && !a.filled[s] && a.needsAChoice(s) }
	return a.filled != nil && slices.Contains(a.judgement.Judged, false) && !someState(a.m, isOwn)
}
