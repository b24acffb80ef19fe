package goal

import (
	"context"
	"slices"

	"dmdpcert/mdp"
)

// settleMisses says what becomes of the ways to miss the goal of --until at discount 1.
// It returns whether to minimise, which also gives a state that must miss the goal the value +∞.
func (q *question) settleMisses(ctx context.Context, goal stateSet) (minimize bool, err error) {
	otherEnds := q.noteOtherEnds(goal)
	if q.m.Minimize() {
		return true, nil
	}
	drawn, err := drawnToGoal(ctx, q.m, goal)
	if err != nil {
		return false, err
	}
	if !otherEnds && !slices.Contains(drawn, false) { // the usual case: no state has a way to miss
		return false, nil
	}
	if isChainOfCosts(q.m, goal) {
		q.notice("a Markov chain has no maximum or minimum, so the rewards are taken as costs: " +
			"the value is inf where it may miss the goal, as in PRISM and Storm")
		return true, nil
	}
	return false, q.noteMissFromStart(ctx, goal, drawn)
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

func (q *question) noteMissFromStart(ctx context.Context, goal, drawn stateSet) error {
	start := startStates(q.m)
	missed, err := canMiss(ctx, q.m, goal, drawn, start)
	if !missed {
		return err
	}
	from := "the start"
	if len(start) == q.m.States() && len(start) > 1 {
		from = "some state"
	}
	q.notice("some policy may miss the goal from %s, so PRISM and Storm would answer infinity; "+
		"here the maximum is over the policies that surely reach it", from)
	return nil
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
func startStates(m *mdp.Model) []int32 {
	var start []int32
	for _, o := range m.Initial() {
		start = append(start, int32(o.State))
	}
	if start != nil {
		return start
	}
	all := make([]int32, m.States())
	for s := range all {
		all[s] = int32(s)
		if slices.Contains(m.Labels(s), "init") {
			start = append(start, int32(s))
		}
	}
	if start != nil {
		return start
	}
	return all
}

// canMiss reports whether some policy misses the goal with positive probability from
// a state of start. That is so exactly if a path outside the goal leads to an action
// that may end, or to a state that is not drawn, from which some policy never gets there.
func canMiss(ctx context.Context, m *mdp.Model, goal, drawn stateSet, start []int32) (bool, error) {
	seen := slices.Clone(goal) // no path goes on from the goal
	queue := make([]int32, 0, m.States())
	visit := func(states []int32) {
		for _, s := range states {
			if !seen[s] {
				seen[s] = true
				queue = append(queue, s)
			}
		}
	}
	visit(start)
	for i := 0; i < len(queue); i++ {
		if i%1024 == 0 && ctx.Err() != nil {
			return false, ctx.Err()
		}
		s := int(queue[i])
		if !drawn[s] {
			return true, nil
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			if m.MayEnd(a) {
				return true, nil
			}
			visit(m.Successors(a))
		}
	}
	return false, nil
}

// drawnToGoal returns the states from which every policy gets to the goal with positive
// probability: the least set that holds the goal, and each state that has actions, all
// with a successor in the set.
func drawnToGoal(ctx context.Context, m *mdp.Model, goal stateSet) (stateSet, error) {
	first, arrivals := predecessors(m)
	drawn := slices.Clone(goal)
	queue := make([]int32, 0, m.States())
	open := make([]int32, m.States()) // the actions with no successor in the set so far
	for s := range m.States() {
		firstAction, end := m.ActionRange(s)
		open[s] = int32(end - firstAction)
		if goal[s] {
			queue = append(queue, int32(s))
		}
	}
	counted := make([]bool, m.Actions())
	for i := 0; i < len(queue); i++ {
		if i%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		t := queue[i]
		for _, from := range arrivals[first[t]:first[t+1]] {
			if drawn[from.state] || counted[from.action] {
				continue
			}
			counted[from.action] = true
			open[from.state]--
			if open[from.state] == 0 {
				drawn[from.state] = true
				queue = append(queue, from.state)
			}
		}
	}
	return drawn, nil
}

type arrival struct{ state, action int32 }

// predecessors sorts by counting: the actions that lead to t are arrivals[first[t]:first[t+1]].
func predecessors(m *mdp.Model) (first []int32, arrivals []arrival) {
	first = make([]int32, m.States()+2)
	for a := range m.Actions() {
		for _, t := range m.Successors(a) {
			first[t+2]++
		}
	}
	for t := 1; t < len(first); t++ {
		first[t] += first[t-1]
	}
	// first[t+1] is now where those of t begin, and moves to their end as they are filled in.
	arrivals = make([]arrival, m.Transitions())
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			for _, t := range m.Successors(a) {
				arrivals[first[t+1]] = arrival{int32(s), int32(a)}
				first[t+1]++
			}
		}
	}
	return first, arrivals
}
