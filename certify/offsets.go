package certify

import (
	"context"
	"math/big"

	"dmdpcert/rat"
)

// An Offset is (Center ± Radius) × 2^Exponent, a range that lies between a stated value and the true one.
// It lets a short number stand for 1e-4590, or for 1 - 1e-8700. The zero value is exactly 0.
type Offset struct {
	Center, Radius *big.Int // nil means 0
	Exponent       int
}

// mostOffsetExponent keeps an offset below 8 MB when it is written out.
const mostOffsetExponent = 1 << 26

var zeroInt big.Int

func orZero(n *big.Int) *big.Int {
	if n == nil {
		return &zeroInt
	}
	return n
}

func (o Offset) isZero() bool { return orZero(o.Center).Sign() == 0 && orZero(o.Radius).Sign() == 0 }

func (o Offset) equals(other Offset) bool {
	sameCenter := orZero(o.Center).Cmp(orZero(other.Center)) == 0
	return sameCenter && orZero(o.Radius).Cmp(orZero(other.Radius)) == 0 && o.Exponent == other.Exponent
}

// written returns n × 2^Exponent, whose length follows the exponent.
func (o Offset) written(n *big.Int) rat.Num {
	up, down := uint(max(o.Exponent, 0)), uint(max(-o.Exponent, 0))
	return rat.FromInts(new(big.Int).Lsh(orZero(n), up), new(big.Int).Lsh(plusOne, down))
}

func (o Offset) fits() bool {
	return -mostOffsetExponent <= o.Exponent && o.Exponent <= mostOffsetExponent
}

// tiny returns the offset of state s, if that is all there is to its value.
func (c *Certificate) tiny(s int) (Offset, bool) {
	if !inRange(s, min(len(c.Offsets), c.Values.Len())) {
		return Offset{}, false
	}
	return c.Offsets[s], c.Values.At(s).Sign() == 0 && c.Offsets[s].fits()
}

// offsetRule is a rule of version 2, in which a state's value is the stated one plus the center of its
// offset, and its error is the radius. One more rule keeps the stated values and errors true, for all who use them:
//
//	offset:  |center| + radius is at most the stated error
type offsetRule struct{ equationRule }

// An equationRule is version2Rule or episodicRule.
type equationRule interface {
	rule
	// proveFrom is prove, once the rules class and error hold.
	proveFrom(ctx context.Context, p *version2) (*optimum, error)
}

func (r offsetRule) checkFields(c *Certificate) error {
	switch {
	case c.Leaders == nil || c.Denominator != nil:
		return reject("shape", "offsets need leaders, and no denominator")
	case len(c.Offsets) != c.Model.States():
		return reject("shape", "the offsets need one entry for each state")
	}
	for s, o := range c.Offsets {
		switch {
		case !o.fits() || orZero(o.Radius).Sign() < 0:
			return reject("shape", "its offset has a negative radius, or an exponent beyond 2^26").in(c.Model, s)
		case (c.doomed(s) || c.class(s) == 0) && !o.isZero():
			return reject("shape", "it is doomed or in class 0, so it has no offset").in(c.Model, s)
		}
	}
	return r.equationRule.checkFields(c)
}

func (offsetRule) bound(context.Context, *Certificate) (*Verdict, error) {
	return nil, reject("shape", "a bound on the loss does not check offsets: leave them out")
}

func (r offsetRule) prove(ctx context.Context, c *Certificate) (*optimum, error) {
	p, err := classify(ctx, c)
	if err != nil {
		return nil, err
	}
	p.ranges = offsetRanges{}
	err = p.sweep(ctx, func(w *workspace) func(s int) error { return p.newDecider(w).checkOffset })
	if err != nil {
		return nil, err
	}
	return r.proveFrom(ctx, p)
}

