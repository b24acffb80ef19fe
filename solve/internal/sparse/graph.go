// Package sparse holds the graph algorithms and the float64 linear solvers that
// advisors and exact lifting share. Nothing here decides anything.
package sparse

import "slices"

// A Graph has the edges i → To[e] for Start[i] ≤ e < Start[i+1].
type Graph struct{ Start, To []int32 }

// Len returns the number of nodes.
func (g Graph) Len() int { return len(g.Start) - 1 }

// Out returns the successors of node i.
func (g Graph) Out(i int32) []int32 { return g.To[g.Start[i]:g.Start[i+1]] }

// Reverse returns g with every edge turned round.
func (g Graph) Reverse() Graph {
	start := shiftedStarts(g.To, g.Len())
	from := make([]int32, len(g.To))
	for i := range int32(g.Len()) {
		for _, j := range g.Out(i) {
			from[start[j+1]] = i
			start[j+1]++
		}
	}
	return Graph{start[:g.Len()+1], from}
}

// shiftedStarts prepares a counting sort of a list of so many distinct keys. start[key+1] is
// where the row of that key begins. Once the row is written, it is where the next begins.
func shiftedStarts(list []int32, keys int) (start []int32) {
	start = make([]int32, keys+2)
	for _, key := range list {
		start[key+2]++
	}
	for key := 1; key < len(start); key++ {
		start[key] += start[key-1]
	}
	return start
}

// Banded reports whether edges to earlier nodes are short on average, so that
// elimination in the nodes' own order is worth a try.
func (g Graph) Banded() bool {
	const widest = 8 // mean reach back, for each edge and node
	reach := 0
	for i := range int32(g.Len()) {
		if out := g.Out(i); len(out) > 0 {
			reach += int(max(i-slices.Min(out), 0))
		}
	}
	return reach <= widest*(len(g.To)+g.Len())
}

// Inverse returns the place of each node in an order.
func Inverse(order []int32) []int32 {
	place := make([]int32, len(order))
	for k, i := range order {
		place[i] = int32(k)
	}
	return place
}

// Spread marks every node that can be reached from a marked one.
func (g Graph) Spread(marked []bool) {
	var queue []int32
	for i, is := range marked {
		if is {
			queue = append(queue, int32(i))
		}
	}
	for k := 0; k < len(queue) && len(queue) < len(marked); k++ {
		for _, j := range g.Out(queue[k]) {
			if !marked[j] {
				marked[j] = true
				queue = append(queue, j)
			}
		}
	}
}

// Group returns the graph from each of so many keys to the places that have it, in order.
func Group(keyOf []int32, keys int) Graph {
	start := shiftedStarts(keyOf, keys)
	places := make([]int32, len(keyOf))
	for place, key := range keyOf {
		places[start[key+1]] = int32(place)
		start[key+1]++
	}
	return Graph{start[:keys+1], places}
}
