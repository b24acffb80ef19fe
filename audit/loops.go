package audit

import (
	"cmp"
	"slices"

	"dmdpcert/certify"
)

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
