package sparse

import "math"

const (
	signBit = 1 << 63 // of a float64
	// flushOffset, added and taken away again, rounds off what is 2^53 times smaller.
	flushOffset = 0x1p-400
)

// Flush rounds what is far below the precision of a problem of size 1 to 0.
// Along a chain it would decay to subnormal numbers, which are many times slower.
func Flush(x float64) float64 { return x + flushOffset - flushOffset }

// MaxAbs returns the largest |x[i]|, or NaN if there is one.
func MaxAbs(x []float64) float64 {
	var largest uint64 // floats without their sign order as their bits do
	for _, v := range x {
		largest = max(largest, math.Float64bits(v)&^signBit)
	}
	return math.Float64frombits(largest)
}

// resize returns n floats, in the memory of x if they fit.
func resize[F float32 | float64](x []F, n int) []F {
	if cap(x) < n {
		return make([]F, n)
	}
	return x[:n]
}
