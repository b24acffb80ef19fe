// Package episode answers the graph questions of discount 1: where a policy can stay for
// ever, which states are doomed, and how a policy makes its way to the end.
package episode

import (
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// A graph is a set of actions that can be followed backwards.
type graph struct {
	*process.Actions
	stateOf []int32      // by slot
	into    sparse.Graph // from a state to the slots that may lead to it
}

func newGraph(set *process.Actions) *graph {
	g := &graph{Actions: set, stateOf: make([]int32, set.Len())}
	targets := make([]int32, 0, set.Transitions)
	slots := make([]int32, 0, set.Transitions)
	for s := range set.States() {
		for slot, end := set.Slots(s); slot < end; slot++ {
			g.stateOf[slot] = int32(s)
			for _, t := range g.successors(slot) {
				targets = append(targets, t)
				slots = append(slots, int32(slot))
			}
		}
	}
	g.into = sparse.Group(targets, set.States())
	for i, transition := range g.into.To {
		g.into.To[i] = slots[transition]
	}
	return g
}

func (g *graph) successors(slot int) []int32 { return g.Model.Successors(int(g.Action[slot])) }

// attract ranks the nodes in which every open slot may lead to a node of lower rank, from 1.
// The others get 0. A node is the states with one number in nodeOf, of which there are so many.
// Only nodes that are eligible can get a rank.
func (g *graph) attract(nodeOf []int32, eligible []bool, open func(slot int) bool) []int32 {
	members := sparse.Group(nodeOf, len(eligible))
	waiting := make([]bool, g.Len())
	left := make([]int32, len(eligible))
	for slot, s := range g.stateOf {
		if eligible[nodeOf[s]] && open(slot) {
			waiting[slot] = true
			left[nodeOf[s]]++
		}
	}
	rank := make([]int32, len(eligible))
	var queue []int32
	for node, count := range left {
		if eligible[node] && count == 0 {
			rank[node] = 1
			queue = append(queue, int32(node))
		}
	}
	for k := 0; k < len(queue); k++ {
		for _, t := range members.Out(queue[k]) {
			for _, slot := range g.into.Out(t) {
				if !waiting[slot] {
					continue
				}
				waiting[slot] = false
				node := nodeOf[g.stateOf[slot]]
				left[node]--
				if left[node] == 0 {
					rank[node] = rank[queue[k]] + 1
					queue = append(queue, node)
				}
			}
		}
	}
	return rank
}
