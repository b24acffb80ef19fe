package certify

import "context"

// A marking claims that under an optimal policy some event may happen from the marked states, and never does from the
// others. Only the possible transitions matter. If the objective seeks the event, one action must show it at a marked
// state, and every action must rule it out at another. If the objective avoids it, the two change places.
type marking struct {
	valuation
	name   string // of the rule
	event  string // in words, as a verb
	marked []bool // nil if no state is
	ranks  []int
	sought bool

	// causes reports whether the event may happen with action a itself, which may be noAction. nil if it never does.
	causes func(a int) bool
	// traps reports whether it counts as the event to take such actions for ever. nil if it never does.
	traps func(s, a int) bool
	// othersEnd asks that the episode surely ends from the states that are not marked.
	othersEnd bool
}

func (k *marking) check(ctx context.Context) error { return k.each(ctx, k.checkState) }

func (k *marking) isMarked(s int) bool { return k.marked != nil && k.marked[s] }

func (k *marking) checkState(w *workspace, s int) error {
	oneServes := k.isMarked(s) == k.sought
	if k.m.Terminal(s) && k.shows(s, noAction) {
		return nil
	}
	for a := range w.actions(s) {
		shown := k.shows(s, a)
		if shown && oneServes {
			return nil
		}
		if !shown && !oneServes {
			return k.fault(s).at(k.m, s, a)
		}
	}
	if oneServes || k.m.Terminal(s) {
		return k.fault(s).in(k.m, s)
	}
	return nil
}

func (k *marking) fault(s int) *Rejection {
	if k.isMarked(s) {
		return reject(k.name, "it is marked, and the ranks do not show that an episode from there may %s", k.event)
	}
	return reject(k.name, "it is not marked, and the ranks leave open that an episode from there may %s", k.event)
}

// shows reports whether action a bears out the mark of state s, or its lack of one.
func (k *marking) shows(s, a int) bool {
	if k.isMarked(s) {
		return k.leadsOn(s, a)
	}
	return k.rulesOut(s, a)
}

// leadsOn reports whether action a of the marked state s may cause the event, may go down to a marked
// state of lower rank, or is trapped in its rank.
func (k *marking) leadsOn(s, a int) bool {
	own := rank(k.ranks, s)
	lower := func(t int) bool { return k.isMarked(t) && rank(k.ranks, t) < own }
	outside := func(t int) bool { return !k.isMarked(t) || rank(k.ranks, t) != own }
	switch {
	case k.mayCause(a) || k.leadsTo(a, lower):
		return true
	case k.mayEnd(a) || k.leadsTo(a, outside):
		return false
	}
	return k.traps != nil && k.traps(s, a)
}

// rulesOut reports whether action a of state s, which is not marked, keeps clear of the event and of the marked states.
func (k *marking) rulesOut(s, a int) bool {
	if k.mayCause(a) || k.leadsTo(a, k.isMarked) {
		return false
	}
	lower := func(t int) bool { return rank(k.ranks, t) < rank(k.ranks, s) }
	return !k.othersEnd || k.leadsTo(a, lower) || k.mayEnd(a)
}

func (k *marking) mayCause(a int) bool { return k.causes != nil && k.causes(a) }

func anyLoop(s, a int) bool { return true }