// checkOffset applies the rules class, offset and error to the offset of state s.
func (d *decider) checkOffset(s int) error {
	class, o := d.classOf(s), d.Offsets[s]
	if class == 0 {
		return nil
	}
	if leader := d.leader(class); leader != s {
		if !o.equals(d.Offsets[leader]) {
			return reject("class", "its offset differs from that of its leader %q", d.m.StateName(leader)).in(d.m, s)
		}
		return nil
	}
	sum := d.w.sum.begin(d.w.x.SetAt(d.errors, s).Neg())
	sum.add(plusOne, new(big.Int).Abs(orZero(o.Center)), o.Exponent)
	sum.add(plusOne, orZero(o.Radius), o.Exponent)
	if sum.sign() > 0 {
		return reject("offset", "its offset may exceed its error %s", d.errors.At(s).Brief()).in(d.m, s)
	}
	return d.checkOffsetError(s)
}

// checkOffsetError applies the rule error to the leader s. In G = R_c - x_c, only the coefficient of x_c is
// negative, so the rule says that |G| at the values, plus Σ f_d e(d) with those signs, is at most 0.
func (d *decider) checkOffsetError(s int) error {
	g, err := d.formG(s, d.Policy[s])
	if err != nil {
		return err
	}
	d.setStatedCenter(g)
	signed := func(term term) *big.Int { return term.coefficient }
	if d.signOfEnd(g, 1, signed) > 0 || d.signOfEnd(g, -1, signed) > 0 {
		return reject("error", "its equation needs a greater radius than its offset has").at(d.m, s, d.Policy[s])
	}
	return nil
}

// offsetRanges are those of [offsetRule].
type offsetRanges struct{}

// roughIsFinal is false, since the rough range rests on the stated errors.
func (offsetRanges) roughIsFinal(*decider, int, int) bool { return false }

func (offsetRanges) standingOf(d *decider, f form) (standing, int) {
	d.setStatedCenter(f)
	found := d.standingWithOffsets(f)
	return found, d.center.N.BitLen() + d.w.sum.total.BitLen()
}

func (d *decider) standingWithOffsets(f form) standing {
	size := func(term term) *big.Int { return d.w.sum.scratch.Abs(term.coefficient) }
	switch end := d.signOfEnd(f, 1, size); {
	case end > 0:
		return unknown
	case end < 0:
		return worse
	case d.signOfEnd(f, -1, size) == 0: // the range begins at 0 too
		return tied
	}
	return noBetter
}

func (offsetRanges) below(p *version2, w *workspace, s int) bool {
	o := p.Offsets[s]
	sum := w.sum.begin(w.v(&w.x, s))
	sum.add(p.sense(1), orZero(o.Center), o.Exponent)
	sum.add(minusOne, orZero(o.Radius), o.Exponent)
	return p.doomed(s) || sum.sign() < 0
}

// sense returns the side, which is 1 or -1, negated for min.
func (v *valuation) sense(side int) *big.Int {
	if (side < 0) != v.m.Minimize() {
		return minusOne
	}
	return plusOne
}

// setStatedCenter sets the center to the form at the stated values.
func (d *decider) setStatedCenter(f form) {
	w := d.w
	d.center.SetNum(rat.Num{})
	for _, term := range f {
		value := w.x.SetNum(one)
		if term.class != constant {
			value = w.v(&w.x, d.leader(term.class))
		}
		value.N.Mul(&value.N, term.coefficient)
		d.center.Add(value)
	}
}

// signOfEnd returns the sign of side × (the form at the values) + Σ weight × radius, given its stated center.
func (d *decider) signOfEnd(f form, side int, weight func(term) *big.Int) int {
	stated := d.w.x.Set(&d.center)
	if side < 0 {
		stated.Neg()
	}
	sum := d.w.sum.begin(stated)
	for _, term := range f {
		if term.class == constant {
			continue
		}
		o := d.Offsets[d.leader(term.class)]
		sum.add(sum.scratch.Mul(d.sense(side), term.coefficient), orZero(o.Center), o.Exponent)
		sum.add(weight(term), orZero(o.Radius), o.Exponent)
	}
	return sum.sign()
}
