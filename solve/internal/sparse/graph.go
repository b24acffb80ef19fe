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
	start := make([]int32, g.Len()+2)
	for _, j := range g.To {
		start[j+2]++
	}
	for j := 1; j < len(start); j++ {
		start[j] += start[j-1]
	}
	from := make([]int32, len(g.To))
	for i := range int32(g.Len()) {
		for _, j := range g.Out(i) {
			from[start[j+1]] = i
			start[j+1]++
		}
	}
	return Graph{start[:g.Len()+1], from}
}

// Banded reports whether edges to earlier nodes are short on average, so that
// elimination in the nodes' own order is worth a try.
func (g Graph) Banded() bool {
	reach := 0
	for i := range int32(g.Len()) {
		if out := g.Out(i); len(out) > 0 {
			reach += int(max(i-slices.Min(out), 0))
		}
	}
	return reach <= 8*(len(g.To)+g.Len())
}

// Components returns the strongly connected components as the rows of a graph.
// Each comes after all that it can reach, and lists its nodes in increasing order.
func (g Graph) Components() Graph {
	// Tarjan's algorithm with one number for each node, after Pearce: low counts up
	// from 1 while a node is open, and down from n once it is its component.
	type frame struct{ node, edge, index int32 }
	n := int32(g.Len())
	low := make([]int32, n)
	var path []frame
	var open []int32
	index, component := int32(0), n
	enter := func(i int32) {
		index++
		low[i], path = index, append(path, frame{i, g.Start[i], index})
	}
	for root := range n {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			f := &path[len(path)-1]
			i, end := f.node, g.Start[f.node+1]
			for ; f.edge < end && low[g.To[f.edge]] != 0; f.edge++ {
				low[i] = min(low[i], low[g.To[f.edge]])
			}
			if f.edge < end {
				enter(g.To[f.edge])
				continue
			}
			if path = path[:len(path)-1]; low[i] < f.index {
				open = append(open, i)
				continue
			}
			for ; len(open) > 0 && low[open[len(open)-1]] >= f.index; open = open[:len(open)-1] {
				low[open[len(open)-1]] = component
			}
			low[i], index = component, f.index-1
			component--
		}
	}
	// Turning round the graph node → component sorts the nodes.
	start := make([]int32, n+1)
	for i := range n {
		low[i], start[i+1] = n-low[i], i+1
	}
	byComponent := Graph{start, low}.Reverse()
	byComponent.Start = byComponent.Start[:n-component+1]
	return byComponent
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
	start := make([]int32, keys+2)
	for _, key := range keyOf {
		start[key+2]++
	}
	for key := 1; key < len(start); key++ {
		start[key] += start[key-1]
	}
	places := make([]int32, len(keyOf))
	for place, key := range keyOf {
		places[start[key+1]] = int32(place)
		start[key+1]++
	}
	return Graph{start[:keys+1], places}
}
