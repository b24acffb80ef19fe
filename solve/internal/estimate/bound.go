package estimate

import (
	"context"
	"math"
	"slices"
	"sync"

	"dmdpcert/internal/trusted/prefetch"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/process"
)

// Nearly every action loses by far more than any rounding error. This file bounds the
// advantages in floats, so that exact arithmetic is spent only on the actions that are
// left. It saves time and proves nothing: the checker looks at every action again.

const (
	roundoff = 0x1p-53
	// underflow is more than all that floats can lose near 0, in a problem of size 1.
	underflow = 0x1p-960
)

// An interval holds an advantage.
type interval struct{ lo, hi float64 }

// around returns x ± the error of so many roundings of numbers of that size.
func around(x float64, roundings int, size float64) interval {
	radius := float64(roundings)*roundoff*size + underflow
	return interval{x - radius, x + radius}
}

// boundRewards measures the estimate 0 in floats, and reports whether they can hold it.
// reward is nil for the model's own.
func (e *Estimate) boundRewards(ctx context.Context, reward Reward) bool {
	rewards := make([]float64, e.Set.Len())
	sign := 1.0
	if e.Set.Model.Minimize() {
		sign = -1
	}
	err := process.Each(ctx, len(rewards), 8*len(rewards), func(lo, hi int) {
		floats := process.NewFloats(e.Set.Model)
		for slot := lo; slot < hi; slot++ {
			if a := int(e.Set.Action[slot]); reward == nil {
				rewards[slot] = sign * floats.Reward(a)
			} else {
				rewards[slot] = reward(a).Float64()
			}
		}
	})
	if err != nil {
		return false
	}
	residual := e.bound(ctx, 0, func(_, first int, advantages []interval) {
		for k, r := range rewards[first:][:len(advantages)] {
			advantages[k] = around(r, 10, math.Abs(r))
		}
	})
	if !(0x1p-800 < residual && residual < 0x1p800) {
		return false
	}
	e.residual = FromFloat(residual, 0)
	scale := math.Ldexp(1, -e.scale())
	for slot, r := range rewards {
		rewards[slot] = max(r*scale, lowest)
	}
	e.shift = rewards
	return true
}

// boundAdvantages measures, in floats, the estimate that has added v to the one whose
// shifted problem is p. The numbers of p are in units of 2^(unit - point). It reports
// whether the residual is surely at most an eighth of that unit.
func (e *Estimate) boundAdvantages(ctx context.Context, p *advisor.Problem, v []float64, unit int) bool {
	slack := one.Sub(e.Set.Model.Discount()).Float64() // a leak is this ± the row's miss
	residual := e.bound(ctx, unit, func(s, first int, advantages []interval) {
		if end := prefetch.Until(s, len(v)); end > s {
			prefetch.Read(v, p.Next[p.FirstNext[first]:p.FirstNext[p.FirstAction[end]]])
		}
		own := v[s]
		for k := range advantages {
			slot := first + k
			next := p.Next[p.FirstNext[slot]:p.FirstNext[slot+1]]
			weights := p.Weight[p.FirstNext[slot]:][:len(next)]
			sum := p.Reward[slot] - p.Leak[slot]*own
			size := math.Abs(p.Reward[slot]) + (p.Leak[slot]+2*slack)*math.Abs(own)
			for i, t := range next {
				term := weights[i] * (v[t] - own)
				sum += term
				size += math.Abs(term)
			}
			// Each input has up to 10 roundings behind it, and each addition brings one.
			advantages[k] = around(sum, 16+len(next), size)
		}
	})
	if !(residual <= 1.0/8) {
		return false
	}
	e.residual = FromFloat(residual, unit)
	return true
}

// bound sets the policy and the gaps from intervals in units of 2^(unit - point), and returns
// a bound on the residual in those units. It is NaN if a number is, or if ctx has ended.
// fill sets the intervals of the slots of state s, which begin at first.
func (e *Estimate) bound(ctx context.Context, unit int, fill func(s, first int, advantages []interval)) float64 {
	e.Policy = make([]int, e.Set.States())
	e.gaps = make([]int32, e.Set.Len())
	residual := 0.0
	var merging sync.Mutex
	err := e.Set.Each(ctx, 0, func(lo, hi int) {
		var intervals []interval
		largest := 0.0
		for s := lo; s < hi; s++ {
			first, end := e.Set.Slots(s)
			intervals = slices.Grow(intervals[:0], end-first)[:end-first]
			fill(s, first, intervals)
			largest = max(largest, e.boundState(s, unit, intervals))
		}
		merging.Lock()
		defer merging.Unlock()
		residual = max(residual, largest)
	})
	if err != nil {
		return math.NaN()
	}
	return residual
}

func (e *Estimate) boundState(s, unit int, advantages []interval) (residual float64) {
	if len(advantages) == 0 {
		e.Policy[s] = process.None
		return 0
	}
	best := 0
	for k, advantage := range advantages {
		residual = max(residual, advantage.hi)
		if advantage.lo > advantages[best].lo {
			best = k
		}
	}
	first, _ := e.Set.Slots(s)
	for k, advantage := range advantages {
		e.gaps[first+k] = noGap
		if gap := advantages[best].lo - advantage.hi; gap > underflow {
			const bias = 1023
			exponent := int(math.Float64bits(gap)>>52) - bias
			e.gaps[first+k] = int32(exponent - 1 + unit)
		}
	}
	e.Policy[s] = int(e.Set.Action[first+best])
	return max(residual, -advantages[best].lo)
}
