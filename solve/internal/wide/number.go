package wide

import (
	"math"
	"math/big"
)

// A number is a float whose exponent has no practical bound: a [short] or a [long].
// Its methods set the receiver, which may be an argument too. The zero value is 0.
type number[T any] interface {
	*T
	set(x *T)
	setAbs(x *T)
	add(x, y *T)
	sub(x, y *T)
	mul(x, y *T)
	quo(x, y *T)
	sign() int
	// magnitude returns the k with 2^(k-1) ≤ |x| < 2^k, or NoMagnitude for 0.
	magnitude() int

	// round sets it to x, with about so many bits. widen undoes that.
	round(x *long, bits uint)
	widen(z *long)
}

// NoMagnitude is that of 0. It is far below any other, and sums of a few do not overflow.
const NoMagnitude = math.MinInt64 / 8

// A short has the 53 bits of a float64, and is ten times as fast as a long.
type short struct {
	fraction float64 // from 1/2 up to 1 in size, or 0
	exponent int
}

const (
	shortBits    = 53
	exponentBias = 1022 // of a float64 whose fraction is as that of a short
	exponentMask = 0x7ff << (shortBits - 1)
)

// normalize sets z to f × 2^exponent, for an f that is 0 or no denormal.
func (z *short) normalize(f float64, exponent int) {
	if f == 0 {
		*z = short{}
		return
	}
	bits := math.Float64bits(f)
	z.fraction = math.Float64frombits(bits&^exponentMask | exponentBias<<(shortBits-1))
	z.exponent = exponent + int(bits&exponentMask>>(shortBits-1)) - exponentBias
}

func (z *short) set(x *short)    { *z = *x }
func (z *short) setAbs(x *short) { *z = short{math.Abs(x.fraction), x.exponent} }
func (z *short) sub(x, y *short) { z.add(x, &short{-y.fraction, y.exponent}) }
func (z *short) mul(x, y *short) { z.normalize(x.fraction*y.fraction, x.exponent+y.exponent) }
func (z *short) quo(x, y *short) { z.normalize(x.fraction/y.fraction, x.exponent-y.exponent) }

func (z *short) add(x, y *short) {
	if x.magnitude() < y.magnitude() {
		x, y = y, x
	}
	gap := x.magnitude() - y.magnitude()
	if gap > shortBits+1 {
		*z = *x
		return
	}
	scale := math.Float64frombits(uint64(exponentBias+1-gap) << (shortBits - 1)) // 2^-gap
	z.normalize(x.fraction+y.fraction*scale, x.exponent)
}

func (z *short) sign() int {
	switch {
	case z.fraction > 0:
		return 1
	case z.fraction < 0:
		return -1
	}
	return 0
}

func (z *short) magnitude() int {
	if z.fraction == 0 {
		return NoMagnitude
	}
	return z.exponent
}

func (z *short) round(x *long, _ uint) {
	var fraction big.Float
	exponent := x.MantExp(&fraction)
	f, _ := fraction.Float64()
	z.normalize(f, exponent)
}

func (z *short) widen(x *long) {
	x.SetPrec(shortBits).SetFloat64(z.fraction)
	x.SetMantExp(&x.Float, z.exponent)
}

// A long has any precision. A result gets the greatest of those of the receiver and the arguments.
type long struct{ big.Float }

// fit raises the precision of z to that of x and y, and returns it.
func (z *long) fit(x, y *long) int {
	bits := max(z.Prec(), x.Prec(), y.Prec())
	if bits > z.Prec() {
		z.SetPrec(bits)
	}
	return int(bits)
}

func (z *long) set(x *long) {
	z.fit(x, x)
	z.Set(&x.Float)
}

func (z *long) setAbs(x *long) {
	z.fit(x, x)
	z.Abs(&x.Float)
}

// add and sub pass over a term that is too small to count, since math/big would write out all the bits between.
func (z *long) add(x, y *long) {
	switch gap, bits := x.magnitude()-y.magnitude(), z.fit(x, y); {
	case gap > bits+1:
		z.Set(&x.Float)
	case gap < -bits-1:
		z.Set(&y.Float)
	default:
		z.Add(&x.Float, &y.Float)
	}
}

func (z *long) sub(x, y *long) {
	switch gap, bits := x.magnitude()-y.magnitude(), z.fit(x, y); {
	case gap > bits+1:
		z.Set(&x.Float)
	case gap < -bits-1:
		z.Neg(&y.Float)
	default:
		z.Sub(&x.Float, &y.Float)
	}
}

func (z *long) mul(x, y *long) {
	z.fit(x, y)
	z.Mul(&x.Float, &y.Float)
}

func (z *long) quo(x, y *long) {
	z.fit(x, y)
	z.Quo(&x.Float, &y.Float)
}

func (z *long) sign() int { return z.Sign() }

func (z *long) magnitude() int {
	if z.Sign() == 0 {
		return NoMagnitude
	}
	return z.MantExp(nil)
}

func (z *long) round(x *long, bits uint) { z.SetPrec(bits).Set(&x.Float) }
func (z *long) widen(x *long)            { x.Copy(&z.Float) }

// shift multiplies z by 2^k.
func (z *long) shift(k int) { z.SetMantExp(&z.Float, k) }
