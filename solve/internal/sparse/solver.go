package sparse

import (
	"context"
	"math"
	"slices"
)

// A Solver solves one system for any number of right sides, by iteration or by
// elimination, whichever turns out cheaper. It is best on one strongly connected
// component whose rows are in the order of [Matrix.FlowOrder].
type Solver struct {
	Work float64 // multiplications so far, roughly

	system  *System
	krylov  *Krylov
	repeats float64
	factors *factors
	tried   int // the sweeps that the last failed elimination had to beat
}

// NewSolver prepares for about so many calls of Solve. k is scratch.
func NewSolver(ctx context.Context, s *System, k *Krylov, repeats int) *Solver {
	v := &Solver{system: s, krylov: k, repeats: float64(repeats)}
	// Chains, rings and small systems have almost no fill as they stand.
	v.factors = s.factor(ctx, nil, func(rows int) float64 { return 20_000 + 12*float64(s.Start[rows]) })
	return v
}

// Direct reports whether the system is factored, so that Solve will not iterate.
func (v *Solver) Direct() bool { return v.factors != nil }

// Solve sets x so that x - Wx is near b: within tolerance, if it reports true.
func (v *Solver) Solve(ctx context.Context, x, b []float64, tolerance float64) bool {
	const firstBout, lastBout = 128, 1 << 15
	clear(x)
	for bout := firstBout; v.factors == nil; bout *= 4 {
		sweeps, converged := v.krylov.Iterate(ctx, v.system, x, b, tolerance, func(sweeps int, _ float64) bool { return sweeps < bout })
		v.Work += float64(sweeps) * v.sweepWork()
		if converged {
			if v.repeats > 1 {
				v.tryElimination(ctx, sweeps)
			}
			return true
		}
		if v.tryElimination(ctx, 4*bout); v.factors != nil {
			break
		}
		if ctx.Err() != nil || bout >= lastBout {
			return false
		}
		v.relax(ctx, x, b, bout/2)
	}
	v.factors.solve(x, b)
	v.Work += float64(v.factors.size())
	return true
}

func (v *Solver) sweepWork() float64 { return float64(len(v.system.To) + 3*v.system.Len()) }

// relax makes plain Gauss-Seidel sweeps, which are slow but never fail to converge.
func (v *Solver) relax(ctx context.Context, x, b []float64, sweeps int) {
	for ; sweeps > 0 && ctx.Err() == nil; sweeps-- {
		for i := range x {
			x[i] = Flush(b[i] + v.system.Dot(i, x))
		}
		v.Work += v.sweepWork()
	}
}

// tryElimination factors the system if that beats so many sweeps for each solve.
func (v *Solver) tryElimination(ctx context.Context, sweeps int) {
	if sweeps < 2*v.tried {
		return
	}
	v.tried = sweeps
	work := float64(sweeps) * v.sweepWork()
	budget := Budget{Entries: min(work, 1<<26+4*v.sweepWork(), 1<<30), Work: work * v.repeats}
	if order := v.system.MinimumDegree(ctx, budget); order != nil {
		v.factors = v.system.factor(ctx, order, func(int) float64 { return math.Inf(1) })
		v.Work += work
	}
}

// FlowOrder rearranges each component so that a node comes after its likeliest
// successor there, cycles apart. Gauss-Seidel then follows the flow in one sweep.
func (m *Matrix) FlowOrder(components Graph) {
	pending := make([]bool, m.Len())
	var order []int32
	for c := range int32(components.Len()) {
		nodes := components.Out(c)
		if len(nodes) < 3 {
			continue
		}
		for _, i := range nodes {
			pending[i] = true
		}
		order = order[:0]
		for _, i := range nodes {
			first := len(order)
			for ; pending[i]; i = m.heaviest(i) {
				pending[i], order = false, append(order, i)
			}
			slices.Reverse(order[first:])
		}
		copy(nodes, order)
	}
}

// heaviest returns the successor of i, other than i, with the largest weight.
func (m *Matrix) heaviest(i int32) int32 {
	best, weight := i, 0.0
	for e := m.Start[i]; e < m.Start[i+1]; e++ {
		if m.To[e] != i && m.Weight[e] > weight {
			best, weight = m.To[e], m.Weight[e]
		}
	}
	return best
}
