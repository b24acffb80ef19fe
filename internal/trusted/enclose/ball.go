package enclose

import (
	"math/big"
	"math/bits"

	"dmdpcert/rat"
)

// A Ball holds a number in (center ± radius) × 2^exponent. Each has its own exponent, so
// numbers of any sizes keep about 58 bits. A radius of 0 means that the number is exact.
// The zero value is not valid: use [Zero].
type Ball struct {
	center   int64 // at most 2^centerBits in size
	radius   uint64
	exponent int
}

const (
	centerBits = 62
	radiusBits = 31 // a radius is at most 2^radiusBits + 1

	// zeroExponent is so low that 0 never sets the scale of a sum.
	zeroExponent = -1 << 60
)

// Zero returns the ball that holds just 0.
func Zero() Ball { return Ball{exponent: zeroExponent} }

// IsZero reports whether x holds just 0.
func (x Ball) IsZero() bool { return x.exponent == zeroExponent }

// Around returns a ball that holds (center ± radius) × 2^-point.
func Around(center, radius int64, point int) Ball { return normal(center, uint64(radius), -point) }

// BallOf returns a ball that holds x.
func BallOf(x rat.Num, scratch *rat.Frac) Ball { return ballAround(ofNum(x, scratch), x.Sign() < 0) }

// ballAround returns a ball that holds the number which x approximates, with at most 15 cuts.
func ballAround(x approximation, negative bool) Ball {
	if x.mantissa == 0 {
		return Zero()
	}
	// The center is off by less than 2^62/2^59, and by 1 more for its last two bits.
	ball := Ball{int64(x.mantissa >> 2), 9, x.exponent + 2}
	if negative {
		return ball.Neg()
	}
	return ball
}

// normal returns a ball that holds (center ± radius) × 2^exponent, with all the bits that fit.
func normal(center int64, radius uint64, exponent int) Ball {
	size := uint64(max(center, -center))
	if size|radius == 0 {
		return Zero()
	}
	excess := max(bits.Len64(size)-centerBits, bits.Len64(radius)-radiusBits)
	if excess <= 0 {
		return Ball{center << (-excess & 63), radius << (-excess & 63), exponent + excess}
	}
	return Ball{center >> (excess & 63), radius>>(excess&63) + 2, exponent + excess}
}

// at returns x in units of 2^exponent, which must not be smaller than its own.
// The center and the radius each lose less than 1 unit.
func (x Ball) at(exponent int) (center, radius int64) {
	shift := uint(min(exponent-x.exponent, 63)) & 63
	return x.center >> shift, int64(x.radius>>shift) + 2
}

// Neg returns a ball that holds every -x.
func (x Ball) Neg() Ball { return Ball{-x.center, x.radius, x.exponent} }

// Plus returns a ball that holds every x + y.
func (x Ball) Plus(y Ball) Ball {
	switch {
	case x.IsZero():
		return y
	case y.IsZero():
		return x
	}
	exponent := max(x.exponent, y.exponent) + 1
	xc, xr := x.at(exponent)
	yc, yr := y.at(exponent)
	return normal(xc+yc, uint64(xr+yr), exponent)
}

// Times returns a ball that holds every x × y.
func (x Ball) Times(y Ball) Ball {
	if x.IsZero() || y.IsZero() {
		return Zero()
	}
	xs, ys := uint64(max(x.center, -x.center)), uint64(max(y.center, -y.center))
	high, low := bits.Mul64(xs, ys)
	center := int64(high<<2 | low>>62)
	if (x.center < 0) != (y.center < 0) {
		center = -center
	}
	// In units of 2^62: |x| × y.radius + |y| × x.radius, less than 2 for the product
	// of the radii, and less than 1 for each of the three shifts.
	radius := (xs>>31+1)*y.radius>>31 + (ys>>31+1)*x.radius>>31 + 5
	return normal(center, radius, x.exponent+y.exponent+62)
}

// ends returns those of x and y, in one unit.
func ends(x, y Ball) (ofX, ofY Interval, exponent int) {
	exponent = max(x.exponent, y.exponent)
	xc, xr := x.at(exponent)
	yc, yr := y.at(exponent)
	return Interval{xc - xr, xc + xr}, Interval{yc - yr, yc + yr}, exponent
}

// ballOver returns a ball that holds all from lo to hi, times 2^exponent.
func ballOver(lo, hi int64, exponent int) Ball {
	center := lo>>1 + hi>>1 // at or below the middle
	return normal(center, uint64(hi-center), exponent)
}

// Below reports whether every number in x is less than every number in y.
func (x Ball) Below(y Ball) bool {
	ofX, ofY, _ := ends(x, y)
	return ofX.Below(ofY)
}

// StartsBelow reports whether x seems to begin below y. It only serves to choose among balls.
func (x Ball) StartsBelow(y Ball) bool {
	ofX, ofY, _ := ends(x, y)
	return ofX.lo < ofY.lo
}

// Max returns a ball that holds every max(x, y).
func (x Ball) Max(y Ball) Ball {
	ofX, ofY, exponent := ends(x, y)
	switch {
	case x == y || ofY.Below(ofX):
		return x
	case ofX.Below(ofY):
		return y
	}
	return ballOver(max(ofX.lo, ofY.lo), max(ofX.hi, ofY.hi), exponent)
}

// Hull returns a ball that holds both x and y.
func (x Ball) Hull(y Ball) Ball {
	if x == y {
		return x
	}
	ofX, ofY, exponent := ends(x, y)
	return ballOver(min(ofX.lo, ofY.lo), max(ofX.hi, ofY.hi), exponent)
}

// SizeBits returns a k such that every number in x is below 2^k in size.
func (x Ball) SizeBits() int {
	return x.exponent + bits.Len64(uint64(max(x.center, -x.center))+x.radius)
}

// RadiusBits returns a k such that the radius of x is below 2^k.
func (x Ball) RadiusBits() int { return x.exponent + bits.Len64(x.radius) }

// On returns x in units of 2^-point, if it is below 2^62 of them in size.
func (x Ball) On(point int) (center, radius int64) {
	switch excess := x.exponent + point; {
	case x.IsZero():
		return 0, 0
	case excess > 0:
		return x.center << excess, int64(x.radius << excess)
	}
	return x.at(-point)
}

// Nums returns the center and the radius of x, to at most 2^21 binary places.
func (x Ball) Nums() (center, radius rat.Num) {
	const finest = -1 << 21
	switch {
	case x.IsZero():
		return rat.Num{}, rat.Num{}
	case x.exponent < finest:
		center, radius := x.at(finest)
		return dyadic(center, finest), dyadic(radius, finest)
	}
	return dyadic(x.center, x.exponent), dyadic(int64(x.radius), x.exponent)
}

// Above returns a number that none in x exceeds. The exponent of x must be that of a [rat.Dyadic], or near it.
func (x Ball) Above() rat.Dyadic {
	if x.IsZero() {
		return rat.Dyadic{}
	}
	return rat.Dyadic{Mantissa: (x.center+int64(x.radius))>>1 + 1, Exponent: int32(x.exponent + 1)}
}

// dyadic returns n × 2^exponent.
func dyadic(n int64, exponent int) rat.Num {
	if -62 < exponent && exponent <= 0 {
		return rat.New(n, 1<<-exponent)
	}
	var top, bottom big.Int
	top.Lsh(top.SetInt64(n), uint(max(exponent, 0)))
	return rat.FromInts(&top, bottom.SetBit(&bottom, max(-exponent, 0), 1))
}
