package sparse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/trusted/par"
)

// Mix solves x - Wx = b from x = 0, by Jacobi sweeps that each also add the constant
// that makes the residuals sum to 0. On a well-mixed chain the constant is the only slow
// direction, and these sweeps use every core. It gives up, leaving x at 0, unless they
// gain half a bit each on the way to a residual within tolerance.
func (k *Krylov) Mix(ctx context.Context, s *System, x, b []float64, tolerance float64) (converged bool) {
	n := len(x)
	k.r = resize(k.r, n)
	r, grain, leak := k.r, par.Grain(n, n+len(s.To)), floats.Sum(s.Leak)
	sums, sizes := make([]float64, par.Pieces(n, grain)), make([]float64, par.Pieces(n, grain))
	copy(r, b)
	constant, allowed := floats.Sum(b)/leak, 0.0
	measure := func(lo, hi int) error {
		sums[lo/grain] = s.residuals(lo, hi, r, x, b)
		return nil
	}
	update := func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			r[i] -= constant * s.Leak[i]
			x[i] += constant + r[i]
		}
		sizes[lo/grain] = MaxAbs(r[lo:hi])
		return nil
	}
	for par.For(ctx, n, grain, update) == nil {
		size := MaxAbs(sizes)
		// The residual of a large x cannot go below its rounding error.
		if size <= tolerance || size < allowed && size <= 0x1p-51*math.Abs(x[0]) {
			return true
		}
		if allowed == 0 {
			allowed = 4 * size
		}
		if allowed /= math.Sqrt2; !(size <= allowed) || par.For(ctx, n, grain, measure) != nil {
			break
		}
		constant = floats.Sum(sums) / leak
	}
	clear(x)
	return false
}

// residuals sets some rows of r to b + Wx - x, and returns their sum.
func (s *System) residuals(lo, hi int, r, x, b []float64) (total float64) {
	start, to, weight := s.Start[1:hi+1], s.To, s.Weight[:len(s.To)]
	for i, e := lo, int(s.Start[lo]); i < hi; i++ {
		sum := b[i] - x[i]
		for end := int(start[i]); e < end; e++ {
			sum += weight[e] * x[to[e]]
		}
		r[i], total = sum, total+sum
	}
	return total
}
