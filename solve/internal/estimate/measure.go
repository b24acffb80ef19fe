package estimate

import (
	"context"
	"math"
	"sync"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// lowest is the least reward of a shifted problem. Lower ones would overflow, and are as bad.
const lowest = -0x1p900

// Measured returns the estimate with its advantages computed exactly.
func (e *Estimate) Measured(ctx context.Context) (*Estimate, error) {
	if !e.Rough() {
		return e, nil
	}
	measured := *e
	return measured.measure(ctx)
}

// measure sets the policy, the residual, the gaps and the shift from the exact advantages, and
// returns e. With an error it returns nil, since the policy is then filled only in part.
func (e *Estimate) measure(ctx context.Context) (*Estimate, error) {
	e.Policy = make([]int, e.Set.States())
	e.gaps = make([]int32, e.Set.Len())
	e.shift = make([]float64, e.Set.Len())
	e.residual = rat.Num{}
	exponents := make([]int32, e.Set.Len())
	var merging sync.Mutex
	err := e.Set.Each(ctx, e.bits, func(lo, hi int) {
		residual := e.registers().measureStates(lo, hi, exponents)
		merging.Lock()
		defer merging.Unlock()
		if residual.Cmp(e.residual) > 0 {
			e.residual = residual
		}
	})
	if err != nil {
		return nil, err
	}
	e.residual = e.residual.Reduce() // so that it is the same whichever piece came first
	scale := e.scale()
	for slot, fraction := range e.shift {
		e.shift[slot] = max(math.Ldexp(fraction, int(exponents[slot])-scale), lowest)
	}
	return e, nil
}

// scale returns the k with 2^(k-1) ≤ residual < 2^k, or 0 if the residual is.
func (e *Estimate) scale() int {
	_, exponent := new(rat.Frac).SetNum(e.residual).Frexp()
	return exponent
}

// registers compute exact advantages at an estimate, on one goroutine.
type registers struct {
	*Estimate
	gamma, term rat.Frac
	advantages  []*rat.Frac // of the state at hand
}

func (e *Estimate) registers() *registers {
	r := &registers{Estimate: e}
	r.gamma.SetNum(e.Set.Model.Discount())
	return r
}

// advantage sets z to r(a) + γ Σ p(t) v(t) - v(s), less the charge, times 2^point.
func (r *registers) advantage(z *rat.Frac, s, a int) *rat.Frac {
	r.uncharged(z, s, a)
	if r.charge == nil {
		return z
	}
	charge := r.charge(&r.term, s, a)
	charge.N.Lsh(&charge.N, uint(r.point))
	// The charge is in the values' fixed point, so this cancels its power of two.
	twos := min(charge.N.TrailingZeroBits(), charge.D.TrailingZeroBits())
	charge.N.Rsh(&charge.N, twos)
	charge.D.Rsh(&charge.D, twos)
	return z.Sub(charge)
}

func (r *registers) uncharged(z *rat.Frac, s, a int) *rat.Frac {
	if r.values == nil {
		return z.SetNum(r.reward(a))
	}
	r.Set.Model.Expect(z, a, r.values).Mul(&r.gamma)
	if reward := r.reward(a); reward.Sign() != 0 {
		r.term.SetNum(reward)
		r.term.N.Lsh(&r.term.N, uint(r.point))
		z.Add(&r.term)
	}
	return z.Sub(r.term.SetAt(r.values, s))
}

// measureStates returns the largest residual among the states from lo up to hi.
func (r *registers) measureStates(lo, hi int, exponents []int32) rat.Num {
	residual := new(rat.Frac).SetNum(rat.Num{})
	for s := lo; s < hi; s++ {
		r.Policy[s] = process.None
		if len(r.Set.Of(s)) == 0 {
			continue
		}
		own := r.measureState(s, exponents).Abs()
		if own.Cmp(residual) > 0 {
			residual.Set(own)
		}
	}
	return residual.Num()
}

// measureState returns the largest advantage of state s. It leaves each advantage as
// shift × 2^exponent.
func (r *registers) measureState(s int, exponents []int32) *rat.Frac {
	first, end := r.Set.Slots(s)
	for len(r.advantages) < end-first {
		r.advantages = append(r.advantages, new(rat.Frac))
	}
	advantages := r.advantages[:end-first]
	best := 0
	for k, z := range advantages {
		fraction, exponent := r.advantage(z, s, int(r.Set.Action[first+k])).Frexp()
		r.shift[first+k] = fraction
		exponents[first+k] = int32(exponent)
		if k > 0 && z.Cmp(advantages[best]) > 0 {
			best = k
		}
	}
	for k, z := range advantages {
		r.gaps[first+k] = noGap
		if k == best {
			continue
		}
		z.Sub(advantages[best])
		if z.Sign() != 0 {
			r.gaps[first+k] = int32(z.N.BitLen() - z.D.BitLen() - 1)
		}
	}
	r.Policy[s] = int(r.Set.Action[first+best])
	return advantages[best]
}

// AtLeast returns the actions of a set whose advantage at the estimate is floor or more.
func (e *Estimate) AtLeast(ctx context.Context, set *process.Actions, floor rat.Num) (*process.Actions, error) {
	scaled := floor.Mul(e.Unit())
	keep := make([]bool, set.Len())
	err := set.Each(ctx, e.bits, func(lo, hi int) {
		var z, least rat.Frac
		least.SetNum(scaled)
		r := e.registers()
		for s := lo; s < hi; s++ {
			for slot, end := set.Slots(s); slot < end; slot++ {
				keep[slot] = r.advantage(&z, s, int(set.Action[slot])).Cmp(&least) >= 0
			}
		}
	})
	return set.Filter(func(slot int) bool { return keep[slot] }), err
}
