package sparse

import (
	"slices"

	"dmdpcert/internal/graph"
)

// FlowOrder rearranges each component so that a node comes after its likeliest
// successor there, cycles apart. Gauss-Seidel then follows the flow in one sweep.
func (m *Matrix) FlowOrder(components graph.Graph) {
	pending := make([]bool, m.Len())
	var order []int32
	for c := range int32(components.Len()) {
		nodes := components.Out(c)
		if len(nodes) < 3 { // any order is as good
			continue
		}
		for _, i := range nodes {
			pending[i] = true
		}
		order = order[:0]
		for _, i := range nodes {
			// Follow the likeliest path from i, and list it from its end.
			first := len(order)
			for pending[i] {
				pending[i] = false
				order = append(order, i)
				i = m.heaviest(i)
			}
			slices.Reverse(order[first:])
		}
		copy(nodes, order)
	}
}

// heaviest returns the successor of i, other than i, with the largest weight.
func (m *Matrix) heaviest(i int32) int32 {
	best := i
	weight := 0.0
	for e := m.Start[i]; e < m.Start[i+1]; e++ {
		if m.To[e] != i && m.Weight[e] > weight {
			best = m.To[e]
			weight = m.Weight[e]
		}
	}
	return best
}
