package bounds

import (
	"math"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// Gap returns an epsilon of two digits that the bounds of e meet: the widest gap, or if e is relative the
// greatest share that a gap is of its value. ok is false if there is none, as bounds lie on both sides of 0.
func Gap(e *certify.Bounds) (epsilon rat.Num, ok bool) {
	var widest rat.Dyadic
	for state, low := range e.Lower {
		high := e.Upper[state]
		if low == high {
			continue
		}
		var gap sum
		gap.add(1, high)
		gap.add(-1, low)
		size := dyadic(1, 0)
		if e.Relative {
			size = greatest(low, high.Neg())
		}
		if size.Sign() <= 0 {
			return rat.Num{}, false
		}
		const room = 1 + 0x1p-20
		share := room * math.Abs(gap.value) / float64(size.Mantissa)
		widest = greatest(widest, dyadic(share, gap.exponent-int(size.Exponent)))
	}
	return widest.Num().Round(2, rat.Up), true
}

// Middles returns a number near the middle of each state's bounds.
func Middles(e *certify.Bounds) *rat.Vector {
	middles := rat.NewVector(len(e.Lower))
	for state, low := range e.Lower {
		var both sum
		both.add(1, low)
		both.add(1, e.Upper[state])
		middles.Set(state, both.over(2, 0).Num())
	}
	return middles
}
