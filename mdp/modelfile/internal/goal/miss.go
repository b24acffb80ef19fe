package goal

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
)

// settleMisses says what becomes of the ways to miss the goal of --until at discount 1.
// It returns whether to minimise, which also gives a state that must miss the goal the value +∞.
func (q *question) settleMisses(ctx context.Context, goal stateSet) (minimize bool, err error) {
	otherEnds := q.noteOtherEnds(goal)
	if q.m.Minimize() {
		return true, nil
	}
	drawn := drawnToGoal(q.m, goal)
	if err := ctx.Err(); err != nil {
		return false, err
	}
	if !otherEnds && !slices.Contains(drawn, 0) { // the usual case: no state has a way to miss
		return false, nil
	}
	if isChainOfCosts(q.m, goal) {
		q.notice("a Markov chain has no maximum or minimum, so the rewards are taken as costs: " +
			"the value is inf where it may miss the goal, as in PRISM and Storm")
		return true, nil
	}
	q.noteMissFromStart(goal, drawn)
	return false, ctx.Err()
}

// isChainOfCosts reports whether no state outside the goal has a choice, or a negative reward.
func isChainOfCosts(m *mdp.Model, goal stateSet) bool {
	for s := range m.States() {
		first, end := m.ActionRange(s)
		if goal[s] || first == end {
			continue
		}
		if end-first > 1 || m.Reward(first).Sign() < 0 {
			return false
		}
	}
	return true
}

func (q *question) noteMissFromStart(goal stateSet, drawn []int32) {
	start := startStates(q.m)
	if !canMiss(q.m, goal, drawn, start) {
		return
	}
	from := "the start"
	if !slices.Contains(start, false) && len(start) > 1 {
		from = "some state"
	}
	q.notice("some policy may miss the goal from %s, so PRISM and Storm would answer infinity; "+
		"here the maximum is over the policies that surely reach it", from)
}

// noteOtherEnds reports whether an episode can end outside the goal, and then gives a notice.
func (q *question) noteOtherEnds(goal stateSet) bool {
	m := q.m
	count, first := 0, 0
	for s := range m.States() {
		if goal[s] || !m.Terminal(s) && !hasAction(m, s, m.MayEnd) {
			continue
		}
		if count == 0 {
			first = s
		}
		count++
	}
	if count > 0 {
		q.notice("an end outside the goal misses it, so each terminal state there, and each action that may end, "+
			"became a loop (states: %d, the first being %q)", count, m.StateName(first))
	}
	return count > 0
}

func hasAction(m *mdp.Model, s int, test func(a int) bool) bool {
	for a, end := m.ActionRange(s); a < end; a++ {
		if test(a) {
			return true
		}
	}
	return false
}

// startStates returns the states of the start distribution, or else those with the
// label "init", or else all.
func startStates(m *mdp.Model) stateSet {
	start := make(stateSet, m.States())
	for _, o := range m.Initial() {
		start[o.State] = true
	}
	if len(m.Initial()) > 0 {
		return start
	}
	for s := range start {
		start[s] = slices.Contains(m.Labels(s), "init")
	}
	if slices.Contains(start, true) {
		return start
	}
	return slices.Repeat(stateSet{true}, len(start))
}

// canMiss reports whether some policy misses the goal with positive probability from
// a state of start. That is so exactly if a path outside the goal leads to an action
// that may end, or to a state that is not drawn, from which some policy never gets there.
func canMiss(m *mdp.Model, goal stateSet, drawn []int32, start stateSet) bool {
	for s, reached := range graph.Reachable(m, start, goal.outside) {
		if !reached || goal[s] {
			continue
		}
		if drawn[s] == 0 || hasAction(m, s, m.MayEnd) {
			return true
		}
	}
	return false
}

// drawnToGoal returns the ranks of the goal's attractor. They are positive at the states
// from which every policy gets to the goal with positive probability.
func drawnToGoal(m *mdp.Model, goal stateSet) []int32 {
	return graph.Attractor(m, func(s int) bool { return goal[s] || !m.Terminal(s) }, goal.outside)
}

// outside lets no path go on from a state of the set.
func (set stateSet) outside(s, _ int) bool { return !set[s] }
