package graph

// Attractor finds the least set that holds each eligible state whose usable actions all may lead
// into the set. From there every policy of usable actions may come to an eligible state that has none.
//
// It returns ranks: 0 outside the set, 1 for the states with no usable action, and for any other
// the least such that each of its usable actions has a successor of lower rank in the set.
func Attractor(m MDP, eligible func(s int) bool, usable Usable) []int32 {
	// Each state is a node of its own.
	count := make([]int32, m.States()+1)
	for i := range count {
		count[i] = int32(i)
	}
	states := count[:m.States()]
	return attract(m, states, Graph{count, states}, eligible, usable)
}

// attract is [Attractor] for nodes that are sets of states, with the actions of all their members.
func attract(m MDP, nodeOf []int32, members Graph, eligible func(node int) bool, usable Usable) []int32 {
	open := make([]int32, members.Len()) // by node: its actions with no successor in the set so far
	into, owner := predecessors(m, func(s, a int) bool { return eligible(int(nodeOf[s])) && usable(s, a) })
	for a, s := range owner {
		if s != None {
			owner[a] = nodeOf[s]
			open[nodeOf[s]]++
		}
	}
	rank := make([]int32, len(open))
	queue := make([]int32, 0, len(open))
	for node, count := range open {
		if count == 0 && eligible(node) {
			rank[node] = 1
			queue = append(queue, int32(node))
		}
	}
	for k := 0; k < len(queue); k++ {
		for _, t := range members.Out(queue[k]) {
			for _, a := range into.Out(t) {
				node := owner[a]
				if node == None {
					continue
				}
				owner[a] = None // an action counts once
				open[node]--
				if open[node] == 0 {
					rank[node] = rank[queue[k]] + 1
					queue = append(queue, node)
				}
			}
		}
	}
	return rank
}

// Every makes each state eligible for an [Attractor].
func Every(int) bool { return true }
