package npy

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"

	"dmdpcert/rat"
)

// exact returns the value of a finite float that is not 0.
func exact(f float64) rat.Num {
	fraction, exponent := math.Frexp(f)
	n := int64(fraction * (1 << 53))
	zeros := bits.TrailingZeros64(uint64(n))
	if places := 53 - zeros - exponent; 0 <= places && places < 62 {
		return rat.New(n>>zeros, 1<<places)
	}
	return rat.FromRat(new(big.Rat).SetFloat64(f))
}

// fromHalf decodes a float16: a sign, 5 bits of exponent and 10 of fraction.
func fromHalf(half uint16) float64 {
	exponent := int(half >> 10 & 31)
	fraction := float64(half & 1023)
	f := math.Ldexp(1024+fraction, exponent-25)
	switch {
	case exponent == 0:
		f = math.Ldexp(fraction, -24)
	case exponent == 31 && fraction == 0:
		f = math.Inf(1)
	case exponent == 31:
		f = math.NaN()
	}
	if half>>15 != 0 {
		return -f
	}
	return f
}

// shortestHalf returns f with the fewest digits that round to it as a float16.
func shortestHalf(f float64) (rat.Num, error) {
	for digits := 1; ; digits++ {
		text := strconv.FormatFloat(f, 'e', digits-1, 64)
		x, _ := strconv.ParseFloat(text, 64)
		_, exponent := math.Frexp(x)
		unit := math.Ldexp(1, max(exponent-11, -24)) // the spacing of float16 near x
		if math.RoundToEven(x/unit)*unit == f {
			return rat.Parse(text)
		}
	}
}
