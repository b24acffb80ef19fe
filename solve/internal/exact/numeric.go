package exact

import (
	"context"
	"math"
	"math/big"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

const (
	digitBits  = 52  // a digit is below 2^52 in size, and so exact in a float64
	spareBits  = 160 // kept beyond the denominator's length, to find factors that the probe missed
	leastShift = 6   // a step that gains fewer bits means that floats cannot cope
)

// A lift is numeric lifting in progress. It keeps the exact invariant
//
//	A·X + R = 2^point · b,
//
// and each step appends a digit from a float solve of R to X. R stays as small as
// the diagonal of A, so X / 2^point nears the solution.
type lift struct {
	*block
	solver    *sparse.Solver
	residual  *residual
	expansion expansion
	quality   int // bits that a float solve is trusted for
	rho, y    []float64
}

// liftNumerically returns no solution and no error if floats cannot cope.
func (b *block) liftNumerically(ctx context.Context, o Options) (*solution, error) {
	system := b.floats()
	leak := slices.Min(system.Leak)
	if !(leak > 0x1p-42) {
		return nil, nil
	}
	length := b.determinantBits()
	limited := o.MaxBits > 0 && o.MaxBits < length
	if limited {
		length = o.MaxBits
	}
	l := &lift{block: b, residual: newResidual(b), quality: 48, rho: make([]float64, b.Len()), y: make([]float64, b.Len())}
	// The error of X is at most |R / diagonal| / leak.
	l.expansion = newExpansion(b.Len(), -l.residual.unread, residualBits+1-math.Ilogb(leak), length)
	last := l.expansion.enough()
	l.solver = sparse.NewSolver(ctx, system, new(sparse.Krylov), (last+l.residual.unread)/40)
	for check := 64; ; check = min(last, l.expansion.point*3/2) {
		for l.expansion.point < check {
			if !l.step(ctx) {
				return nil, ctx.Err()
			}
			if o.Progress != nil {
				o.Progress(100 * float64(max(l.expansion.point, 0)) / float64(last))
			}
		}
		if x := l.expansion.reconstruct(ctx); x != nil && b.solves(ctx, x) {
			return x, nil
		}
		if ctx.Err() == nil && check == last && limited {
			return nil, ErrTooLong
		}
		if ctx.Err() != nil || check == last {
			return nil, ctx.Err()
		}
	}
}

// floats returns the block with each row divided by its diagonal entry.
func (b *block) floats() *sparse.System {
	s := new(sparse.System)
	s.Reset()
	var row []rat.Num
	for i := range b.Len() {
		row = append(row[:0], b.a.At(int(b.Start[i])))
		for e := b.Start[i] + 1; e < b.Start[i+1]; e++ {
			row = append(row, b.a.At(int(e)))
			s.Add(b.To[e], -row[len(row)-1].Quo(row[0]).Float64())
		}
		s.EndRow(rat.Sum(row).Quo(row[0]).Float64())
	}
	return s
}

// step appends a digit to every component, and reports whether it could.
func (l *lift) step(ctx context.Context) bool {
	l.residual.floats(l.rho)
	// Scaled to size 1, so that the solver's idea of negligible holds.
	_, scale := math.Frexp(sparse.MaxAbs(l.rho))
	scale = max(scale, -200)
	for i, factor := 0, math.Ldexp(1, -scale); i < len(l.rho); i++ {
		l.rho[i] *= factor
	}
	converged := l.solver.Solve(ctx, l.y, l.rho, math.Ldexp(1, -l.quality-scale))
	largest := sparse.MaxAbs(l.y)
	if !converged || !(largest < 0x1p60) || ctx.Err() != nil {
		return false
	}
	_, size := math.Frexp(largest)
	digits := l.expansion.buffer()
	for shift := min(l.quality, digitBits-2-size-scale); shift >= leastShift; shift -= 1 + shift/4 {
		factor := math.Ldexp(1, shift+scale)
		for i, y := range l.y {
			digits[i] = int64(math.RoundToEven(y * factor))
		}
		left, ok := l.residual.advance(ctx, digits, shift)
		if !ok {
			l.quality = shift
			continue
		}
		// Rounding alone leaves at most 1; more is the error of the solve.
		if left > 4 {
			l.quality = max(shift-math.Ilogb(left)+1, leastShift)
		} else if left < 2 {
			l.quality = min(l.quality+1, 48)
		}
		l.expansion.append(digits, shift)
		return true
	}
	return false
}

// bitsOf returns count ≤ 62 bits of |x| from bit from up, with x's sign. Bits below 0 are 0.
func bitsOf(x *big.Int, from, count int) int64 {
	low := max(-from, 0)
	if from, count = from+low, count-low; count <= 0 {
		return 0
	}
	var field uint64
	if words, k := x.Bits(), from/64; k < len(words) {
		if field = uint64(words[k]) >> (from % 64); k+1 < len(words) {
			field |= uint64(words[k+1]) << (64 - from%64)
		}
	}
	return int64(x.Sign()) * int64(field&(1<<count-1)<<low)
}
