package advisor

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/solve/internal/sparse"
)

const (
	// briskIterations is how many improvements a well-mixed model needs at most.
	briskIterations = 8
	// spareIterations are allowed beyond one for each state.
	spareIterations = 1000
)

// A policyIteration is a run of [Policy] in progress.
type policyIteration struct {
	*Problem
	v       []float64
	gain    []float64 // q(s,π(s)) - v[s]
	policy  []int32   // -1 for no action
	changed []bool    // by the last improvement

	// No action can overtake that of state s until drift reaches safeUntil[s].
	safeUntil []float64
	drift     float64
	leakSpan  float64 // the largest leak less the smallest

	// tangled is set once the quick evaluation has proved slow. From then on it pays
	// to find the components and a good order.
	tangled bool

	evaluator
	sweeper
	leaper
}

func newPolicyIteration(p *Problem) *policyIteration {
	n := p.States()
	it := &policyIteration{
		Problem:   p,
		v:         make([]float64, n),
		gain:      make([]float64, n),
		safeUntil: make([]float64, n),
		policy:    slices.Repeat([]int32{-1}, n),
		changed:   make([]bool, n),
	}
	if len(p.Leak) > 0 {
		it.leakSpan = floats.Max(p.Leak) - floats.Min(p.Leak)
	}
	return it
}

// run iterates to the end, or with untilTangled returns false once the chain proves tangled.
func (it *policyIteration) run(ctx context.Context, untilTangled bool) (ended bool) {
	n := it.States()
	history := progress{least: math.Inf(1)}
	for iteration := 0; iteration < n+spareIterations && ctx.Err() == nil; iteration++ {
		size := sparse.MaxAbs(it.v)
		target := it.target(size)
		changes := it.improve(ctx, target/2)
		residual := sparse.MaxAbs(it.gain)
		history.record(residual, roundingError*size, changes, n)
		if !(residual > target) || history.idle == mostIdle {
			break
		}
		tolerance := max(history.roughness(changes, n)*residual, target/4)
		brisk := iteration < briskIterations && history.creeps < mostCreeps

		if !it.tangled {
			solved := brisk && it.evaluateQuickly(ctx, it, tolerance)
			it.tangled = !solved
			if solved {
				it.moved(it.step)
				continue
			}
			if untilTangled && ctx.Err() == nil {
				return false
			}
		}
		if ctx.Err() != nil {
			break
		}

		it.drift = math.Inf(1) // sweeps do not keep count
		work := it.evaluateByComponents(ctx, it, tolerance)
		if changes > 0 && iteration > 0 {
			if !brisk {
				upstream := it.upstream(it)
				it.sweep(it, upstream, forward)
				it.leap(ctx, it, upstream, changes, tolerance)
			}
			it.relax(ctx, it, work, target)
		}
	}
	return true
}

// progress is how the residual has fallen so far.
type progress struct {
	least    float64 // the residual when it last halved
	setbacks int     // iterations that did not halve it
	creeps   int     // setbacks in which hardly any state changed, as when an improvement moves along a path
	idle     int     // setbacks since then that rounding error explains
}

const (
	// mostIdle is how many idle iterations show that only rounding error is left.
	mostIdle = 3
	// mostCreeps is how many creeps show that the model needs sweeps.
	mostCreeps = 2
)

// record notes the residual after an improvement that changed so many of the states.
func (p *progress) record(residual, rounding float64, changes, states int) {
	const (
		near = 64      // times the rounding error
		few  = 1 << 12 // times fewer than the states
	)
	if residual < p.least/2 {
		p.least = residual
		p.idle = 0
		return
	}
	p.setbacks++
	if changes == 0 || residual < near*rounding {
		p.idle++
	} else if changes*few < states {
		p.creeps++
	}
}

// roughness returns the share of the residual that the next evaluation may leave. The
// more states change, the rougher it may be. Each setback brings it nearer to Howard's
// method, which cannot cycle.
func (p *progress) roughness(changes, states int) float64 {
	const (
		slope    = 0.1 // against the share of the states that changed
		finest   = 1e-4
		roughest = 0.03
	)
	if changes == 0 {
		return 0
	}
	share := slope * float64(changes) / float64(states)
	return math.Ldexp(min(max(share, finest), roughest), -p.setbacks/2)
}
