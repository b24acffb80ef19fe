package sparse

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
)

// Incomplete is an LU factorisation of each strongly connected component of a system, without its small
// weights. What is dropped stays put, so the rows keep their sums. It serves as a preconditioner.
type Incomplete struct {
	blocks graph.Graph // the components, in the order of elimination
	outer  Matrix      // the edges to earlier components, by place in that order
	inner  *factors
	y      []float64 // scratch
}

// Incomplete drops the weights below drop. With reorder it looks for an order of little fill, which
// pays only if little is dropped. It returns nil if that takes more than work multiplications, or if ctx is done.
func (s *System) Incomplete(ctx context.Context, drop float64, reorder bool, work float64) *Incomplete {
	f := &Incomplete{blocks: s.Components(), y: make([]float64, s.Len())}
	if reorder && !f.reorder(ctx, s, work) {
		return nil
	}
	// Rows may differ in cost, but most tries that will fail show it early.
	allowed := func(rows int) float64 { return work * min(1, 1.0/16+2*float64(rows)/float64(s.Len())) }
	f.inner = f.split(s).factor(ctx, nil, drop, allowed)
	if f.inner == nil {
		return nil
	}
	return f
}

// reorder sorts each block by minimum degree, and reports whether the factors are likely to fit.
func (f *Incomplete) reorder(ctx context.Context, s *System, work float64) bool {
	order := MinimumDegree(ctx, s.Graph, s.budget(work, work))
	if order == nil {
		return false
	}
	place := graph.Inverse(order)
	for block := range int32(f.blocks.Len()) {
		slices.SortFunc(f.blocks.Out(block), func(i, j int32) int { return int(place[i] - place[j]) })
	}
	return true
}

// split sets outer, and returns the system of the other edges, in which those count as leaks.
func (f *Incomplete) split(s *System) *System {
	place := graph.Inverse(f.blocks.To)
	inner := new(System)
	inner.Reset()
	inner.Reserve(len(s.To))
	f.outer.reset()
	f.outer.Start = slices.Grow(f.outer.Start, s.Len())
	inner.Start = slices.Grow(inner.Start, s.Len())
	inner.Leak = slices.Grow(inner.Leak, s.Len())
	for block := range int32(f.blocks.Len()) {
		for _, i := range f.blocks.Out(block) {
			leak := s.Leak[i]
			for e := s.Start[i]; e < s.Start[i+1]; e++ {
				if j := place[s.To[e]]; j >= f.blocks.Start[block] {
					inner.Add(j, s.Weight[e])
				} else {
					f.outer.Add(j, s.Weight[e])
					leak += s.Weight[e]
				}
			}
			f.outer.endRow()
			inner.endRow()
			inner.Leak = append(inner.Leak, leak)
		}
	}
	return inner
}

// Order returns the rows so that each component comes after those that it leads to.
func (f *Incomplete) Order() []int32 { return f.blocks.To }

// Size returns the work of [Incomplete.Solve].
func (f *Incomplete) Size() int { return f.inner.size() + len(f.outer.To) }

// Solve replaces b by an x for which x - Wx is near b.
func (f *Incomplete) Solve(b []float64) {
	for block := range f.blocks.Len() {
		first, end := int(f.blocks.Start[block]), int(f.blocks.Start[block+1])
		f.forward(b, first, end)
		f.backward(b, first, end)
	}
}

// forward and backward each add the nearest row's term last, since that is the one which they must wait for.
func (f *Incomplete) forward(b []float64, first, end int) {
	y, order, lower := f.y, f.blocks.To, &f.inner.lower
	to := lower.To
	weight := lower.Weight[:len(to)]
	isFed := f.outer.Start[first] < f.outer.Start[end]
	e := int(lower.Start[first])
	for k := first; k < end; k++ {
		sum := b[order[k]] + flushOffset // as in Flush
		if isFed {
			sum += f.outer.Dot(k, y)
		}
		for last := int(lower.Start[k+1]); e < last; e++ {
			sum += weight[e] * y[to[e]]
		}
		y[k] = (sum - flushOffset) * f.inner.pivot[k]
	}
}

func (f *Incomplete) backward(x []float64, first, end int) {
	y, order, upper := f.y, f.blocks.To, &f.inner.upper
	to := upper.To
	weight := upper.Weight[:len(to)]
	e := int(upper.Start[end]) - 1
	for k := end - 1; k >= first; k-- {
		sum := y[k] + flushOffset
		for last := int(upper.Start[k]); e >= last; e-- {
			sum += weight[e] * y[to[e]]
		}
		sum -= flushOffset
		y[k] = sum
		x[order[k]] = sum
	}
}
