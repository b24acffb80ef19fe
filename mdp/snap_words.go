package mdp

import (
	"math/bits"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// This file spares snapping the long arithmetic where words give the same answer.

// point is the number of bits after the point in the fixed-point numbers below.
const point = 62

// simplestNearInWords is simplestNear for a decimal of at most 1. It may decline.
//
// In units of 2^-point, each end of the interval is known to within 2. The simplest
// fraction in a slightly wider interval is the answer if it lies in a slightly narrower one.
func simplestNearInWords(x rat.Num, parts uint64) (simple rat.Num, ok bool) {
	middle, ok := fixedPoint(x, point)
	if !ok {
		return rat.Num{}, false
	}
	radius := 1 << point / parts
	switch {
	case middle+2 < radius:
		return rat.Num{}, true
	case middle+radius < 1<<(point-smallBits):
		return unitFractionNear(x, parts, bits.LeadingZeros64(middle+radius+2)-2)
	case middle <= radius+2:
		return rat.Num{}, false
	}
	p, q := simplestInWords(middle-radius-2, middle+radius+2)
	// at = ⌊p/q × 2^point⌋; the quotient fits, since p/q < 3.
	high, low := bits.Mul64(p, 1<<point)
	at, _ := bits.Div64(high, low, q)
	return rat.New(int64(p), int64(q)), middle-radius+2 < at && at+3 < middle+radius
}

// Below 2^-smallBits, the fractions 1/q are less than 2^-52 apart, so every interval of snapping holds some.
const smallBits = 26

// unitFractionNear is simplestNearInWords for a small x. The answer is the largest 1/q below
// the upper end, which takes more bits after the point: as many more as that end has zeros there.
func unitFractionNear(x rat.Num, parts uint64, more int) (simple rat.Num, ok bool) {
	finer := point + more
	middle, ok := fixedPoint(x, finer)
	radius := powerOfTwoOver(finer, parts)
	if !ok || middle <= radius+2 {
		return rat.Num{}, false
	}
	// The upper end is from middle+radius to 2 more, and q - 1 is the whole part of its inverse.
	q := powerOfTwoOver(finer, middle+radius+2) + 1
	return rat.New(1, int64(q)), q == powerOfTwoOver(finer, middle+radius)+1
}

// powerOfTwoOver returns ⌊2^k / d⌋, for 64 ≤ k < 128 and a quotient that fits a word.
func powerOfTwoOver(k int, d uint64) uint64 {
	quotient, _ := bits.Div64(1<<(k-64), 0, d)
	return quotient
}

// fixedPoint returns ⌊x × 2^k⌋ for a decimal x ≥ 0 and k < 128, if that is at most 2^point.
func fixedPoint(x rat.Num, k int) (_ uint64, ok bool) {
	digits, places, ok := x.Digits()
	if !ok {
		return 0, false
	}
	if places >= 60 { // x < 2^64 / 10^60 < 2^-128
		return 0, true
	}
	var n [3]uint64 // digits × 2^k, the lowest word first
	n[k/64+1], n[k/64] = bits.Mul64(digits, 1<<(k%64))
	// ⌊⌊n/a⌋ / b⌋ = ⌊n / ab⌋, so it is divided by one word at a time.
	for ; places > 0; places -= packed.WordPlaces {
		divisor := uint64(packed.WordTens[min(places, packed.WordPlaces)])
		var rest uint64
		for i := k/64 + 1; i >= 0; i-- {
			n[i], rest = bits.Div64(rest, n[i], divisor)
		}
	}
	return n[0], n[2]|n[1] == 0 && n[0] <= 1<<point
}

// simplestInWords is simplestBetween for lo/2^point and hi/2^point, with lo + 4 ≤ hi.
func simplestInWords(lo, hi uint64) (p, q uint64) {
	a, b := lo, uint64(1<<point)
	c, d := hi, uint64(1<<point)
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
