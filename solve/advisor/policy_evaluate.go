package advisor

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/solve/internal/sparse"
)

// An evaluator moves the values toward those of the policy, by solving
// step - W·step = gain.
type evaluator struct {
	unmixed bool    // Krylov.Mix has failed
	order   []int32 // of the last evaluation by components: successors first
	krylov  sparse.Krylov

	// The whole chain: step - W·step = right.
	chain       sparse.System
	step, right []float64
	diagonal    []float64 // by which each row was divided
	extracted   []int32   // the policy that it is the chain of

	blocks sparse.Blocks
}

// evaluateQuickly leaves a residual near tolerance with no analysis of the chain, or
// changes nothing. It eliminates along a band, or iterates while that is fast.
func (e *evaluator) evaluateQuickly(ctx context.Context, it *policyIteration, tolerance float64) (solved bool) {
	e.extract(it)
	if e.chain.Banded() {
		solver := sparse.NewSolver(ctx, &e.chain, &e.krylov, 1)
		if solver.Direct() {
			solved = solver.Solve(ctx, e.step, e.right, tolerance)
		}
	}
	if !solved && !e.unmixed {
		solved = e.krylov.Mix(ctx, &e.chain, e.step, e.right, tolerance)
		e.unmixed = !solved
	}
	if !solved {
		solved = e.iterateWhileFast(ctx, it.Horizon(), tolerance)
	}
	if solved {
		floats.Add(it.v, e.step)
	}
	return solved
}

// iterateWhileFast runs BiCGSTAB for as long as it gains half a bit a sweep.
// It may first stall, for about log₂ of the horizon.
func (e *evaluator) iterateWhileFast(ctx context.Context, horizon, tolerance float64) (solved bool) {
	const graceBits = 6 // that it may fall behind
	stall := math.Ilogb(horizon)
	first := 0.0
	onSchedule := func(sweeps int, residual float64) bool {
		first = max(first, residual)
		return residual <= math.Ldexp(first, graceBits+(stall-sweeps)/2)
	}
	_, solved = e.krylov.Iterate(ctx, &e.chain, e.step, e.right, tolerance, onSchedule)
	return solved
}

// allocate makes room for a chain whose rows are of the mean length.
func (e *evaluator) allocate(p *Problem) {
	n := p.States()
	size := len(p.Next) * n / max(len(p.Reward), n)
	e.step = make([]float64, n)
	e.right = make([]float64, n)
	e.diagonal = make([]float64, n)
	e.chain.Leak = make([]float64, n)
	e.chain.Start = make([]int32, n+1)
	e.chain.To = make([]int32, size)
	e.chain.Weight = make([]float64, size)
}

// extract sets chain to the policy's transitions without their loops, and right to gain, scaled to match.
func (e *evaluator) extract(it *policyIteration) {
	if e.step == nil {
		e.allocate(it.Problem)
	}
	clear(e.step)
	patched := e.patch(it)
	if !patched {
		e.chain.Reset()
		for s, a := range it.policy {
			e.diagonal[s] = addRow(&e.chain, it.Problem, int32(s), a)
		}
	}
	e.extracted = append(e.extracted[:0], it.policy...)
	floats.DivTo(e.right, it.gain, e.diagonal)
}

// patch rewrites the rows whose action has changed, and reports whether each fits the old one's place.
func (e *evaluator) patch(it *policyIteration) bool {
	var row sparse.System
	for s, old := range e.extracted {
		if it.policy[s] == old {
			continue
		}
		row.Reset()
		e.diagonal[s] = addRow(&row, it.Problem, int32(s), it.policy[s])
		place := e.chain.Out(int32(s))
		if len(place) != len(row.To) {
			return false
		}
		copy(place, row.To)
		copy(e.chain.Weight[e.chain.Start[s]:], row.Weight)
		e.chain.Leak[s] = row.Leak[0]
	}
	return e.extracted != nil
}

// addRow appends the row of state s under action a, which may be -1, and returns what it was divided by.
func addRow(chain *sparse.System, p *Problem, s, a int32) (diagonal float64) {
	if a < 0 {
		return chain.EndRow(1)
	}
	for k := p.FirstNext[a]; k < p.FirstNext[a+1]; k++ {
		if t := p.Next[k]; t != s {
			chain.Add(t, p.Weight[k])
		}
	}
	return chain.EndRow(p.Leak[a])
}

// evaluateByComponents leaves a residual near tolerance, one strongly connected
// component at a time. It returns its work in multiplications.
func (e *evaluator) evaluateByComponents(ctx context.Context, it *policyIteration, tolerance float64) (work float64) {
	e.extract(it)
	work = e.blocks.Solve(ctx, &e.chain, &e.krylov, e.step, e.right, tolerance)
	e.order = e.blocks.Order
	floats.Add(it.v, e.step)
	const setup = 16 // sweeps' worth
	return work + setup*float64(len(e.chain.To)+len(e.right))
}
