package graph

// Postorder returns the nodes so that each comes after its successors, but for those that
// close a cycle. It returns nil as soon as its search meets a path of more than deepest nodes.
func (g Graph) Postorder(deepest int) []int32 {
	seen := make([]bool, g.Len())
	var order []int32
	var path []frame
	for root := range int32(g.Len()) {
		if seen[root] {
			continue
		}
		seen[root] = true
		path = append(path, frame{node: root, edge: g.Start[root]})
		for len(path) > 0 {
			f := &path[len(path)-1]
			end := g.Start[f.node+1]
			for f.edge < end && seen[g.To[f.edge]] {
				f.edge++
			}
			if f.edge == end {
				order = append(order, f.node)
				path = path[:len(path)-1]
				continue
			}
			if len(path) >= deepest {
				return nil
			}
			next := g.To[f.edge]
			seen[next] = true
			path = append(path, frame{node: next, edge: g.Start[next]})
		}
	}
	return order
}
