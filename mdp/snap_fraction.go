// The checker never runs this file: it keeps the rows as they are written.

package mdp

import (
	"math/big"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// This file finds the simple fraction of which one decimal may be a rounding.
// It counts in units of 10^-18, in which every probability fits a word.

const (
	unitPlaces = 18
	whole      = 1_000_000_000_000_000_000

	// doubleNoise is the error that a few operations in double precision leave in a probability.
	doubleNoise = 500
)

// A candidate is a simple fraction within the rounding error of a decimal.
type candidate struct {
	fraction rat.Num
	shift    int64 // the fraction minus the decimal, to within 2

	// chance/whole is about the probability that a random number is as near to so
	// simple a fraction: the distance times the number of such fractions in [0, 1].
	chance uint64
}

func (c candidate) distance() uint64 { return uint64(max(c.shift, -c.shift)) + 1 }

// candidateFor returns the fraction that the decimal x may stand for, which may be x itself.
// It is never 0, and it is near a small x in relative terms too, since a convergent p/q is within 1/q².
func candidateFor(x rat.Num) (_ candidate, ok bool) {
	places, ok := decimalPlaces(x)
	if !ok || x.Sign() <= 0 || x.Cmp(rat.Int(2)) >= 0 {
		return candidate{}, false
	}
	n := inUnits(x)
	radius := roundingError(n, places)
	best, ok := nearConvergent(n, radius)
	decimal, isNear := nearDecimal(n, radius)
	if isNear && (!ok || decimal.chance < best.chance) {
		return decimal, true
	}
	return best, ok
}

// decimalPlaces returns the places with which x is written, if it is a decimal and no integer.
// A long number counts as one if it has a finite expansion, as the exact value of a float does.
func decimalPlaces(x rat.Num) (places int, ok bool) {
	if _, places, ok := x.Digits(); ok {
		return places, places > 0
	}
	const longBits = 50 // those of 10^15
	if x.BitLen() <= longBits {
		return 0, false
	}
	_, d := x.Ints()
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(d.BitLen())), d)
	return unitPlaces, d.BitLen() > longBits && power.Sign() == 0
}

// inUnits returns ⌊x × whole⌋, for 0 ≤ x < 18.
func inUnits(x rat.Num) uint64 {
	digits, places, ok := x.Digits()
	switch {
	case ok && places <= unitPlaces:
		return digits * uint64(packed.WordTens[unitPlaces-places])
	case ok && places <= 2*unitPlaces:
		return digits / uint64(packed.WordTens[places-unitPlaces])
	}
	n, d := x.Ints()
	n.Mul(n, big.NewInt(whole))
	return n.Quo(n, d).Uint64()
}

// roundingError returns how far the decimal n may be from the number that it was printed for.
// That is one in its last place, as writers round or truncate, but no less than a float's own error.
func roundingError(n uint64, places int) uint64 {
	lastPlace := uint64(packed.WordTens[max(unitPlaces-places, 0)])
	radius := max(lastPlace, doubleNoise)
	const singleBits, singleLimit = 23, 1_000_000_000 // single precision prints up to nine digits
	if places <= unitPlaces && n/lastPlace < singleLimit {
		radius = max(radius, n>>singleBits)
	}
	return radius
}

// nearConvergent returns the convergent of n's continued fraction that is least likely to be chance.
// About q² fractions have a denominator of at most q, and past 1/radius of them one is always near.
func nearConvergent(n, radius uint64) (best candidate, ok bool) {
	const longest = 1_000_000_000 // keeps q² in a word
	mostRivals := whole / radius
	var p0, q0, p, q uint64 = 0, 1, 1, 0
	dividend, remainder := n, uint64(whole)
	for remainder != 0 {
		term := dividend / remainder
		dividend, remainder = remainder, dividend-term*remainder
		p0, p = p, p0+term*p
		q0, q = q, q0+term*q
		if q > longest || q*q > mostRivals {
			break
		}
		// |n - whole × p/q| = remainder / q
		if p == 0 || remainder >= q*radius {
			continue
		}
		shift := int64(p*whole-q*n) / int64(q) // the products wrap round, and their difference fits
		c := candidate{fraction: rat.New(int64(p), int64(q)), shift: shift}
		c.chance = q * q * c.distance()
		if !ok || c.chance < best.chance {
			best, ok = c, true
		}
	}
	return best, ok
}

// nearDecimal returns the short decimal that is nearer to n than radius, as 1e-9 is to the
// 9.999999717180685e-10 that is left of 1 - 0.999999999. It keeps six digits of a small number.
func nearDecimal(n, radius uint64) (_ candidate, ok bool) {
	const mostPlaces, lastPlace, keptDigits = 12, 1_000_000, 1_000_000
	digits := (n + lastPlace/2) / lastPlace
	c := candidate{shift: int64(digits*lastPlace) - int64(n)}
	if radius > 2*doubleNoise || c.distance() > min(radius, n/keptDigits) {
		return candidate{}, false
	}
	places := mostPlaces
	for places > 0 && digits%10 == 0 {
		digits /= 10
		places--
	}
	c.fraction = rat.FromDigits(digits, places)
	c.chance = uint64(packed.WordTens[places]) * c.distance()
	return c, true
}
