package induction

import (
	"context"
	"math/big"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// denominators has common denominators R, of the rewards and the terminal values, and D, of the
// weights γ × p. Every value is an integer over R × D^N. Bounds are true with any unit, so a
// fault here could keep them from becoming exact, but not make them wrong.
type denominators struct {
	ofRewards, ofWeights *multiple
	stages               int
	complete             bool // false if the search stopped, as R or D grew too long
}

// denominators returns those of the problem. It need not complete any of more than so many bits.
func (r *run) denominators(ctx context.Context, mostBits int) (*denominators, error) {
	if r.known != nil {
		return r.known, nil
	}
	d := &denominators{ofRewards: newMultiple(), ofWeights: newMultiple(), stages: r.problem.Horizon()}
	goOn := func() bool {
		return ctx.Err() == nil && max(d.ofRewards.value.BitLen(), d.ofWeights.value.BitLen()) <= mostBits
	}
	for s := 0; s < r.states && goOn(); s++ {
		d.ofRewards.include(r.problem.TerminalValue(s))
	}
	for _, m := range r.models {
		if err := r.includeModel(ctx, d, m, goOn); err != nil {
			return nil, err
		}
	}
	mixed := newMultiple()
	for i := 0; i < r.Probabilities.Len() && goOn() && mixed.value.BitLen() <= mostBits; i++ {
		mixed.include(r.Probabilities.At(i))
	}
	d.ofWeights.value.Mul(&d.ofWeights.value, &mixed.value)
	d.complete = goOn()
	if d.complete {
		r.known = d
	}
	return d, ctx.Err()
}

func (r *run) includeModel(ctx context.Context, d *denominators, m *mdp.Model, goOn func() bool) error {
	l, err := r.layoutOf(ctx, m)
	if err != nil {
		return err
	}
	for a := 0; a < m.Actions() && goOn(); a++ {
		d.ofRewards.include(m.Reward(a))
	}
	for i := 0; i < len(l.rows) && goOn(); i++ {
		for _, weight := range l.exactWeights(&l.rows[i]) {
			d.ofWeights.include(weight)
		}
	}
	return nil
}

// bitsPerStage returns at least log₂ D.
func (d *denominators) bitsPerStage() int {
	return new(big.Int).Sub(&d.ofWeights.value, bigOne).BitLen()
}

// exactBits returns at least the length of R × D^N, given that exactWithin holds for some length.
func (d *denominators) exactBits() int { return d.ofRewards.value.BitLen() + d.stages*d.bitsPerStage() }

// exactWithin reports whether a unit of so many bits makes every value exact.
func (d *denominators) exactWithin(bits int) bool {
	return d.complete && d.exactStages(bits) == d.stages
}

// exactStages returns the greatest k ≤ N for which R × D^k fits in so many bits, or -1.
func (d *denominators) exactStages(bits int) int {
	spare := bits - d.ofRewards.value.BitLen()
	switch {
	case spare < 0:
		return -1
	case d.bitsPerStage() == 0:
		return d.stages
	}
	return min(spare/d.bitsPerStage(), d.stages)
}

// unit returns R × D^N if it has at most so many bits. Otherwise it returns
// a unit of that length, with which at least the last stages are exact.
func (d *denominators) unit(bits int) *big.Int {
	unit := big.NewInt(1)
	if k := d.exactStages(bits); k >= 0 {
		unit.Exp(&d.ofWeights.value, big.NewInt(int64(k)), nil)
		unit.Mul(unit, &d.ofRewards.value)
	}
	if d.exactWithin(bits) {
		return unit
	}
	return unit.Lsh(unit, uint(bits-unit.BitLen()))
}

// A multiple is the least common multiple of some denominators.
type multiple struct {
	value big.Int
	last  rat.Num
	x     rat.Frac
	rest  big.Int
}

func newMultiple() *multiple {
	m := new(multiple)
	m.value.SetInt64(1)
	return m
}

// include takes in the denominator of x.
func (m *multiple) include(x rat.Num) {
	if x == m.last {
		return
	}
	m.last = x
	d := &m.x.SetNum(x).D
	if m.rest.Rem(&m.value, d).Sign() == 0 {
		return
	}
	d = &m.x.SetNum(x.Reduce()).D
	m.rest.GCD(nil, nil, &m.value, d)
	m.value.Mul(&m.value, d.Quo(d, &m.rest))
}
