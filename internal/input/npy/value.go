package npy

import (
	"fmt"
	"math"

	"dmdpcert/rat"
)

// A Value is one element of an array. The zero value is 0.
type Value struct {
	bits uint64 // of an integer, or of a float widened to 64
	format
}

// A format says what the bits of a Value mean.
type format struct {
	floatBits uint8 // as stored; 0 for an integer
	signed    bool
}

// Float returns the Value of a float64.
func Float(f float64) Value { return Value{math.Float64bits(f), format{floatBits: 64}} }

// IsZero reports whether v is 0, of either sign.
func (v Value) IsZero() bool { return v.bits == 0 || v.floatBits != 0 && v.bits == 1<<63 }

// Float64 returns v, rounded if it is a long integer. It may be NaN or infinite.
func (v Value) Float64() float64 {
	switch {
	case v.floatBits != 0:
		return math.Float64frombits(v.bits)
	case v.signed:
		return float64(int64(v.bits))
	}
	return float64(v.bits)
}

// Int returns v if it is a whole number of moderate size, whatever its type.
func (v Value) Int() (int, bool) {
	f := v.Float64()
	return int(f), f == math.Trunc(f) && math.Abs(f) < 1<<53
}

// Num returns v exactly. A float stands for its shortest decimal or, if binary is
// set, for its own value. NaN and the infinities give an error.
func (v Value) Num(binary bool) (rat.Num, error) {
	if v.floatBits == 64 && !binary { // the usual case
		return rat.FromFloat(math.Float64frombits(v.bits), 64)
	}
	const exactInAnyFloat = 1000 // below it, a whole number is its own shortest decimal
	isLiteral := v.floatBits == 0 || binary
	if n, ok := v.Int(); ok && (isLiteral || max(n, -n) < exactInAnyFloat) {
		return rat.Int(int64(n)), nil
	}
	f := v.Float64()
	switch {
	case v.floatBits == 0 && v.signed:
		return rat.Int(int64(v.bits)), nil
	case v.floatBits == 0:
		return rat.Parse(fmt.Sprint(v.bits))
	case math.IsNaN(f) || math.IsInf(f, 0):
		return rat.FromFloat(f, 64)
	case binary:
		return exact(f), nil
	case v.floatBits == 16:
		return shortestHalf(f)
	}
	return rat.FromFloat(f, int(v.floatBits))
}
