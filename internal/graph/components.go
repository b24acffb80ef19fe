package graph

import "slices"

// Components returns the strongly connected components as the rows of a graph.
// Each comes after all that it can reach, and lists its nodes in increasing order.
func (g Graph) Components() Graph {
	n := int32(g.Len())
	label, count := g.labelComponents(func([]int32) bool { return true })
	for i := range label {
		label[i] = n - label[i]
	}
	return Group(label, int(count))
}

// EachComponent yields the strongly connected components, each after all that it can reach. A node
// comes after its successors, but for those that close a cycle. The slice is valid until the next.
func (g Graph) EachComponent(yield func(nodes []int32) bool) { g.labelComponents(yield) }

// A frame is a node on the path of a depth-first search.
type frame struct {
	node  int32
	edge  int32 // the next one to follow
	index int32 // its number among the nodes that have no component yet
}

// labelComponents labels the components n, n-1, … as they are completed, and returns each
// node's label. It is Tarjan's algorithm with one number for each node, after Pearce:
// low is 0 at first, then the least index that the node reaches, and then its label.
// No label is below an index in use, so an edge to a completed component lowers nothing.
func (g Graph) labelComponents(yield func(nodes []int32) bool) (labels []int32, count int32) {
	n := int32(g.Len())
	low := make([]int32, n)
	var path []frame
	var open []int32 // nodes off the path whose component is not complete
	var index int32
	enter := func(i int32) {
		index++
		low[i] = index
		path = append(path, frame{i, g.Start[i], index})
	}
	label := n
	for root := range n {
		if low[root] == 0 {
			enter(root)
		}
		for len(path) > 0 {
			f := &path[len(path)-1]
			i := f.node
			end := g.Start[i+1]
			for ; f.edge < end && low[g.To[f.edge]] != 0; f.edge++ {
				low[i] = min(low[i], low[g.To[f.edge]])
			}
			if f.edge < end {
				enter(g.To[f.edge])
				continue
			}
			path = path[:len(path)-1]
			open = append(open, i)
			if low[i] < f.index {
				continue
			}
			// i reaches no earlier node, so it and the open nodes after it are a component.
			first := len(open)
			for ; first > 0 && low[open[first-1]] >= f.index; first-- {
				low[open[first-1]] = label
			}
			if !yield(open[first:]) {
				return nil, 0
			}
			open = open[:first]
			index = f.index - 1
			label--
		}
	}
	return low, n - label
}

// Closed returns those of the components of g that no edge leaves, and in which no node may end.
// In the graph of a policy, they are its recurrent classes.
func (g Graph) Closed(components Graph, mayEnd func(i int32) bool) (closed [][]int32) {
	inside := make([]bool, g.Len())
	outside := func(j int32) bool { return !inside[j] }
	leaves := func(i int32) bool { return slices.ContainsFunc(g.Out(i), outside) || mayEnd(i) }
	for c := range int32(components.Len()) {
		nodes := components.Out(c)
		for _, i := range nodes {
			inside[i] = true
		}
		if !slices.ContainsFunc(nodes, leaves) {
			closed = append(closed, nodes)
		}
		for _, i := range nodes {
			inside[i] = false
		}
	}
	return closed
}
