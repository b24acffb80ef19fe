package advisor

import (
	"context"
	"math"
	"slices"

	"dmdpcert/internal/sparse"
)

// An evaluator moves the values toward those of the policy, by solving
// step - W·step = gain.
type evaluator struct {
	// tangled is set once iteration on the whole chain has proved slow. From then
	// on it pays to find the components and a good order.
	tangled bool
	order   []int32 // of the last tangled evaluation: successors first

	chain, block sparse.System
	krylov       sparse.Krylov
	step, x, b   []float64
	place        []int32 // by state: 1 + its row in block, or 0
}

// evaluate leaves a residual near tolerance. It returns its work in multiplications.
func (e *evaluator) evaluate(ctx context.Context, it *policyIteration, tolerance float64) (work float64) {
	e.extract(it)
	if !e.tangled {
		first := 0.0
		_, converged := e.krylov.Iterate(ctx, &e.chain, e.step, it.gain, tolerance, func(sweeps int, residual float64) bool {
			first = max(first, residual)
			return residual <= math.Ldexp(first, 10-sweeps/3)
		})
		e.tangled = !converged
	}
	if e.tangled && ctx.Err() == nil {
		work = e.byComponents(ctx, it.gain, tolerance)
	}
	for s, step := range e.step {
		it.v[s] += step
	}
	return work
}

// extract sets chain to the policy's transitions without their loops, and scales gain to match.
func (e *evaluator) extract(it *policyIteration) {
	if e.step == nil {
		n, size := it.States(), len(it.Next)*it.States()/max(len(it.Reward), it.States())
		e.step, e.chain.Leak, e.chain.Start = make([]float64, n), make([]float64, n), make([]int32, n+1)
		e.chain.To, e.chain.Weight = make([]int32, size), make([]float64, size)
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
		it.gain[s] /= e.chain.EndRow(it.Leak[a])
	}
}

// byComponents solves for step one strongly connected component at a time.
func (e *evaluator) byComponents(ctx context.Context, gain []float64, tolerance float64) (work float64) {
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
