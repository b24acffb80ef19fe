// Package sparse holds the float64 linear solvers, and the orders of elimination, that
// advisors and exact lifting share. Nothing here decides anything.
package sparse

import (
	"slices"

	"dmdpcert/internal/graph"
)

// A Matrix is a graph with a weight on each edge.
type Matrix struct {
	graph.Graph
	Weight []float64
}

// Dot returns Σ Weight[e] × x[To[e]] over the edges of node i.
func (m *Matrix) Dot(i int, x []float64) float64 {
	to := m.To[m.Start[i]:m.Start[i+1]]
	weight := m.Weight[m.Start[i]:][:len(to)]
	sum := 0.0
	for e, j := range to {
		sum += weight[e] * x[j]
	}
	return sum
}

// Banded reports whether edges to earlier nodes are short on average, so that
// elimination in the nodes' own order is worth a try.
func (m *Matrix) Banded() bool {
	const widest = 8 // mean reach back, for each edge and node
	reach := 0
	for i := range int32(m.Len()) {
		if out := m.Out(i); len(out) > 0 {
			reach += int(max(i-slices.Min(out), 0))
		}
	}
	return reach <= widest*(len(m.To)+m.Len())
}

func (m *Matrix) reset() {
	m.Start = append(m.Start[:0], 0)
	m.To = m.To[:0]
	m.Weight = m.Weight[:0]
}

// Reserve makes room for so many more edges.
func (m *Matrix) Reserve(edges int) {
	m.To = slices.Grow(m.To, edges)
	m.Weight = slices.Grow(m.Weight, edges)
}

// Add appends an edge to the row that is being written.
func (m *Matrix) Add(j int32, weight float64) {
	m.To = append(m.To, j)
	m.Weight = append(m.Weight, weight)
}

func (m *Matrix) endRow() { m.Start = append(m.Start, int32(len(m.To))) }

// A System is the left side of x - Wx = b, where W ≥ 0 has no diagonal and row i
// sums to 1 - Leak[i] < 1. The leak is kept apart because it may be far below the
// rounding error of that sum.
type System struct {
	Matrix
	Leak []float64
}

// Apply returns row i of x - Wx. It sums differences, which stay small when x is huge.
func (s *System) Apply(i int, x []float64) float64 {
	to := s.To[s.Start[i]:s.Start[i+1]]
	weight := s.Weight[s.Start[i]:][:len(to)]
	own := x[i]
	sum := s.Leak[i] * own
	for e, j := range to {
		sum += weight[e] * (own - x[j])
	}
	return sum
}

// Reset empties s and keeps its memory. A new System needs it too.
func (s *System) Reset() {
	s.reset()
	s.Leak = s.Leak[:0]
}

// EndRow ends a row whose weights and leak sum to d ≤ 1, the rest being a loop.
// It divides them by d and returns d, by which the caller must divide b.
func (s *System) EndRow(leak float64) (d float64) {
	weights := s.Weight[s.Start[len(s.Start)-1]:]
	d = leak
	for _, w := range weights {
		d += w
	}
	for e := range weights {
		weights[e] /= d
	}
	s.endRow()
	s.Leak = append(s.Leak, leak/d)
	return d
}
