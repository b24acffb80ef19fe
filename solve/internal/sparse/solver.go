package sparse

import (
	"context"
	"math"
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
	const (
		freeWork    = 20_000
		workPerEdge = 12
	)
	allowed := func(rows int) float64 { return freeWork + workPerEdge*float64(s.Start[rows]) }
	v.factors = s.factor(ctx, nil, 0, allowed)
	return v
}

// Direct reports whether the system is factored, so that Solve will not iterate.
func (v *Solver) Direct() bool { return v.factors != nil }

// Solve sets x so that x - Wx is near b: within tolerance, if it reports true.
func (v *Solver) Solve(ctx context.Context, x, b []float64, tolerance float64) bool {
	// Bouts of iteration, of so many sweeps, alternate with tries at elimination.
	const (
		firstBout = 128
		lastBout  = 1 << 15
		growth    = 4
	)
	clear(x)
	for bout := firstBout; v.factors == nil; bout *= growth {
		withinBout := func(sweeps int, _ float64) bool { return sweeps < bout }
		sweeps, converged := v.krylov.Iterate(ctx, v.system, x, b, tolerance, withinBout)
		v.Work += float64(sweeps) * v.sweepWork()
		if converged {
			if v.repeats > 1 {
				v.tryElimination(ctx, sweeps)
			}
			return true
		}
		v.tryElimination(ctx, growth*bout)
		if v.factors != nil {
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
	budget := v.system.budget(work, work*v.repeats)
	if order := MinimumDegree(ctx, v.system.Graph, budget); order != nil {
		v.factors = v.system.factor(ctx, order, 0, func(int) float64 { return math.Inf(1) })
		v.Work += work
	}
}

// budget allows an elimination so many entries, as far as they fit, and so much work.
func (s *System) budget(entries, work float64) Budget {
	const (
		spareEntries = 1 << 26 // of the factors, beyond a few times the system
		mostEntries  = 1 << 30 // so that an int32 counts them
	)
	size := float64(len(s.To) + 3*s.Len())
	return Budget{Entries: min(entries, spareEntries+4*size, mostEntries), Work: work}
}
