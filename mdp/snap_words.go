package mdp

import (
	"math/bits"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// This file spares snapping the long arithmetic where words give the same answer.

// snapOne is 1 in the fixed-point numbers below.
const snapOne = 1 << 62

// simplestNearInWords is simplestNear for a decimal of at most 1. It may decline.
//
// In units of 1/snapOne, each end of the interval is known to within 2. The simplest
// fraction in a slightly wider interval is the answer if it lies in a slightly narrower one.
func simplestNearInWords(x rat.Num, parts uint64) (simple rat.Num, ok bool) {
	middle, ok := fixedPoint(x)
	if !ok {
		return rat.Num{}, false
	}
	radius := snapOne / parts
	switch {
	case middle+2 < radius:
		return rat.Num{}, true
	case middle <= radius+2:
		return rat.Num{}, false
	}
	p, q := simplestInWords(middle-radius-2, middle+radius+2)
	// at = ⌊p/q × snapOne⌋; the quotient fits, since p/q < 3.
	high, low := bits.Mul64(p, snapOne)
	at, _ := bits.Div64(high, low, q)
	return rat.New(int64(p), int64(q)), middle-radius+2 < at && at+3 < middle+radius
}

// fixedPoint returns ⌊x × snapOne⌋, for a decimal with 0 ≤ x ≤ 1.
func fixedPoint(x rat.Num) (_ uint64, ok bool) {
	digits, places, ok := x.Digits()
	if !ok {
		return 0, false
	}
	// ⌊⌊n/a⌋ / b⌋ = ⌊n / ab⌋, so the 128 bits are divided by one word at a time.
	high, low := bits.Mul64(digits, snapOne)
	for places > 0 && high|low != 0 {
		step := min(places, packed.WordPlaces)
		divisor := uint64(packed.WordTens[step])
		low, _ = bits.Div64(high%divisor, low, divisor)
		high /= divisor
		places -= step
	}
	return low, high == 0 && low <= snapOne
}

// simplestInWords is simplestBetween for lo/snapOne and hi/snapOne, with lo + 4 ≤ hi.
func simplestInWords(lo, hi uint64) (p, q uint64) {
	a, b := lo, uint64(snapOne)
	c, d := hi, uint64(snapOne)
	p0, q0 := uint64(0), uint64(1)
	p1, q1 := uint64(1), uint64(0)
	for {
		whole := a / b
		a -= whole * b
		c -= whole * d
		if c > d {
			return p0 + (whole+1)*p1, q0 + (whole+1)*q1
		}
		p0, p1 = p1, p0+whole*p1
		q0, q1 = q1, q0+whole*q1
		a, b, c, d = d, c, b, a
	}
}

// maySumToOne is false only if xs, which are not negative, surely do not sum to 1. It adds
// them modulo a prime, where unrelated denominators do not make the sum grow long.
func maySumToOne(xs []rat.Num) bool {
	const prime = 1<<61 - 1
	times := func(a, b uint64) uint64 {
		high, low := bits.Mul64(a, b)
		return bits.Rem64(high, low, prime)
	}
	sumN, sumD := uint64(0), uint64(1)
	for _, x := range xs {
		n, d, ok := x.Words()
		if !ok {
			return true
		}
		if n != 0 {
			sumN = (times(sumN, uint64(d)) + times(uint64(n), sumD)) % prime
			sumD = times(sumD, uint64(d))
		}
	}
	return sumN == sumD
}
