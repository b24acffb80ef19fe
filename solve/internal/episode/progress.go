package episode

import (
	"slices"

	"dmdpcert/solve/internal/process"
)

// Progress returns a policy within a set that heads for the end by the fewest steps, and
// ranks that show it: a state's action may end, or has a successor of lower rank. The states
// that are done, which may be nil, count as the end and take their first action.
// A state that cannot get there has the rank process.None.
func Progress(set *process.Actions, done []bool) (policy []int, ranks []int32) {
	g := newGraph(set)
	policy = set.FirstPolicy()
	ranks = slices.Repeat([]int32{process.None}, set.States())
	queue := make([]int32, 0, set.States())
	for s := range policy {
		ending := slices.IndexFunc(set.Of(s), func(a int32) bool { return process.MayEnd(set.Model, int(a)) })
		finished := policy[s] == process.None || done != nil && done[s]
		if !finished && ending < 0 {
			continue
		}
		if !finished {
			policy[s] = int(set.Of(s)[ending])
		}
		ranks[s] = 0
		queue = append(queue, int32(s))
	}
	for k := 0; k < len(queue); k++ {
		for _, slot := range g.into.Out(queue[k]) {
			if s := g.stateOf[slot]; ranks[s] == process.None {
				policy[s] = int(set.Action[slot])
				ranks[s] = ranks[queue[k]] + 1
				queue = append(queue, s)
			}
		}
	}
	return policy, ranks
}

// Ends reports whether a policy surely ends, from every state.
func Ends(m process.Model, policy []int) bool {
	_, ranks := Progress(process.Chain(m, policy), nil)
	return !slices.Contains(ranks, process.None)
}

// MakeEnd returns a policy within a set that surely ends, as some policy there must. It
// differs from the given one only where that never ends.
func MakeEnd(set *process.Actions, policy []int) []int {
	_, ranks := Progress(process.Chain(set.Model, policy), nil)
	g := newGraph(set)
	allowed := set.Filter(func(slot int) bool {
		s := g.stateOf[slot]
		return ranks[s] == process.None || int(set.Action[slot]) == policy[s]
	})
	ending, _ := Progress(allowed, nil)
	return ending
}

// RestRanks returns ranks for the checker's rule rest: each action that earns 0 at a
// state that is below may end, or may lead to a state that is not below or has a lower rank.
func RestRanks(m process.Model, below []bool) []int32 {
	stays := func(a int) bool {
		return m.Reward(a).Sign() == 0 && !process.MayEnd(m, a) &&
			!slices.ContainsFunc(m.Successors(a), func(t int32) bool { return !below[t] })
	}
	own := make([]int32, m.States())
	for s := range own {
		own[s] = int32(s)
	}
	ranks := newGraph(process.All(m).Filter(stays)).attract(own, below, func(int) bool { return true })
	for s, rank := range ranks {
		ranks[s] = max(rank-1, 0) // the commonest is then 0, which a certificate leaves out
	}
	return ranks
}
