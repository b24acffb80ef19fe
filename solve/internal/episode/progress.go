package episode

import (
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// Progress returns a policy within a set that heads for the end by the fewest steps, and
// ranks that show it: a state's action may end, or has a successor of lower rank. The states
// that are done, which may be nil, count as the end and take their first action.
// A state that cannot get there has the rank process.None.
func Progress(set *process.Actions, done []bool) (policy []int, ranks []int32) {
	policy = set.FirstPolicy()
	atEnd := make([]bool, len(policy))
	for s := range policy {
		atEnd[s] = policy[s] == process.None || done != nil && done[s]
		if atEnd[s] {
			continue
		}
		ending := slices.IndexFunc(set.Of(s), func(a int32) bool { return process.MayEnd(set.Model, int(a)) })
		if ending >= 0 {
			policy[s] = int(set.Of(s)[ending])
			atEnd[s] = true
		}
	}
	action, ranks := graph.ShortestPaths(set.Model, atEnd, among(set))
	for s, a := range action {
		if a != graph.None {
			policy[s] = int(a)
		}
	}
	return policy, ranks
}

// Ends reports whether a policy surely ends, from every state.
func Ends(m process.Model, policy []int) bool { return !slices.Contains(mayEnd(m, policy), false) }

// mayEnd returns the states from which a policy has a path to the end.
func mayEnd(m process.Model, policy []int) []bool {
	ends := make([]bool, len(policy))
	for s, a := range policy {
		ends[s] = a == process.None || process.MayEnd(m, a)
	}
	graph.Chain(m, policy).Reverse().Spread(ends)
	return ends
}

// MakeEnd returns a policy within a set that surely ends, as some policy there must. It
// differs from the given one only where that never ends.
func MakeEnd(set *process.Actions, policy []int) []int {
	barred := make([]bool, set.Len())
	for s, ends := range mayEnd(set.Model, policy) {
		for slot, end := set.Slots(s); slot < end; slot++ {
			barred[slot] = ends && int(set.Action[slot]) != policy[s]
		}
	}
	ending, _ := Progress(set.Filter(func(slot int) bool { return !barred[slot] }), nil)
	return ending
}

// RestRanks returns ranks for the checker's rule rest: each action that earns 0 at a
// state that is below may end, or may lead to a state that is not below or has a lower rank.
func RestRanks(m process.Model, below []bool) []int32 {
	stays := func(_, a int) bool {
		return m.Reward(a).Sign() == 0 && !process.MayEnd(m, a) &&
			!slices.ContainsFunc(m.Successors(a), func(t int32) bool { return !below[t] })
	}
	ranks := graph.Attractor(m, func(s int) bool { return below[s] }, stays)
	for s, rank := range ranks {
		ranks[s] = max(rank-1, 0) // the commonest is then 0, which a certificate leaves out
	}
	return ranks
}
