package advisor

import (
	"context"
	"math"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

// Policy is inexact policy iteration in float64, the default advisor. It evaluates
// each policy only as well as the next improvement needs, by iteration or by
// sparse elimination. Where improvements spread slowly, it adds Gauss-Seidel sweeps.
type Policy struct{}

// floatHorizon is the largest 1/(1-β) at which float64 still gains a few bits.
const floatHorizon = 0x1p44

// Advise implements [Advisor].
func (Policy) Advise(ctx context.Context, p *Problem) (Advice, error) {
	if p.Beta.Cmp(rat.Int(1)) == 0 {
		return Advice{Values: iterateUndiscounted(ctx, p)}, nil
	}
	if p.Horizon() <= floatHorizon {
		return Advice{Values: iterateDiscounted(ctx, p)}, nil
	}
	// Where every path soon stops earning, a shorter horizon changes little.
	// The values are then far below that horizon.
	const (
		horizonBits  = 38
		largestValue = 1 << (horizonBits - 10)
	)
	v := iterateDiscounted(ctx, p.shortened(horizonBits))
	if !(sparse.MaxAbs(v) < largestValue) {
		return Advice{}, ErrPrecision
	}
	return Advice{Values: v}, nil
}

// shortened returns the floats of p with a horizon of at most 2^bits.
func (p *Problem) shortened(bits int) *Problem {
	least := math.Ldexp(1, -bits)
	shorter := *p
	if p.Beta.Cmp(rat.Int(1)) < 0 {
		shorter.Beta = rat.New(1<<bits-1, 1<<bits)
	}
	shorter.Leak = make([]float64, len(p.Leak))
	for a, leak := range p.Leak {
		shorter.Leak[a] = max(leak, least)
	}
	return &shorter
}

// A search is shallow if its paths are so many times shorter than the number of states.
const shallow = 4

// downstreamFirst returns the states with their successors before them, or nil unless the model
// is shallow. A search goes deep in a long chain and in a well-mixed model. Where it stays
// shallow, most paths only move on, and sweeps in this order are the quickest way.
func (p *Problem) downstreamFirst() []int32 { return p.graph().Postorder(p.States() / shallow) }

// iterateDiscounted returns the values of p.
func iterateDiscounted(ctx context.Context, p *Problem) []float64 {
	order := p.downstreamFirst()
	if order == nil {
		return iterate(ctx, p, nil)
	}
	return inOrder(p, order, nil, func(it *policyIteration) {
		it.sweepWhileFast(ctx, it)
		it.tangled = true
		it.run(ctx, false)
	})
}

// iterate is policy iteration alone. It starts from the values given, or from 0.
func iterate(ctx context.Context, p *Problem, start []float64) []float64 {
	it := newPolicyIteration(p)
	copy(it.v, start)
	it.tangled = p.Beta.Cmp(rat.Int(1)) == 0 // the quick evaluation needs a discount
	if it.run(ctx, p.scattered()) {
		return it.v
	}
	// The chain needs sweeps in order, and every step of those would miss the cache.
	return inOrder(p, it.wavefront(it), it.v, func(near *policyIteration) { near.run(ctx, false) })
}

// inOrder returns the values that improve leads to from start, which may be nil. It works on
// a copy of p whose states are in that order.
func inOrder(p *Problem, order []int32, start []float64, improve func(*policyIteration)) []float64 {
	it := newPolicyIteration(p.renumbered(order))
	for k := range start {
		it.v[k] = start[order[k]]
	}
	improve(it)
	values := make([]float64, len(order))
	for k, s := range order {
		values[s] = it.v[k]
	}
	return values
}
