package sparse

import (
	"context"
	"slices"
)

// Blocks solves a system one strongly connected component at a time, and keeps its memory for the next.
type Blocks struct {
	Order []int32 // of the last system's nodes: successors first

	// One component: x - Wx = b.
	block System
	x, b  []float64
	place []int32 // by node: 1 + its row in block, or 0
}

// Solve sets x so that x - Wx is near b, within about tolerance. It returns its work in multiplications. k is scratch.
func (v *Blocks) Solve(ctx context.Context, s *System, k *Krylov, x, b []float64, tolerance float64) (work float64) {
	components := s.Components()
	s.FlowOrder(components)
	v.Order = components.To
	if len(v.place) < len(b) {
		v.place = make([]int32, len(b))
	}
	for c := int32(0); int(c) < components.Len() && ctx.Err() == nil; c++ {
		nodes := components.Out(c)
		if len(nodes) == 1 {
			i := nodes[0]
			x[i] = Flush(b[i] + s.Dot(int(i), x))
			continue
		}
		v.cut(s, nodes, x, b)
		solver := NewSolver(ctx, &v.block, k, 1)
		solver.Solve(ctx, v.x, v.b, tolerance)
		for row, i := range nodes {
			x[i] = v.x[row]
			v.place[i] = 0
		}
		work += solver.Work
	}
	return work
}

// cut sets the block to the rows of these nodes. Their other successors are solved.
func (v *Blocks) cut(s *System, nodes []int32, x, b []float64) {
	edges := 0
	for row, i := range nodes {
		v.place[i] = int32(row + 1)
		edges += len(s.Out(i))
	}
	v.block.Reset()
	v.block.Reserve(edges)
	v.b = v.b[:0]
	v.x = slices.Grow(v.x[:0], len(nodes))[:len(nodes)]
	for _, i := range nodes {
		leak := s.Leak[i]
		known := b[i]
		for e := s.Start[i]; e < s.Start[i+1]; e++ {
			j := s.To[e]
			weight := s.Weight[e]
			if v.place[j] != 0 {
				v.block.Add(v.place[j]-1, weight)
			} else { // what leaves the block is a leak, and earns a known value
				leak += weight
				known += weight * x[j]
			}
		}
		diagonal := v.block.EndRow(leak)
		v.b = append(v.b, known/diagonal)
	}
}
