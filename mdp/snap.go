package mdp

import (
	"math/big"
	"strings"

	"dmdpcert/rat"
)

// snapDigits is the most digits that snapping trusts; a float64 holds 15 for sure.
const snapDigits = 15

// snap replaces the rounded numbers in p by the simplest fractions within the
// precision of the longest one, if that makes them sum to 1.
func snap(p []rat.Num) bool {
	places, digits := 0, 0
	rounded := make([]bool, len(p))
	for k, x := range p {
		xPlaces, xDigits := writtenPrecision(x)
		places, digits, rounded[k] = max(places, xPlaces), max(digits, xDigits), xPlaces > 0
	}
	// Writers count decimal places or significant digits, and round or truncate.
	simple := make([]rat.Num, len(p))
	for _, count := range []int{places, min(places, digits)} {
		unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(min(count, snapDigits))), nil).Int64()
		for _, tolerance := range []rat.Num{rat.New(1, 2*unit), rat.New(1, unit)} {
			for k, x := range p {
				if simple[k] = x; rounded[k] {
					simple[k] = simplestBetween(x.Sub(tolerance), x.Add(tolerance))
				}
			}
			if rat.Sum(simple).Cmp(one) == 0 {
				copy(p, simple)
				return true
			}
		}
	}
	return false
}

// writtenPrecision returns the decimal places and significant digits that x was
// written with, or zeros if it is an integer or a short fraction, and so exact.
func writtenPrecision(x rat.Num) (places, digits int) {
	n, d := x.Ints()
	if d.BitLen() > 50 {
		return snapDigits, min(snapDigits, len(n.String()))
	}
	if power := d.String(); strings.TrimRight(power, "0") == "1" && len(power) > 1 {
		return len(power) - 1, len(n.String())
	}
	return 0, 0
}

// simplestBetween returns the fraction of least denominator strictly between lo
// and hi, for lo < hi and 0 < hi, by their common continued fraction.
func simplestBetween(lo, hi rat.Num) rat.Num {
	if lo.Sign() < 0 {
		return rat.Num{}
	}
	a, b := lo.Ints()
	c, d := hi.Ints()
	// The result is (p1·y + p0)/(q1·y + q0) for the simplest y in (a/b, c/d); d = 0 is ∞.
	p0, q0, p1, q1 := big.NewInt(0), big.NewInt(1), big.NewInt(1), big.NewInt(0)
	var whole, t big.Int
	for {
		whole.Quo(a, b)
		a.Sub(a, t.Mul(&whole, b))
		c.Sub(c, t.Mul(&whole, d))
		last := c.Cmp(d) > 0 // the next integer is below the upper end
		if last {
			whole.Add(&whole, big.NewInt(1))
		}
		p0, p1 = p1, p0.Add(p0, t.Mul(&whole, p1))
		q0, q1 = q1, q0.Add(q0, t.Mul(&whole, q1))
		if last {
			return rat.FromInts(p1, q1)
		}
		a, b, c, d = d, c, b, a
	}
}
