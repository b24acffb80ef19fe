package wide

import (
	"cmp"
	"math/big"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// Policy returns an action for each state, or process.None.
func (e *Estimate) Policy() []int {
	policy := slices.Repeat([]int{process.None}, len(e.policy))
	for s, slot := range e.policy {
		if slot != none {
			policy[s] = int(e.rows.set.Action[slot])
		}
	}
	return policy
}

// Open returns the policy's actions, and those that the errors do not show to be worse.
func (e *Estimate) Open() *process.Actions {
	return e.rows.set.Filter(func(slot int) bool { return e.open[slot] })
}

// Largest returns the magnitudes of the largest value and of the largest error.
func (e *Estimate) Largest() (value, err int) {
	value, err = NoMagnitude, NoMagnitude
	for s := range e.policy {
		value = max(value, e.magnitude(s))
		err = max(err, e.errors[s].magnitude())
	}
	return value, err
}

func (e *Estimate) magnitude(s int) int {
	var sum long
	sum.setNum(e.bases[s], e.bits)
	sum.add(&sum, &e.offsets[s])
	return sum.magnitude()
}

// HasBits reports whether the value of state s is exact, or has so many bits right.
func (e *Estimate) HasBits(s, bits int) bool {
	return e.errors[s].sign() == 0 || e.errors[s].magnitude() <= e.magnitude(s)-bits
}

// Bits returns the precision of the offsets.
func (e *Estimate) Bits() int { return int(e.bits) }

// Value returns that of state s as base + (center ± radius) × 2^exponent.
func (e *Estimate) Value(s int) (base rat.Num, center, radius *big.Int, exponent int) {
	offset, err := &e.offsets[s], &e.errors[s]
	if err.sign() == 0 { // then so is the offset, since its rounding counts
		return e.bases[s], new(big.Int), new(big.Int), 0
	}
	// The errors have room for a change of this size to any of them, and to any offset.
	exponent = err.magnitude() - int(e.advisor.precision())
	center, _ = new(big.Float).SetMantExp(&offset.Float, -exponent).Int(nil)
	radius, _ = new(big.Float).SetMantExp(&err.Float, -exponent).Int(nil)
	return e.bases[s], center, radius, exponent
}

// Groups numbers the states from 1, so that those which may have one value have one number.
func (e *Estimate) Groups() []int32 {
	order := make([]int32, len(e.policy))
	for s := range order {
		order[s] = int32(s)
	}
	slices.SortFunc(order, func(s, t int32) int {
		return cmp.Or(e.bases[s].Cmp(e.bases[t]), e.offsets[s].Cmp(&e.offsets[t].Float))
	})
	groups := make([]int32, len(order))
	groups[order[0]] = 1
	var distance long
	for k, s := range order[1:] {
		below := order[k]
		distance.sub(&e.offsets[s], &e.offsets[below])
		doubt := max(e.errors[s].magnitude(), e.errors[below].magnitude()) + 1
		groups[s] = groups[below]
		if e.bases[s].Cmp(e.bases[below]) != 0 || distance.magnitude() > doubt {
			groups[s]++
		}
	}
	return groups
}
