package expr

import (
	"math/big"

	"dmdpcert/rat"
)

// transcend encloses pow(x,y) or log(x,y), as e says. The result is a point if it is a fraction.
func (m *Machine) transcend(e *Expr, x, y rat.Num, bits int) interval {
	switch {
	case m.fault != nil:
		return interval{}
	case e.Op == Log:
		return m.logarithm(e, x, y, bits)
	}
	return m.power(e, x, y, bits)
}

// power encloses x^(p/q), which is the q-th root of x^p.
func (m *Machine) power(e *Expr, x, y rat.Num, bits int) interval {
	p, q, isShort := y.Reduce().Words()
	isUnit := x.Sign() == 0 || x.Abs().Cmp(rat.Int(1)) == 0
	switch {
	case x.Sign() == 0 && y.Sign() < 0:
		m.fail(e, byZero)
	case x.Sign() < 0 && floor(y).Cmp(y) != 0:
		m.fail(e, "pow(%s,%s) is undefined: a negative base needs a whole exponent", x.Brief(), y.Brief())
	case isShort && isUnit:
		return point(wholePower(x, p))
	case !isShort, max(p, -p) > int64(maxBits/x.BitLen()), q > int64(maxBits/bits):
		m.fail(e, "pow(%s,%s) is irrational or has more than %d bits: write a decimal near it",
			x.Brief(), y.Brief(), maxBits)
	case q == 1:
		return point(wholePower(x, p))
	default:
		return root(wholePower(x, p), q, bits)
	}
	return interval{}
}

func wholePower(x rat.Num, exponent int64) rat.Num {
	n, d := x.Reduce().Ints()
	if exponent < 0 {
		n, d = d, n
	}
	return rat.FromInts(raised(n, max(exponent, -exponent)), raised(d, max(exponent, -exponent)))
}

func raised(n *big.Int, exponent int64) *big.Int {
	return new(big.Int).Exp(n, big.NewInt(exponent), nil)
}

// root encloses the q-th root of x > 0, which is in lowest terms: so it is a fraction only if n and d have whole roots.
func root(x rat.Num, q int64, bits int) interval {
	n, d := x.Ints()
	top, bottom := wholeRoot(n, q), wholeRoot(d, q)
	if raised(top, q).Cmp(n) == 0 && raised(bottom, q).Cmp(d) == 0 {
		return point(rat.FromInts(top, bottom))
	}
	// Both roots, times 2^bits, are rounded down by less than 1.
	one, shift := big.NewInt(1), uint(bits)*uint(q)
	top = wholeRoot(new(big.Int).Lsh(n, shift), q)
	bottom = wholeRoot(new(big.Int).Lsh(d, shift), q)
	return interval{
		low:  rat.FromInts(top, new(big.Int).Add(bottom, one)),
		high: rat.FromInts(new(big.Int).Add(top, one), bottom),
	}
}

// wholeRoot returns the q-th root of n > 0, rounded down. It sets the bits from the highest.
func wholeRoot(n *big.Int, q int64) *big.Int {
	r := new(big.Int)
	if q == 2 {
		return r.Sqrt(n)
	}
	for i := n.BitLen() / int(q); i >= 0; i-- {
		r.SetBit(r, i, 1)
		if raised(r, q).Cmp(n) > 0 {
			r.SetBit(r, i, 0)
		}
	}
	return r
}

// logarithm encloses the logarithm of x to a base.
func (m *Machine) logarithm(e *Expr, x, base rat.Num, bits int) interval {
	if x.Sign() <= 0 || base.Sign() <= 0 || base.Cmp(rat.Int(1)) == 0 {
		m.fail(e, "log(%s,%s) is undefined: both must be above 0, and the base must not be 1", x.Brief(), base.Brief())
		return interval{}
	}
	if exact, ok := exactLogarithm(x.Reduce(), base.Reduce()); ok {
		return point(exact)
	}
	// The logarithm of a base near 1 is near 0, so it needs as many more bits as the base has.
	bits += base.BitLen()
	return m.combine(&Expr{Op: Div, Pos: e.Pos}, binaryLogarithm(x, bits), binaryLogarithm(base, bits), bits)
}

// exactLogarithm returns log(x, base) if that is a fraction, which it is if both are powers of one number.
// Euclid's algorithm on the exponents then shortens them until x is 1.
func exactLogarithm(x, base rat.Num) (rat.Num, bool) {
	one := rat.Int(1)
	switch {
	case x.Cmp(one) == 0:
		return rat.Num{}, true
	case x.Cmp(one) < 0:
		log, ok := exactLogarithm(one.Quo(x), base)
		return log.Neg(), ok
	case base.Cmp(one) < 0:
		log, ok := exactLogarithm(x, one.Quo(base))
		return log.Neg(), ok
	case x.Cmp(base) < 0:
		log, ok := exactLogarithm(base, x)
		if !ok {
			return log, false
		}
		return one.Quo(log), true
	}
	n, d := x.Ints()
	top, bottom := base.Ints()
	times, remainder := int64(0), new(big.Int)
	for ; n.Cmp(d) > 0 && rat.FromInts(n, d).Cmp(base) >= 0; times++ {
		if remainder.Rem(n, top).Sign() != 0 || remainder.Rem(d, bottom).Sign() != 0 {
			return rat.Num{}, false
		}
		n, d = new(big.Int).Quo(n, top), new(big.Int).Quo(d, bottom)
	}
	rest, ok := exactLogarithm(rat.FromInts(n, d), base)
	return rest.Add(rat.Int(times)), ok
}

// binaryLogarithm encloses log₂ x.
func binaryLogarithm(x rat.Num, bits int) interval {
	n, d := x.Ints()
	return interval{
		low:  wholeLogarithm(n, bits, big.ToZero).Sub(wholeLogarithm(d, bits, big.AwayFromZero)),
		high: wholeLogarithm(n, bits, big.AwayFromZero).Sub(wholeLogarithm(d, bits, big.ToZero)),
	}
}

// wholeLogarithm bounds log₂ n on one side. Each squaring of the mantissa of n shows one more bit of it.
func wholeLogarithm(n *big.Int, bits int, side big.RoundingMode) rat.Num {
	mantissa := new(big.Float).SetPrec(uint(bits) + 8).SetMode(side).SetInt(n)
	exponent := big.NewInt(int64(mantissa.MantExp(mantissa)))
	for range bits {
		mantissa.Mul(mantissa, mantissa)
		exponent.Lsh(exponent, 1)
		exponent.Add(exponent, big.NewInt(int64(mantissa.MantExp(mantissa))))
	}
	// Now n^(2^bits) is mantissa × 2^exponent, up to the rounding, and the mantissa is from 1/2 to 1.
	if side == big.ToZero {
		exponent.Sub(exponent, big.NewInt(1))
	}
	return rat.FromInts(exponent, new(big.Int).Lsh(big.NewInt(1), uint(bits)))
}
