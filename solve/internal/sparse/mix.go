package sparse

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/trusted/par"
)

const (
	mixRounding = 0x1p-51 // times x: the rounding error that a residual cannot go below
	mixGrace    = 4       // times the first residual: where the schedule starts
)

// Mix solves x - Wx = b from x = 0, by Jacobi sweeps that each also add the constant
// that makes the residuals sum to 0. On a well-mixed chain the constant is the only slow
// direction, and these sweeps use every core. It gives up, leaving x at 0, unless they
// gain half a bit each on the way to a residual within tolerance.
//
// A sweep mostly waits for scattered reads of the last move. So the moves are rounded to
// float32, which halves what the cache must hold. What is rounded off stays in the residual.
func (k *Krylov) Mix(ctx context.Context, s *System, x, b []float64, tolerance float64) (converged bool) {
	n := len(x)
	k.r = resize(k.r, n)
	k.move = resize(k.move, n)
	r, move := k.r, k.move
	copy(r, b)
	grain := par.Grain(n, n+len(s.To))
	sums := make([]float64, par.Pieces(n, grain))  // of r, by piece
	sizes := make([]float64, par.Pieces(n, grain)) // of r, by piece

	// Adding c to all of x takes c × Leak[i] from r[i], so c = Σr / ΣLeak.
	leak := floats.Sum(s.Leak)
	constant := floats.Sum(b) / leak
	measure := func(lo, hi int) error {
		sums[lo/grain] = s.passOn(lo, hi, r, move)
		return nil
	}
	update := func(lo, hi int) error {
		var largest uint64 // as in MaxAbs
		for i := lo; i < hi; i++ {
			residual := r[i] - constant*s.Leak[i]
			move[i] = float32(residual)
			x[i] += constant + float64(move[i])
			r[i] = residual - float64(move[i])
			largest = max(largest, math.Float64bits(residual)&^signBit)
		}
		sizes[lo/grain] = math.Float64frombits(largest)
		return nil
	}

	allowed := 0.0 // the largest residual that is on schedule
	for {
		if err := par.For(ctx, n, grain, update); err != nil {
			break
		}
		size := MaxAbs(sizes)
		if size <= tolerance || size < allowed && size <= mixRounding*math.Abs(x[0]) {
			return true
		}
		if allowed == 0 {
			allowed = mixGrace * size
		}
		allowed /= math.Sqrt2
		if !(size <= allowed) {
			break
		}
		if err := par.For(ctx, n, grain, measure); err != nil {
			break
		}
		constant = floats.Sum(sums) / leak
	}
	clear(x)
	return false
}

// passOn adds W × move to some rows of r, and returns their sum.
func (s *System) passOn(lo, hi int, r []float64, move []float32) (total float64) {
	ends := s.Start[1 : hi+1]
	to := s.To
	weight := s.Weight[:len(to)]
	e := int(s.Start[lo])
	for i := lo; i < hi; i++ {
		sum := r[i]
		for end := int(ends[i]); e < end; e++ {
			sum += weight[e] * float64(move[to[e]])
		}
		r[i] = sum
		total += sum
	}
	return total
}
