package estimate

import "math"

// LooksSimple reports whether a sample of the values lie nearer to simple fractions
// than chance would have it. It is a hint that exact values are short.
func (e *Estimate) LooksSimple() bool {
	const samples = 8
	tolerance := 4 * e.ErrorBound().Float64()
	for k := range samples {
		x := e.Scaled(k * e.Set.States() / samples).Quo(e.Unit()).Float64()
		if !nearSimpleFraction(x, max(tolerance, math.Abs(x)*0x1p-50)) {
			return false
		}
	}
	return true
}

// nearSimpleFraction tries the denominators q of x's continued fraction. Any number is
// within 1/q² of such a fraction, so only a q well below 1/√tolerance means something.
func nearSimpleFraction(x, tolerance float64) bool {
	q, previous := 1.0, 0.0
	rest := x - math.Floor(x)
	for 16*q*q*tolerance < 1 {
		if math.Abs(math.Remainder(q*x, 1)) <= q*tolerance {
			return true
		}
		whole, fraction := math.Modf(1 / rest)
		q, previous = whole*q+previous, q
		rest = fraction
	}
	return false
}
