package advisor

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/solve/internal/sparse"
)

// An evaluator moves the values toward those of the policy, by solving
// step - W·step = gain.
type evaluator struct {
	unmixed bool    // Krylov.Mix has failed
	order   []int32 // of the last evaluation by components: successors first

	chain, block      sparse.System
	krylov            sparse.Krylov
	step, right, x, b []float64
	place             []int32 // by state: 1 + its row in block, or 0
}

// evaluateQuickly leaves a residual near tolerance with no analysis of the chain, or
// changes nothing. It eliminates along a band, or iterates while that gains half a bit
// a sweep. BiCGSTAB may first stall, for about log₂ of the horizon.
func (e *evaluator) evaluateQuickly(ctx context.Context, it *policyIteration, tolerance float64) (solved bool) {
	if e.extract(it); e.chain.Banded() {
		if solver := sparse.NewSolver(ctx, &e.chain, &e.krylov, 1); solver.Direct() {
			solved = solver.Solve(ctx, e.step, e.right, tolerance)
		}
	}
	if !solved && !e.unmixed {
		solved = e.krylov.Mix(ctx, &e.chain, e.step, e.right, tolerance)
		e.unmixed = !solved
	}
	if first, stall := 0.0, math.Ilogb(it.Horizon()); !solved {
		_, solved = e.krylov.Iterate(ctx, &e.chain, e.step, e.right, tolerance, func(sweeps int, residual float64) bool {
			first = max(first, residual)
			return residual <= math.Ldexp(first, 6+(stall-sweeps)/2)
		})
	}
	if solved {
		floats.Add(it.v, e.step)
	}
	return solved
}

// extract sets chain to the policy's transitions without their loops, and right to gain, scaled to match.
func (e *evaluator) extract(it *policyIteration) {
	if e.step == nil {
		n, size := it.States(), len(it.Next)*it.States()/max(len(it.Reward), it.States())
		e.step, e.chain.Leak, e.chain.Start = make([]float64, n), make([]float64, n), make([]int32, n+1)
		e.right, e.chain.To, e.chain.Weight = make([]float64, n), make([]int32, size), make([]float64, size)
	}
	clear(e.step)
	e.chain.Reset()
	for s, a := range it.policy {
		if a < 0 {
			e.chain.EndRow(1)
			continue
		}
		for k := it.FirstNext[a]; k < it.FirstNext[a+1]; k++ {
			if t := it.Next[k]; t != int32(s) {
				e.chain.Add(t, it.Weight[k])
			}
		}
		e.right[s] = it.gain[s] / e.chain.EndRow(it.Leak[a])
	}
}

// evaluateByComponents leaves a residual near tolerance, one strongly connected
// component at a time. It returns its work in multiplications.
func (e *evaluator) evaluateByComponents(ctx context.Context, it *policyIteration, tolerance float64) (work float64) {
	e.extract(it)
	gain := e.right
	components := e.chain.Components()
	e.chain.FlowOrder(components)
	if e.order = components.To; e.place == nil {
		e.place = make([]int32, len(gain))
	}
	for c := int32(0); int(c) < components.Len() && ctx.Err() == nil; c++ {
		states := components.Out(c)
		if s := states[0]; len(states) == 1 {
			e.step[s] = sparse.Flush(gain[s] + e.chain.Dot(int(s), e.step))
			continue
		}
		e.cut(states, gain)
		solver := sparse.NewSolver(ctx, &e.block, &e.krylov, 1)
		solver.Solve(ctx, e.x, e.b, tolerance)
		for i, s := range states {
			e.step[s], e.place[s] = e.x[i], 0
		}
		work += solver.Work
	}
	floats.Add(it.v, e.step)
	const setup = 16 // sweeps' worth
	return work + setup*float64(len(e.chain.To)+len(gain))
}

// cut sets block and b to the rows of these states. Their other successors are solved.
func (e *evaluator) cut(states []int32, gain []float64) {
	for i, s := range states {
		e.place[s] = int32(i + 1)
	}
	e.block.Reset()
	e.b, e.x = e.b[:0], slices.Grow(e.x[:0], len(states))[:len(states)]
	for _, s := range states {
		leak, known := e.chain.Leak[s], gain[s]
		for k := e.chain.Start[s]; k < e.chain.Start[s+1]; k++ {
			if t, weight := e.chain.To[k], e.chain.Weight[k]; e.place[t] != 0 {
				e.block.Add(e.place[t]-1, weight)
			} else {
				leak, known = leak+weight, known+weight*e.step[t]
			}
		}
		e.b = append(e.b, known/e.block.EndRow(leak))
	}
}
