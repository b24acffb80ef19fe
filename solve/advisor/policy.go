package advisor

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

// Policy is inexact policy iteration in float64, the default advisor. It evaluates
// each policy only as well as the next improvement needs, by iteration or by
// sparse elimination. Where improvements spread slowly, it adds Gauss-Seidel sweeps.
type Policy struct{}

const (
	// floatHorizon is the largest 1/(1-β) at which float64 still gains a few bits.
	floatHorizon = 0x1p44
	// briskIterations is how many improvements a well-mixed model needs at most.
	briskIterations = 8
)

type policyIteration struct {
	*Problem
	v, gain []float64 // gain is q(s,π(s)) - v[s]
	policy  []int32
	changed []bool

	// No action can overtake that of state s until drift reaches safeUntil[s].
	safeUntil       []float64
	drift, leakSpan float64

	// tangled is set once the quick evaluation has proved slow. From then on it pays
	// to find the components and a good order.
	tangled bool

	evaluator
	sweeper
}

// Advise implements [Advisor].
func (Policy) Advise(ctx context.Context, p *Problem) (Advice, error) {
	if p.Beta.Cmp(rat.Int(1)) == 0 {
		return Advice{Values: iterateUndiscounted(ctx, p)}, nil
	}
	if p.Horizon() <= floatHorizon {
		return Advice{Values: iterate(ctx, p, nil)}, nil
	}
	// Where every path soon stops earning, a shorter horizon changes little.
	const bits = 38
	v := iterate(ctx, p.shortened(bits), nil)
	if !(sparse.MaxAbs(v) < 1<<(bits-10)) {
		return Advice{}, ErrPrecision
	}
	return Advice{Values: v}, nil
}

// iterateUndiscounted serves discount 1, where a policy that never ends has no values. A
// long horizon first leads away from such policies, and a trace of a leak keeps them finite.
func iterateUndiscounted(ctx context.Context, p *Problem) []float64 {
	const first, last = 20, 90
	var start []float64
	if len(p.Reward) > p.States() { // with no choice, the policy is known to end
		rough := p.shortened(first)
		rough.Bits = min(p.Bits, 0)
		start = iterate(ctx, rough, nil)
	}
	return iterate(ctx, p.shortened(last), start)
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

// iterate returns the values of p. It starts from those given, or from 0.
func iterate(ctx context.Context, p *Problem, start []float64) []float64 {
	it := newPolicyIteration(p)
	copy(it.v, start)
	it.tangled = p.Beta.Cmp(rat.Int(1)) == 0 // the quick evaluation needs a discount
	if it.run(ctx, p.scattered()) {
		return it.v
	}
	// The chain needs sweeps in order, and every step of those would miss the cache.
	order := it.wavefront(it)
	near := newPolicyIteration(p.renumbered(order))
	for k, s := range order {
		near.v[k] = it.v[s]
	}
	values := it.v
	near.run(ctx, false)
	for k, s := range order {
		values[s] = near.v[k]
	}
	return values
}

func newPolicyIteration(p *Problem) *policyIteration {
	n := p.States()
	it := &policyIteration{
		Problem: p, v: make([]float64, n), gain: make([]float64, n), safeUntil: make([]float64, n),
		policy: slices.Repeat([]int32{-1}, n), changed: make([]bool, n),
	}
	if len(p.Leak) > 0 {
		it.leakSpan = floats.Max(p.Leak) - floats.Min(p.Leak)
	}
	return it
}

// run iterates to the end, or with untilTangled returns false once the chain proves tangled.
func (it *policyIteration) run(ctx context.Context, untilTangled bool) (ended bool) {
	n := it.States()
	least, setbacks, idle := math.Inf(1), 0, 0
	for iteration := 0; iteration < n+1000 && ctx.Err() == nil; iteration++ {
		target := it.target(sparse.MaxAbs(it.v))
		changes := it.improve(ctx, target/2)
		residual := sparse.MaxAbs(it.gain)
		if residual < least/2 {
			least, idle = residual, 0
		} else if setbacks++; changes == 0 || residual < 64*target {
			idle++ // what is left is rounding error
		}
		if !(residual > target) || idle == 3 {
			break
		}
		// The more states change, the rougher an evaluation may be. Each setback
		// brings it nearer to Howard's method, which cannot cycle.
		roughness := 0.0
		if changes > 0 {
			roughness = math.Ldexp(min(max(0.1*float64(changes)/float64(n), 1e-4), 0.03), -setbacks/2)
		}
		tolerance := max(roughness*residual, target/4)
		if !it.tangled && (iteration >= briskIterations || !it.evaluateQuickly(ctx, it, tolerance)) {
			if it.tangled = true; untilTangled && ctx.Err() == nil {
				return false
			}
		}
		if !it.tangled || ctx.Err() != nil {
			it.moved(it.step)
			continue
		}
		it.drift = math.Inf(1) // sweeps do not keep count
		if work := it.evaluateByComponents(ctx, it, tolerance); changes > 0 && iteration > 0 {
			if iteration >= briskIterations {
				it.sweep(it, it.upstream(it), 1)
			}
			it.relax(ctx, it, work, target)
		}
	}
	return true
}
