package sparse

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Stationary returns the stationary distribution of a strongly connected chain, whose weights
// are its probabilities. It returns nil if neither elimination nor iteration gets there.
func (m *Matrix) Stationary(ctx context.Context) []float64 {
	// Each stage may cost so many sweeps. The first ones find a node that is often visited.
	const (
		firstSweeps      = 32
		cheapElimination = 1 << 8
		moreSweeps       = 1 << 8
		dearElimination  = 1 << 15
		lastSweeps       = 1 << 14
	)
	x := slices.Repeat([]float64{1 / float64(m.Len())}, m.Len())
	m.settle(ctx, x, firstSweeps)
	for _, stage := range [][2]int{{cheapElimination, moreSweeps}, {dearElimination, lastSweeps}} {
		if found := m.eliminate(ctx, floats.MaxIdx(x), stage[0]); found != nil {
			return found
		}
		if m.settle(ctx, x, stage[1]) {
			return x
		}
	}
	return nil
}

// eliminate returns the distribution, or nil if that would cost more than so many sweeps.
func (m *Matrix) eliminate(ctx context.Context, home, sweeps int) []float64 {
	const attempts = 4
	for range attempts {
		visits := m.visits(ctx, int32(home), sweeps)
		if visits == nil {
			return nil
		}
		if sum := floats.Sum(visits); sum < math.Inf(1) {
			floats.Scale(1/sum, visits)
			return visits
		}
		home = floats.MaxIdx(visits) // it was so rare that the others overflow
	}
	return nil
}

// settle moves the distribution x along the chain, and reports whether it came to rest.
// Some of it stays behind in each sweep, so that a period does no harm.
func (m *Matrix) settle(ctx context.Context, x []float64, sweeps int) bool {
	const stays, rest = 0.25, 1e-14
	next := make([]float64, len(x))
	for ; sweeps > 0 && ctx.Err() == nil; sweeps-- {
		floats.ScaleTo(next, stays, x)
		for i := range x {
			m.scatter(i, Flush((1-stays)*x[i]), next)
		}
		moved := floats.Distance(x, next, 1)
		copy(x, next)
		if moved < rest {
			return true
		}
	}
	return false
}

// scatter adds x times row i to y.
func (m *Matrix) scatter(i int, x float64, y []float64) {
	for e := m.Start[i]; e < m.Start[i+1]; e++ {
		y[m.To[e]] += x * m.Weight[e]
	}
}

// visits returns how often each node is expected to be visited from home until the return there.
// It returns nil if elimination would cost more than so many sweeps.
func (m *Matrix) visits(ctx context.Context, home int32, sweeps int) []float64 {
	var s System
	s.Reset()
	moves := make([]float64, m.Len()) // the probability of anything but a loop
	for i := range int32(m.Len()) {
		leak := 0.0
		for e := m.Start[i]; e < m.Start[i+1]; e++ {
			if m.To[e] == home {
				leak = m.Weight[e]
			} else if m.To[e] != i {
				s.Add(m.To[e], m.Weight[e])
			}
		}
		moves[i] = s.EndRow(leak)
	}

	v := NewSolver(ctx, &s, nil, 1)
	if v.factors == nil {
		v.tryElimination(ctx, sweeps)
	}
	if v.factors == nil {
		return nil
	}
	y := v.factors.rowOfInverse(home)
	floats.Div(y, moves)
	return y
}

// rowOfInverse returns the solution of y - yW = the unit vector of node i. Like the factors,
// it takes no subtraction.
func (f *factors) rowOfInverse(i int32) []float64 {
	y := make([]float64, len(f.pivot))
	if f.order != nil {
		i = int32(slices.Index(f.order, i))
	}
	y[i] = 1
	for k := range y {
		f.upper.scatter(k, Flush(y[k]), y)
	}
	for k := len(y) - 1; k >= 0; k-- {
		y[k] = Flush(y[k] * f.pivot[k])
		f.lower.scatter(k, y[k], y)
	}
	for k, x := range slices.Clone(y[:len(f.order)]) {
		y[f.order[k]] = x
	}
	return y
}
