package sparse

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/kernel"
)

// negligible, times a row's leak, is a weight too small to change a float64 solution.
const negligible = 0x1p-70

// wideRow is the length from which a row drops less, so that it keeps most of its weight.
const wideRow = 32

// factors is an LU factorisation, with rows and columns in the order of elimination.
type factors struct {
	order        []int32   // nil for the system's own
	lower, upper Matrix    // negated; upper is divided by its pivots
	pivot        []float64 // inverted
	x            []float64 // scratch
}

// newFactors returns empty factors of s. They have room for a chain, which may be long. An
// order was only found if elimination is likely to succeed, and then they have room for all of s.
func newFactors(s *System, order []int32, incomplete bool) *factors {
	n := s.Len()
	room := n
	if order != nil {
		room = max(n, len(s.To)/2)
	}
	if incomplete { // most rows then keep about so many weights
		room = 12 * n
	}
	f := &factors{order: order, pivot: make([]float64, 0, n)}
	for _, m := range []*Matrix{&f.lower, &f.upper} {
		m.reset()
		m.Start = slices.Grow(m.Start, n)
		m.Reserve(room)
	}
	return f
}

// factor eliminates in the given order. It gives up, returning nil, if ctx is done
// or the first i rows take more work than allowed(i). Weights below drop count as loops.
//
// As in the method of Grassmann, Taksar and Heyman, a pivot is the sum of its row's
// leak and weights. Nothing is subtracted, so a discount near 1 loses no digits.
func (s *System) factor(ctx context.Context, order []int32, drop float64, allowed func(rows int) float64) *factors {
	n := s.Len()
	f := newFactors(s, order, drop > 0)
	place := graph.Inverse(order)
	front := NewFront(n)
	row := make([]float64, n)   // the weights of the row at hand; all 0 between rows
	leaks := make([]float64, n) // of the rows of the upper factor
	const rowOverhead = 4       // multiplications' worth, for each row that is added
	work := 0
	for i := range int32(n) {
		front.Begin(i)
		source := i
		if order != nil {
			source = order[i]
		}
		for e, j := range s.Out(source) {
			if order != nil {
				j = place[j]
			}
			front.Touch(j)
			row[j] += s.Weight[int(s.Start[source])+e]
		}
		// Substitute each earlier row k for x[k].
		leak := s.Leak[source]
		dropped := 0.0
		for k := front.Next(); k >= 0; k = front.Next() {
			if weight := row[k]; weight < drop {
				dropped += weight
			} else if weight > negligible*leak {
				f.lower.Add(k, weight)
				leak += weight * leaks[k]
				work += rowOverhead + f.addRow(row, front, k, weight)
			}
			row[k] = 0
		}
		row[i] = 0 // the loop, which the pivot accounts for
		leaks[i] = f.endRow(row, front.Upper, leak, drop, dropped)
		if float64(work) > allowed(int(i)+1) || ctx.Err() != nil {
			return nil
		}
	}
	f.x = row
	return f
}

// addRow adds weight times row k of the upper factor to row, and returns its length.
func (f *factors) addRow(row []float64, front *Front, k int32, weight float64) int {
	to := f.upper.Out(k)
	weights := f.upper.Weight[f.upper.Start[k]:][:len(to)]
	if front.Full(k) && len(to) == len(row)-int(k)-1 {
		floats.AddScaled(row[k+1:], weight, weights)
		return len(to)
	}
	for e, j := range to {
		front.Touch(j)
		row[j] += weight * weights[e]
	}
	return len(to)
}

// endRow moves the columns after the diagonal to the upper factor, but for those below drop times
// the pivot. It returns the leak divided by the pivot. dropped is the weight that the earlier columns lost.
func (f *factors) endRow(row []float64, columns []int32, leak, drop, dropped float64) float64 {
	slices.Sort(columns)
	pivot := leak
	for _, j := range columns {
		pivot += row[j]
	}
	if dropped > pivot { // as a loop it might close the row's only way out
		leak += dropped
		pivot += dropped
	}
	first := len(f.upper.To)
	least := drop * pivot / float64(max(len(columns)/wideRow, 1))
	pivot = leak
	for _, j := range columns {
		if row[j] >= least && row[j] > negligible*leak {
			f.upper.Add(j, row[j])
		}
		if row[j] >= least {
			pivot += row[j]
		}
		row[j] = 0
	}
	for e := first; e < len(f.upper.To); e++ {
		f.upper.Weight[e] /= pivot
	}
	f.lower.endRow()
	f.upper.endRow()
	f.pivot = append(f.pivot, 1/pivot)
	return leak / pivot
}

func (f *factors) size() int { return len(f.lower.To) + len(f.upper.To) + len(f.pivot) }

// solve sets x to the solution of x - Wx = b, forward through lower and back through upper.
func (f *factors) solve(x, b []float64) {
	y := x
	if f.order == nil {
		copy(y, b)
	} else {
		y = f.x
		for k, i := range f.order {
			y[k] = b[i]
		}
	}
	for k := range y {
		y[k] = Flush((y[k] + f.lower.sortedDot(k, y)) * f.pivot[k])
	}
	for k := len(y) - 1; k >= 0; k-- {
		y[k] = Flush(y[k] + f.upper.sortedDot(k, y))
	}
	for k, i := range f.order {
		x[i] = y[k]
	}
}

// sortedDot is Dot for a row in increasing order, which is faster where it is dense.
func (m *Matrix) sortedDot(i int, x []float64) float64 {
	first, end := m.Start[i], m.Start[i+1]
	const longRow = 16
	if end-first >= longRow && m.To[end-1]-m.To[first] == end-1-first {
		return kernel.Dot(m.Weight[first:end], x[m.To[first]:])
	}
	return m.Dot(i, x)
}
