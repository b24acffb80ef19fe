package exact

import (
	"context"
	"math/big"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// cheapGCD is the length up to which every value is put in lowest terms. Beyond
// it, only factors that its own rows brought in are looked for, in linear time.
const cheapGCD = 512

// cancel divides the numerators and d by the greatest factor of within that they all have.
func cancel(numerators []*big.Int, d, within *big.Int) {
	g := new(big.Int).GCD(nil, nil, d, within)
	for _, n := range numerators {
		if isOne(g.GCD(nil, nil, g, n)) {
			return
		}
	}
	for _, n := range numerators {
		n.Quo(n, g)
	}
	d.Quo(d, g)
}

func isOne(x *big.Int) bool { return x.BitLen() == 1 }

// include makes multiple a multiple of d too, the least one.
func include(multiple, d *big.Int) {
	if isOne(d) || multiple.Cmp(d) == 0 {
		return
	}
	var g big.Int
	if g.GCD(nil, nil, multiple, d).Cmp(d) != 0 {
		multiple.Mul(multiple, g.Quo(d, &g))
	}
}

// leastMultiple returns the least common multiple of the denominators of xs. It
// works in halves, so that many different ones stay cheap.
func leastMultiple(xs []rat.Num) *big.Int {
	if len(xs) > 16 {
		multiple := leastMultiple(xs[:len(xs)/2])
		include(multiple, leastMultiple(xs[len(xs)/2:]))
		return multiple
	}
	multiple := big.NewInt(1)
	var f rat.Frac
	for _, x := range xs {
		include(multiple, &f.SetNum(x).D)
	}
	return multiple
}

// A scaler multiplies fractions by a multiple of their denominators.
type scaler struct {
	multiple     *big.Int
	last, factor big.Int // multiple / last
}

func (s *scaler) scale(x *rat.Frac) *big.Int {
	switch length, lastLength := x.D.BitLen(), s.last.BitLen(); {
	case x.D.Cmp(&s.last) == 0:
	case min(length, lastLength) > cheapGCD && max(length-lastLength, lastLength-length) < cheapGCD:
		// Along a chain, neighbours' denominators differ by short factors.
		var g, t big.Int
		g.GCD(nil, nil, &s.last, &x.D)
		s.factor.Mul(&s.factor, t.Quo(&s.last, &g)).Quo(&s.factor, t.Quo(s.last.Set(&x.D), &g))
	default:
		s.factor.Quo(s.multiple, s.last.Set(&x.D))
	}
	return new(big.Int).Mul(&x.N, &s.factor)
}

// shareDenominator puts the values over one denominator, unless that would make
// them several times longer, or cost more than it saves on so many transitions.
func shareDenominator(ctx context.Context, v *rat.Vector, transitions int) (*Values, error) {
	var x rat.Frac
	apart, total := &Values{Numbers: v, Denominator: rat.Int(1)}, 0
	for s := range v.Len() {
		size := x.SetAt(v, s).D.BitLen()
		total, apart.Bits = total+size, max(apart.Bits, size, x.N.BitLen())
	}
	// Scaling by a factor of k words takes about k passes over a value, and a
	// transition between different denominators takes a few more than it would.
	mean := total / v.Len()
	longest := min(4*mean+32, mean+64*(64+4*transitions/v.Len()))
	common, last := big.NewInt(1), new(big.Int)
	for s := range v.Len() {
		if x.SetAt(v, s).D.Cmp(last) != 0 {
			include(common, last.Set(&x.D))
		}
		if common.BitLen() > longest || ctx.Err() != nil {
			return apart, ctx.Err()
		}
	}
	// The values need not be in lowest terms, so the common denominator may have a factor to spare.
	spare, by := new(big.Int).Set(common), &scaler{multiple: common}
	for s := 0; s < v.Len() && !isOne(spare) && ctx.Err() == nil; s++ {
		spare.GCD(nil, nil, spare, by.scale(x.SetAt(v, s)))
	}
	one, numbers := big.NewInt(1), make([]rat.Num, v.Len())
	words := 1 + common.BitLen()/64
	err := par.For(ctx, v.Len(), par.Grain(v.Len(), v.Len()*(32+16*words)), func(lo, hi int) error {
		var x rat.Frac
		by := &scaler{multiple: common}
		for s := lo; s < hi; s++ {
			n := by.scale(x.SetAt(v, s))
			if !isOne(spare) {
				n.Quo(n, spare)
			}
			numbers[s] = rat.FromInts(n, one)
		}
		return nil
	})
	shared := &Values{Numbers: rat.NewVector(v.Len()), Denominator: rat.FromInts(new(big.Int).Quo(common, spare), one)}
	shared.Bits = shared.Denominator.BitLen()
	for s, n := range numbers {
		shared.Numbers.Set(s, n)
		shared.Bits = max(shared.Bits, n.BitLen())
	}
	return shared, err
}
