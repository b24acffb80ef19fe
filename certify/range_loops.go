package certify

import (
	"context"
	"slices"

	"dmdpcert/mdp"
)

// checkRestBetween applies the rule rest between two problems of discount 1 that differ in their rewards.
//
// A loop whose rewards change sign may earn 0 for ever at one point between them, and at neither end. To beat the
// policy there, each of its actions must be optimal at both ends, and each of its states below 0 at one.
func checkRestBetween(ctx context.Context, low, high *optimum) error {
	m := low.m
	changesSign := func(a int) bool { return low.gain(a).Sign()*high.gain(a).Sign() < 0 }
	if m.MustEnd() || !anyAction(m, changesSign) {
		return nil
	}
	atLow, atHigh := low.workspace(ctx), high.workspace(ctx)
	rests := lasting(m, func(s, a int) bool {
		vanishes := changesSign(a) || low.gain(a).Sign() == 0 && high.gain(a).Sign() == 0
		mayBeOptimal := low.standings[a] != worse && high.standings[a] != worse
		if !vanishes || !mayBeOptimal || low.mayEnd(a) {
			return false
		}
		return low.below(atLow, s) || high.below(atHigh, s)
	})
	if a := slices.Index(rests, true); a >= 0 {
		return reject("rest", "between the inner ends, earning 0 for ever may beat the policy: this action stays among "+
			"states that may be worth less, on rewards that pass through 0").at(m, m.StateOf(a), a)
	}
	return nil
}

func anyAction(m *mdp.Model, such func(a int) bool) bool {
	for a := range m.Actions() {
		if such(a) {
			return true
		}
	}
	return false
}

// A step is an action of a state.
type step struct{ state, action int32 }

// stepsInto returns, by state, the allowed actions that may lead to it. It also tells by action which are allowed.
func stepsInto(m *mdp.Model, allows func(s, a int) bool) (into [][]step, allowed []bool) {
	into, allowed = make([][]step, m.States()), make([]bool, m.Actions())
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			allowed[a] = allows(s, a)
			if !allowed[a] {
				continue
			}
			for _, t := range m.Successors(a) {
				into[t] = append(into[t], step{int32(s), int32(a)})
			}
		}
	}
	return into, allowed
}

// lasting returns the largest set of allowed actions in which every successor has an action of the set.
func lasting(m *mdp.Model, allows func(s, a int) bool) []bool {
	into, kept := stepsInto(m, allows)
	left := make([]int32, m.States()) // actions of the set
	var emptied []int32
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			if kept[a] {
				left[s]++
			}
		}
		if left[s] == 0 {
			emptied = append(emptied, int32(s))
		}
	}
	for i := 0; i < len(emptied); i++ {
		for _, from := range into[emptied[i]] {
			if !kept[from.action] {
				continue
			}
			kept[from.action] = false
			left[from.state]--
			if left[from.state] == 0 {
				emptied = append(emptied, from.state)
			}
		}
	}
	return kept
}

// recurrent tells by state whether a policy surely returns to it.
//
// It searches backwards from the states where the policy may end, and then from each state that no search has met.
// Such a root reaches no earlier one. So the last root reaches no other, and returns to itself from all that it
// reaches: those states are a recurrent class. The same holds of each earlier root that reaches no later one.
func recurrent(m *mdp.Model, policy []int) []bool {
	into, _ := stepsInto(m, func(s, a int) bool { return a == policy[s] })
	predecessors := func(s int32) (states []int32) {
		for _, from := range into[s] {
			states = append(states, from.state)
		}
		return states
	}
	met := make([]bool, m.States())
	for s, a := range policy {
		if a == noAction || m.MayEnd(a) {
			flood(met, int32(s), predecessors)
		}
	}
	var roots []int32
	for s := range met {
		if !met[s] {
			roots = append(roots, int32(s))
			flood(met, int32(s), predecessors)
		}
	}
	leadsOn, endless := make([]bool, m.States()), make([]bool, m.States())
	for _, root := range slices.Backward(roots) {
		if !leadsOn[root] {
			flood(endless, root, func(s int32) []int32 { return m.Successors(policy[s]) })
			flood(leadsOn, root, predecessors)
		}
	}
	return endless
}

// flood marks a state, and all that it reaches through states that were not marked.
func flood(marked []bool, from int32, neighbours func(s int32) []int32) {
	for open := []int32{from}; len(open) > 0; {
		s := open[len(open)-1]
		open = open[:len(open)-1]
		if !marked[s] {
			marked[s] = true
			open = append(open, neighbours(s)...)
		}
	}
}
