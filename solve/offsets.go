package solve

import (
	"math/big"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/wide"
)

const (
	// plainBits is the longest fixed point in which values are written out, for a certificate of version 2.
	plainBits = 256
	// leastStated is log₂ of the least stated value or error. It is below any float64, and still held in one word.
	leastStated = -1200
)

// wideFinding returns an estimate in the model's own sign. It has offsets if the values would be long without them.
func (g *guide) wideFinding(e *wide.Estimate) finding {
	n := g.live.States()
	f := finding{policy: e.Policy(), values: rat.NewVector(n), errors: rat.NewVector(n), denominator: one}
	f.offsets = make([]certify.Offset, n)
	point := 0
	for s := range n {
		base, center, radius, exponent := e.Value(s)
		if g.m.Minimize() {
			base = base.Neg()
			center.Neg(center)
		}
		f.values.Set(s, base)
		f.offsets[s] = certify.Offset{Center: center, Radius: radius, Exponent: exponent}
		point = max(point, -exponent)
	}
	if point <= plainBits || g.CertificateVersion == 2 {
		f.writeOut(point)
		return f
	}
	for s := range n {
		f.stateDigits(s, max(g.Digits+4, 18))
	}
	return f
}

// writeOut adds the offsets to the values, over the denominator 2^point.
func (f *finding) writeOut(point int) {
	f.denominator = estimate.PowerOfTwo(point)
	for s, o := range f.offsets {
		shift := uint(point + o.Exponent)
		f.values.Set(s, f.values.At(s).Mul(f.denominator).Add(integer(o.Center.Lsh(o.Center, shift))))
		f.errors.Set(s, integer(o.Radius.Lsh(o.Radius, shift)))
	}
	f.offsets = nil
}

// stateDigits moves so many digits of the offset of state s into its value, unless the
// offset is too small to show in them. It states an error that covers the rest.
func (f *finding) stateDigits(s, digits int) {
	o, base := f.offsets[s], f.values.At(s)
	if o.Radius.Sign() == 0 {
		return
	}
	least := leastStated
	if base.Sign() != 0 {
		least = max(least, estimate.Log2Above(base)-4*digits)
	}
	if o.Center.BitLen()+o.Exponent > least {
		unit := estimate.PowerOfTwo(o.Exponent)
		value := base.Add(integer(o.Center).Mul(unit)).Round(digits, rat.Nearest)
		n, d := value.Sub(base).Quo(unit).Ints()
		o.Center.Sub(o.Center, new(big.Int).Quo(n, d))
		f.values.Set(s, value)
	}
	size := max(o.Center.BitLen(), o.Radius.BitLen()) + 1 + o.Exponent
	f.errors.Set(s, powerOfTenAbove(max(size, least)))
}

// powerOfTenAbove returns one that is at least 2^k, and less than a hundred times that.
func powerOfTenAbove(k int) rat.Num {
	const digitsInManyBits, manyBits = 30103, 100000
	return rat.FromDigits(1, -k*digitsInManyBits/manyBits-1)
}

func integer(n *big.Int) rat.Num {
	if n == nil {
		return rat.Num{}
	}
	return rat.FromInts(n, big.NewInt(1))
}
