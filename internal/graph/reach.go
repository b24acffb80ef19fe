package graph

import "slices"

// An MDP is a model without its numbers. The methods mean what those of mdp.Model do.
type MDP interface {
	States() int
	Actions() int
	ActionRange(s int) (first, end int)
	Successors(a int) []int32
}

// None stands for no action, and for no distance.
const None = -1

// Usable reports whether state s may take its action a. Each search asks at most once for an action.
type Usable func(s, a int) bool

// Any lets a path use every action.
func Any(s, a int) bool { return true }

// Reachable returns the states that have a path, perhaps empty, from one of sources.
func Reachable(m MDP, sources []bool, usable Usable) []bool {
	found := slices.Clone(sources)
	edges(m, marks(m, usable)).Spread(found)
	return found
}

// Reaching returns the states that have a path, perhaps empty, to one of targets.
func Reaching(m MDP, targets []bool, usable Usable) []bool {
	found := slices.Clone(targets)
	edges(m, marks(m, usable)).Reverse().Spread(found)
	return found
}

// marks returns, by action, whether it is usable.
func marks(m MDP, usable Usable) []bool {
	marked := make([]bool, m.Actions())
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			marked[a] = usable(s, a)
		}
	}
	return marked
}

// edges returns the graph from each state to the successors of its marked actions.
func edges(m MDP, marked []bool) Graph {
	size := 0
	for a, is := range marked {
		if is {
			size += len(m.Successors(a))
		}
	}
	g := Graph{Start: make([]int32, 1, m.States()+1), To: make([]int32, 0, size)}
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			if marked[a] {
				g.To = append(g.To, m.Successors(a)...)
			}
		}
		g.Start = append(g.Start, int32(len(g.To)))
	}
	return g
}

// ShortestPaths returns for each state the first action of a shortest path to one of targets, and
// the length of that path. A target has no such action, and a state with no path has neither.
func ShortestPaths(m MDP, targets []bool, usable Usable) (action, distance []int32) {
	into, owner := predecessors(m, func(s, a int) bool { return !targets[s] && usable(s, a) })
	action = slices.Repeat([]int32{None}, len(targets))
	distance = slices.Clone(action)
	queue := listed(targets)
	for _, s := range queue {
		distance[s] = 0
	}
	for k := 0; k < len(queue); k++ {
		for _, a := range into.Out(queue[k]) {
			if s := owner[a]; distance[s] == None {
				action[s] = a
				distance[s] = distance[queue[k]] + 1
				queue = append(queue, s)
			}
		}
	}
	return action, distance
}

// predecessors returns the graph from each state to the usable actions that may lead to it,
// and by action its state, or None if it is not usable.
func predecessors(m MDP, usable Usable) (into Graph, owner []int32) {
	owner = slices.Repeat([]int32{None}, m.Actions())
	sort := newCountingSort(m.States())
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			if usable(s, a) {
				owner[a] = int32(s)
				sort.count(m.Successors(a))
			}
		}
	}
	sort.allocate()
	for a, s := range owner {
		if s != None {
			sort.place(m.Successors(a), int32(a))
		}
	}
	return sort.graph(), owner
}

// Chain returns the transitions of a policy, which has an action or None for each state.
func Chain(m MDP, policy []int) Graph {
	return edges(m, marks(m, func(s, a int) bool { return policy[s] == a }))
}
