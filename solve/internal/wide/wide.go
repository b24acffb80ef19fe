// Package wide approximates values that one fixed point cannot hold: those that span thousands of orders of
// magnitude, those that differ from a constant by as little, and those of stiff chains.
//
// Each value is a short fraction, its base, and an offset with an exponent of its own. Each has its own error too,
// which is small beside that offset. The equations are solved by elimination, so a well-mixed model does not fit.
// Nothing here is proven: the checker looks at the result.
package wide

import (
	"cmp"
	"context"
	"errors"
	"math/bits"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// ErrUnfit means that elimination would be too dense, or that policy iteration did not settle.
var ErrUnfit = errors.New("the model does not suit wide floats")

func unfit(ctx context.Context) error { return cmp.Or(ctx.Err(), ErrUnfit) }

const (
	// slackBits is the room that an error leaves for the rounding of the advisor.
	slackBits = 8
	// leastGain is how many bits a round must add, beyond those that stiffness takes.
	leastGain = 20
	// mostBits bounds the precision of the advisor.
	mostBits = 1 << 12
)

// An Estimate is a policy with approximate values, for max. [Estimate.Refine] improves it in place.
type Estimate struct {
	rows    *rows
	advisor advisor
	bits    uint // of the offsets
	rounds  int

	policy  []int32 // by state: a slot, or none
	bases   []rat.Num
	offsets []long
	errors  []long // no value of the policy is further from base + offset

	gains []rat.Num // by slot: its advantage at the bases
	open  []bool    // by slot: it may be the best
}

// New returns the estimate 0, for a policy of the set that ends. Only [Estimate.Refine] may follow.
func New(ctx context.Context, set *process.Actions, policy []int) (*Estimate, error) {
	r, err := newRows(ctx, set)
	if err != nil {
		return nil, err
	}
	n := set.States()
	e := &Estimate{rows: r, advisor: newAdvisor(r, shortBits), bits: 64}
	e.policy, e.bases, e.offsets = make([]int32, n), make([]rat.Num, n), make([]long, n)
	for s, a := range policy {
		e.policy[s] = none
		if a != process.None {
			e.policy[s] = set.First[s] + int32(slices.Index(set.Of(s), int32(a)))
		}
	}
	e.shiftByBases()
	return e, nil
}

// On returns the estimate of a Markov chain whose state c takes the value of from[c]. Only [Estimate.Refine] may follow.
func (e *Estimate) On(ctx context.Context, chain *process.Actions, from []int32) (*Estimate, error) {
	moved, err := New(ctx, chain, chain.FirstPolicy())
	if err != nil {
		return nil, err
	}
	moved.advisor = newAdvisor(moved.rows, e.advisor.precision())
	moved.bits, moved.rounds = e.bits, e.rounds
	for c := 1; c < len(from); c++ {
		moved.bases[c] = e.bases[from[c]]
		moved.offsets[c].set(&e.offsets[from[c]])
	}
	moved.shiftByBases()
	return moved, nil
}

// Refine adds some digits to each offset, and may change the policy. The error may be [ErrUnfit].
func (e *Estimate) Refine(ctx context.Context) error {
	if e.rounds == 1 {
		e.findPlateaus()
	}
	e.rounds++
	e.bits += 64
	for {
		stiffness, err := e.addAdvice(ctx)
		if err != nil {
			return err
		}
		needed := uint(stiffness + leastGain)
		if needed <= e.advisor.precision() {
			return nil
		}
		if needed > mostBits {
			return ErrUnfit
		}
		// Too few bits made noise of the offsets. These leave as many beyond the stiffness as a short has in all.
		precision := (needed + shortBits + 63) &^ 63
		e.advisor = newAdvisor(e.rows, precision)
		e.bits = max(e.bits, precision+64)
		clear(e.offsets)
	}
}

// addAdvice shifts the gains by the values in hand, and adds the advisor's values for those. It returns the
// stiffness of the policy: log₂ of the number of steps over which an error adds up.
func (e *Estimate) addAdvice(ctx context.Context) (stiffness int, err error) {
	y := newSystem[long](e.rows, e.bits)
	advantages, err := e.advantages(ctx, y)
	if err != nil {
		return 0, err
	}
	advice, err := e.advisor.optimize(ctx, advantages, e.policy)
	if err != nil {
		return 0, err
	}
	for s := range advice {
		e.offsets[s].SetPrec(e.bits)
		e.offsets[s].add(&e.offsets[s], &advice[s])
	}
	advantages, err = e.advantages(ctx, y)
	if err != nil {
		return 0, err
	}
	stiffness = e.boundErrors(y, advantages)
	return stiffness, e.findOpen(ctx, y, advantages)
}

// advantages returns those of the slots, at the values in hand.
func (e *Estimate) advantages(ctx context.Context, y *system[long, *long]) ([]long, error) {
	set := e.rows.set
	advantages := make([]long, set.Len())
	err := set.Each(ctx, 8*int(e.bits), func(lo, hi int) {
		var gain, term long
		for s := lo; s < hi; s++ {
			for slot := set.First[s]; slot < set.First[s+1]; slot++ {
				gain.setNum(e.gains[slot], e.bits)
				y.advantage(&advantages[slot], &term, s, slot, &gain, e.offsets)
			}
		}
	})
	return advantages, err
}

// rounding sets z to more than an advantage may be off, both as computed here and once the offsets are written out.
func (e *Estimate) rounding(z *long, y *system[long, *long], s int, slot int32) {
	const roundingBits = 16 // for rows of thousands of terms
	z.setNum(e.gains[slot], shortBits)
	largest := y.largestTerm(s, slot, z, e.offsets)
	z.SetInt64(0)
	if largest > NoMagnitude/2 {
		z.SetInt64(1)
		z.shift(largest - int(e.bits) + roundingBits)
	}
}

// boundErrors finds errors with away × e(s) ≥ residual + Σ weight × e(t), and with room for their own rounding.
func (e *Estimate) boundErrors(y *system[long, *long], advantages []long) (stiffness int) {
	residuals := make([]long, len(e.policy))
	var rounding long
	for s, slot := range e.policy {
		if slot != none {
			e.rounding(&rounding, y, s, slot)
			residuals[s].setAbs(&advantages[slot])
			residuals[s].add(&residuals[s], &rounding)
		}
	}
	e.errors = e.advisor.accumulate(residuals)
	for s, slot := range e.policy {
		if slot != none {
			residuals[s].mul(&y.table[y.away[slot]], &e.errors[s])
		}
	}
	room := e.advisor.accumulate(residuals)
	for s := range room {
		stiffness = max(stiffness, room[s].magnitude()-e.errors[s].magnitude())
		room[s].shift(slackBits - int(e.advisor.precision()))
		e.errors[s].add(&e.errors[s], &room[s])
		e.errors[s].shift(1)
	}
	return stiffness
}

// findOpen marks the policy's slots, and those that do not lose by several times their error.
func (e *Estimate) findOpen(ctx context.Context, y *system[long, *long], advantages []long) error {
	const spareBits = 4 // so that the margin holds at a later estimate too
	set := e.rows.set
	e.open = make([]bool, set.Len())
	return set.Each(ctx, int(e.bits), func(lo, hi int) {
		var rounding long
		for s := lo; s < hi; s++ {
			for slot := set.First[s]; slot < set.First[s+1]; slot++ {
				e.rounding(&rounding, y, s, slot)
				terms := len(y.next.Out(slot)) + 2
				doubt := y.largestTerm(s, slot, &rounding, e.errors) + bits.Len(uint(terms)) + spareBits
				loses := advantages[slot].sign() < 0 && advantages[slot].magnitude() > doubt
				e.open[slot] = slot == e.policy[s] || !loses
			}
		}
	})
}
