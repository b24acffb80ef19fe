// Package kernel holds the inner loops for dense rows. On amd64 they use AVX2 where the
// processor has it. The results are the same, bit for bit, with and without.
package kernel

// lanes is how many terms the vector loops take at once.
const lanes = 16

// Dot returns Σ x[j] × y[j], for a y that is at least as long as x.
func Dot(x, y []float64) float64 {
	whole := len(x) / lanes * lanes
	var sum float64
	if whole > 0 {
		sum = dotLanes(x[:whole], y[:whole])
	}
	for j := whole; j < len(x); j++ {
		sum += float64(x[j] * y[j]) // the conversion forbids a fused operation
	}
	return sum
}

// dotLanesGo is Dot for a multiple of lanes. Each lane has a sum of its own.
func dotLanesGo(x, y []float64) float64 {
	var sums [lanes]float64
	for j := 0; j < len(x); j += lanes {
		a, b := x[j:j+lanes], y[j:j+lanes]
		for lane := range sums {
			sums[lane] += float64(a[lane] * b[lane])
		}
	}
	for half := lanes / 2; half > 0; half /= 2 {
		for lane := range half {
			sums[lane] += sums[lane+half]
		}
	}
	return sums[0]
}

// IntegerDot returns Σ a[j] × x[j] modulo 2^64, for an x that is at least as long as a.
func IntegerDot(a []int32, x []int64) int64 {
	whole := len(a) / lanes * lanes
	var sum int64
	if whole > 0 {
		sum = integerDotLanes(a[:whole], x[:whole])
	}
	for j := whole; j < len(a); j++ {
		sum += int64(a[j]) * x[j]
	}
	return sum
}

// integerDotLanesGo is IntegerDot for a multiple of lanes.
func integerDotLanesGo(a []int32, x []int64) (sum int64) {
	for ; len(a) >= 4 && len(x) >= 4; a, x = a[4:], x[4:] {
		sum += int64(a[0])*x[0] + int64(a[1])*x[1] + int64(a[2])*x[2] + int64(a[3])*x[3]
	}
	return sum
}
