package relative

import "dmdpcert/internal/graph"

// reroute sends the states that never reach the best recurrent class toward it, where they have a way.
//
// Improvement does the same a few states at a time, which along a path takes as many iterations as that is long.
// The new policy may be worse, but then improvement goes on from it, and reroute is called ever more rarely.
func (it *iteration) reroute() (changes int) {
	best := it.bestRecurrent()
	if best < 0 {
		return 0
	}
	reaches := make([]bool, it.States())
	reaches[best] = true
	queue := it.chain.Reverse().Spread(reaches)
	for k := 0; k < len(queue); k++ {
		for _, s := range it.predecessors().Out(queue[k]) {
			if reaches[s] {
				continue
			}
			a := it.likeliestInto(s, reaches)
			it.Policy[s], it.advantage[s] = it.best(int(s), a, a+1)
			reaches[s] = true
			queue = append(queue, s)
			changes++
		}
	}
	return changes
}

// bestRecurrent returns a state of the recurrent class of the largest bias, or -1 unless there are several.
func (it *iteration) bestRecurrent() int32 {
	classes := it.recurrentClasses()
	if len(classes) <= max(len(it.anchors), 1) {
		return -1
	}
	best := classes[0][0]
	for _, class := range classes {
		if it.Bias[class[0]] > it.Bias[best] {
			best = class[0]
		}
	}
	return best
}

// likeliestInto returns the action of state s that has the most weight on a set.
func (it *iteration) likeliestInto(s int32, set []bool) int32 {
	best, most := it.Policy[s], 0.0
	for a := it.FirstAction[s]; a < it.FirstAction[s+1]; a++ {
		weight := 0.0
		for e := it.FirstNext[a]; e < it.FirstNext[a+1]; e++ {
			if set[it.Next[e]] {
				weight += it.Weight[e]
			}
		}
		if weight > most {
			best, most = a, weight
		}
	}
	return best
}

// predecessors returns the graph from each state to those with an action that may lead to it.
func (it *iteration) predecessors() graph.Graph {
	if it.reversed.Start == nil {
		it.reversed = graph.Graph{Start: it.FirstNext, To: it.Next}.Merged(it.FirstAction).Reverse()
	}
	return it.reversed
}
