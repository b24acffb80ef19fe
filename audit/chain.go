package audit

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// The values of the audited policy are those of the Markov chain that it makes of the
// model. Only a policy that loses needs them.

func (a *auditor) doomed(s int) bool {
	doomed := a.optimum.Certificate.Doomed
	return doomed != nil && doomed[s]
}

// risksDoom reports whether an action may lead to a doomed state.
func (a *auditor) risksDoom(action int) bool {
	return a.optimum.Certificate.Doomed != nil &&
		slices.ContainsFunc(a.m.Successors(action), func(t int32) bool { return a.doomed(int(t)) })
}

// marked reports whether entry i is infinite.
func marked(signs []int8, i int) bool { return signs != nil && signs[i] != 0 }

// findFates asks the checker where the policy is judged, and where it has a value.
func (a *auditor) findFates(ctx context.Context) (err error) {
	if a.m.Undiscounted() || a.hasGaps() {
		a.fates, err = certify.Fates(ctx, a.certificateFor(Answer{Policy: a.Policy}))
	}
	return err
}

func (a *auditor) fate(s int) certify.Fate {
	if a.fates == nil {
		return certify.Valued
	}
	return a.fates[s]
}

// judgesAChoice reports whether the checker has anything to say about the policy, if there is one.
func (a *auditor) judgesAChoice() bool {
	for s, fate := range a.fates {
		if fate != certify.Unjudged && !a.m.Terminal(s) && !a.doomed(s) {
			return true
		}
	}
	return !slices.Contains(a.fates, certify.Unjudged)
}

// seemsToLose reports whether the optimal values show at a glance that the policy has a
// finite loss. It may miss a narrow one, which the checker then finds.
func (a *auditor) seemsToLose() bool {
	c := a.optimum.Certificate
	allowance := a.optimum.Verdict.ErrorBound.Mul(a.unit()).Mul(rat.Int(2))
	var z rat.Frac
	for s, best := range c.Policy {
		if a.fate(s) == certify.Resting && c.Values.At(s).Sign() != 0 {
			return true
		}
		for action, end := a.m.ActionRange(s); action < end && a.fate(s) == certify.Valued; action++ {
			if action == best || a.Policy.At(action).Sign() <= 0 {
				continue
			}
			if a.scaledQ(&z, action).Sub(c.Values.At(s)).Abs().Cmp(allowance) > 0 {
				return true
			}
		}
	}
	return false
}

func (a *auditor) solveChain(ctx context.Context, options solve.Options) (err error) {
	if a.chain == nil {
		a.chain, err = follow(ctx, a.m, a.Policy, a.fates)
		if err != nil {
			return err
		}
	}
	return improve(ctx, a.chain, &a.followed, options)
}

// chainErrors returns [certify.Audit.PolicyErrors]. The classes of a chain have equal
// equations, so the error that holds for a leader holds for every state of its class.
func (a *auditor) chainErrors() *rat.Vector {
	if !a.m.Undiscounted() || a.followed.Verdict.Exact {
		return nil
	}
	c := a.followed.Certificate
	byClass := make([]rat.Num, 1+slices.Max(c.Classes))
	for i, leader := range c.Leaders {
		byClass[c.Classes[leader]] = c.Errors.At(i)
	}
	errors := rat.NewVector(len(c.Classes))
	for s, class := range c.Classes {
		errors.Set(s, byClass[class])
	}
	return errors
}

// A Loop is a set of states that the policy never leaves once it is there, at a loss.
type Loop struct {
	// Actions are those that the policy takes there, from the loop's first state on
	// in the order in which it reaches them.
	Actions []int
	// Lost is the size of the optimal value, which is the same at all its states.
	// The policy earns nothing there.
	Lost certify.Interval
	// Infinite says that the policy has no value there, as its rewards go on for ever or
	// the model must end. Lost is then left at 0.
	Infinite bool
}

// findLoops returns the losing loops, the worst first.
func (a *auditor) findLoops() []Loop {
	var loops []Loop
	unlisted := slices.Clone(a.judgement.OnLoop)
	for s := range unlisted {
		if !unlisted[s] {
			continue
		}
		loop := Loop{Actions: a.walk(s, unlisted), Infinite: a.fate(s) == certify.Valueless}
		if !loop.Infinite {
			worth := a.certificate.Value(s).Abs()
			doubt, _ := a.optimum.Verdict.ErrorAt(s)
			loop.Lost = certify.Interval{Lo: worth.Sub(doubt), Hi: worth.Add(doubt)}
		}
		loops = append(loops, loop)
	}
	rank := func(l Loop) int {
		if l.Infinite {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(loops, func(x, y Loop) int { return cmp.Or(rank(x)-rank(y), y.Lost.Hi.Cmp(x.Lost.Hi)) })
	return loops
}

// walk returns the actions that the policy takes from state s on, and strikes their states off.
func (a *auditor) walk(s int, unlisted []bool) (actions []int) {
	unlisted[s] = false
	for states := []int{s}; len(states) > 0; states = states[1:] {
		for action, end := a.m.ActionRange(states[0]); action < end; action++ {
			if a.Policy.At(action).Sign() == 0 {
				continue
			}
			actions = append(actions, action)
			for _, t := range a.m.Successors(action) {
				if unlisted[t] {
					unlisted[t] = false
					states = append(states, int(t))
				}
			}
		}
	}
	return actions
}
