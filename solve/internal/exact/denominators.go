package exact

import (
	"context"
	"math/big"
	"sync/atomic"

	"dmdpcert/internal/trusted/gcd"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// cheapGCD is the length up to which every value is put in lowest terms. Beyond
// it, only factors that its own rows brought in are looked for, in linear time.
const cheapGCD = 512

// A divider finds common factors and multiples. Nearly always one number divides the other,
// or is a word, so it tries one division before Euclid's algorithm, and keeps its integers.
type divider struct{ quotient, remainder big.Int }

func (v *divider) divides(d, n *big.Int) bool {
	if n.Cmp(d) == 0 {
		return true
	}
	v.quotient.QuoRem(n, d, &v.remainder)
	return v.remainder.Sign() == 0
}

// narrow sets g, which is positive, to gcd(g, n).
func (v *divider) narrow(g, n *big.Int) {
	if isOne(g) || v.divides(g, n) {
		return
	}
	remainder := v.remainder.Abs(&v.remainder)
	if g.IsUint64() {
		g.SetUint64(gcd.Words(g.Uint64(), remainder.Uint64()))
	} else {
		g.GCD(nil, nil, g, remainder)
	}
}

// divide sets n to n / d, which is whole.
func (v *divider) divide(n, d *big.Int) {
	v.quotient.QuoRem(n, d, &v.remainder)
	n.Set(&v.quotient)
}

// cancel divides the numerators and d by the greatest factor of within that they all have.
func (v *divider) cancel(numerators []*big.Int, d, within *big.Int) {
	g := new(big.Int).Set(within)
	for _, n := range numerators {
		v.narrow(g, n)
	}
	v.narrow(g, d)
	if isOne(g) {
		return
	}
	for _, n := range numerators {
		v.divide(n, g)
	}
	v.divide(d, g)
}

// include makes multiple a multiple of d too, the least one.
func (v *divider) include(multiple, d *big.Int) {
	if isOne(d) || v.divides(d, multiple) {
		return
	}
	if isOne(multiple) || v.divides(multiple, d) {
		multiple.Set(d)
		return
	}
	g := new(big.Int).GCD(nil, nil, multiple, &v.remainder)
	missing := g.Quo(d, g)
	multiple.Mul(multiple, missing)
}

func isOne(x *big.Int) bool { return x.BitLen() == 1 }

// leastMultiple returns the least common multiple of the denominators of xs. It
// works in halves, so that many different ones stay cheap.
func (v *divider) leastMultiple(xs []rat.Num) *big.Int {
	const few = 16
	if len(xs) > few {
		multiple := v.leastMultiple(xs[:len(xs)/2])
		v.include(multiple, v.leastMultiple(xs[len(xs)/2:]))
		return multiple
	}
	multiple := big.NewInt(1)
	var f rat.Frac
	for _, x := range xs {
		v.include(multiple, &f.SetNum(x).D)
	}
	return multiple
}

// A scaler multiplies fractions by a multiple of their denominators.
type scaler struct {
	multiple *big.Int
	last     big.Int // the denominator of the last fraction
	factor   big.Int // multiple / last
	rest     big.Int // scratch
}

// scale returns x × multiple, which is whole.
func (s *scaler) scale(x *rat.Frac) *big.Int {
	const cheapDivision = 8 * cheapGCD // bits
	shorter := min(x.D.BitLen(), s.last.BitLen())
	longer := max(x.D.BitLen(), s.last.BitLen())
	switch {
	case x.D.Cmp(&s.last) == 0: // the factor stands
	case x.D.Cmp(s.multiple) == 0:
		return new(big.Int).Set(&x.N)
	case shorter > cheapDivision && longer-shorter < cheapGCD:
		// Along a chain, neighbours' denominators differ by short factors:
		// multiple/D = factor × (last/g) / (D/g), with g = gcd(last, D).
		var g, t big.Int
		g.GCD(nil, nil, &s.last, &x.D)
		s.factor.Mul(&s.factor, t.Quo(&s.last, &g))
		s.last.Set(&x.D)
		s.factor.Quo(&s.factor, t.Quo(&s.last, &g))
	default:
		s.last.Set(&x.D)
		s.factor.QuoRem(s.multiple, &s.last, &s.rest)
	}
	return new(big.Int).Mul(&x.N, &s.factor)
}

// shareDenominator puts the values over one denominator, unless that would make
// them several times longer, or cost more than it saves on so many transitions.
func shareDenominator(ctx context.Context, v *rat.Vector, transitions int) (*Values, error) {
	apart := &Values{Numbers: v, Denominator: rat.Int(1)}
	total := 0 // bits of all the denominators
	var x rat.Frac
	for s := range v.Len() {
		x.SetAt(v, s)
		total += x.D.BitLen()
		apart.Bits = max(apart.Bits, x.D.BitLen(), x.N.BitLen())
	}
	// Scaling by a factor of k words takes about k passes over a value, and a
	// transition between different denominators takes a few more than it would.
	mean := total / v.Len()
	bySpace := 4*mean + 32
	byTime := mean + 64*(64+4*transitions/v.Len())
	longest := min(bySpace, byTime)

	common := big.NewInt(1)
	last := new(big.Int)
	var by divider
	for s := range v.Len() {
		x.SetAt(v, s)
		if x.D.Cmp(last) != 0 {
			last.Set(&x.D)
			by.include(common, last)
		}
		if common.BitLen() > longest || ctx.Err() != nil {
			return apart, ctx.Err()
		}
	}
	return overDenominator(ctx, v, common)
}

// overDenominator puts the values over their least common denominator, given a common one, which it changes.
func overDenominator(ctx context.Context, v *rat.Vector, common *big.Int) (*Values, error) {
	words := 1 + common.BitLen()/64
	grain := par.Grain(v.Len(), v.Len()*(32+16*words))
	numerators := make([]*big.Int, v.Len())
	err := par.For(ctx, v.Len(), grain, func(lo, hi int) error {
		var x rat.Frac
		by := scaler{multiple: common}
		for s := lo; s < hi; s++ {
			numerators[s] = by.scale(x.SetAt(v, s))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	// The values need not be in lowest terms, so common may share a factor with all numerators.
	if err := cancelAll(ctx, numerators, common, grain); err != nil {
		return nil, err
	}
	one := big.NewInt(1)
	shared := &Values{Numbers: rat.NewVector(v.Len()), Denominator: rat.FromInts(common, one), Bits: common.BitLen()}
	for s := 0; s < v.Len() && ctx.Err() == nil; s++ {
		shared.Numbers.Set(s, rat.FromInts(numerators[s], one))
		shared.Bits = max(shared.Bits, numerators[s].BitLen())
		numerators[s] = nil // its memory is needed
	}
	return shared, ctx.Err()
}

// cancelAll divides the numerators and d by the greatest factor that they all have, on all cores.
func cancelAll(ctx context.Context, numerators []*big.Int, d *big.Int, grain int) error {
	var known atomic.Pointer[big.Int] // a multiple of that factor, which spares each piece a long Euclid
	known.Store(d)
	factors := make([]big.Int, par.Pieces(len(numerators), grain))
	err := par.For(ctx, len(numerators), grain, func(lo, hi int) error {
		var by divider
		g := factors[lo/grain].Set(known.Load())
		for _, n := range numerators[lo:hi] {
			by.narrow(g, n)
		}
		known.Store(g)
		return nil
	})
	if err != nil {
		return err
	}
	var by divider
	g := new(big.Int).Set(d)
	for i := range factors {
		by.narrow(g, &factors[i])
	}
	if isOne(g) {
		return nil
	}
	by.divide(d, g)
	return par.For(ctx, len(numerators), grain, func(lo, hi int) error {
		var by divider
		for _, n := range numerators[lo:hi] {
			by.divide(n, g)
		}
		return nil
	})
}
