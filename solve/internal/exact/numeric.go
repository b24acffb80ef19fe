package exact

import (
	"context"
	"math"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

const (
	digitBits  = 52  // a digit is below 2^52 in size, and so exact in a float64
	spareBits  = 160 // kept beyond the denominator's length, to find factors that the probe missed
	leastShift = 6   // a step that gains fewer bits means that floats cannot cope

	bestQuality = 48      // the most bits that a float solve is trusted for
	usualShift  = 40      // bits that a step gains, to forecast the number of solves
	firstCheck  = 64      // bits after which a reconstruction is first tried
	leastLeak   = 0x1p-42 // below it, a float solve has too few right bits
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
	quality   int       // bits that a float solve is trusted for
	rho       []float64 // R over the diagonal of A
	y         []float64 // A⁻¹R, roughly
}

// liftNumerically returns no solution and no error if floats cannot cope.
func (b *block) liftNumerically(ctx context.Context, o Options) (*solution, error) {
	system := b.floats()
	leak := slices.Min(system.Leak)
	if !(leak > leastLeak) {
		return nil, nil
	}
	length := b.determinantBits()
	limited := o.MaxBits > 0 && o.MaxBits < length
	if limited {
		length = o.MaxBits
	}
	l := newLift(ctx, b, system, leak, length)
	last := l.expansion.enough()
	for check := firstCheck; ; check = min(last, l.expansion.point*3/2) {
		for l.expansion.point < check {
			stepped := l.step(ctx)
			if !stepped {
				return nil, ctx.Err()
			}
			if o.Progress != nil {
				o.Progress(100 * float64(max(l.expansion.point, 0)) / float64(last))
			}
		}
		if x := l.expansion.reconstruct(ctx); x != nil && b.seemsToSolve(ctx, x) {
			return x, nil
		}
		switch {
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case check == last && limited:
			return nil, ErrTooLong
		case check == last:
			return nil, nil
		}
	}
}

// newLift starts at X = 0, to look for a denominator of at most length bits. system is
// the block in floats, and leak is the least of its leaks.
func newLift(ctx context.Context, b *block, system *sparse.System, leak float64, length int) *lift {
	l := &lift{
		block:    b,
		residual: newResidual(b),
		quality:  bestQuality,
		rho:      make([]float64, b.Len()),
		y:        make([]float64, b.Len()),
	}
	// The error of X is at most |R / diagonal| / leak.
	errorBits := residualBits + 1 - math.Ilogb(leak)
	l.expansion = newExpansion(b.Len(), -l.residual.unread, errorBits, length)
	solves := (l.expansion.enough() + l.residual.unread) / usualShift
	l.solver = sparse.NewSolver(ctx, system, new(sparse.Krylov), solves)
	return l
}

// floats returns the block with each row divided by its diagonal entry.
func (b *block) floats() *sparse.System {
	s := new(sparse.System)
	s.Reset()
	s.Reserve(len(b.To) - b.Len())
	var row []rat.Num
	for i := range b.Len() {
		diagonal := b.a.At(int(b.Start[i]))
		row = append(row[:0], diagonal)
		for e := b.Start[i] + 1; e < b.Start[i+1]; e++ {
			entry := b.a.At(int(e))
			row = append(row, entry)
			s.Add(b.To[e], -entry.Quo(diagonal).Float64())
		}
		leak := rat.Sum(row).Quo(diagonal) // exactly, as it may be tiny
		s.EndRow(leak.Float64())
	}
	return s
}

// step appends a digit to every component, and reports whether it could.
func (l *lift) step(ctx context.Context) bool {
	const largestSolution = 0x1p60 // no sound solve gives more
	scale := l.scaleResidual()
	converged := l.solver.Solve(ctx, l.y, l.rho, math.Ldexp(1, -l.quality-scale))
	largest := sparse.MaxAbs(l.y)
	if !converged || !(largest < largestSolution) || ctx.Err() != nil {
		return false
	}

	// The digits are 2^shift·A⁻¹R, rounded. Try the longest shift that fits, then shorter ones.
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
			l.quality = min(l.quality+1, bestQuality)
		}
		l.expansion.append(digits, shift)
		return true
	}
	return false
}

// scaleResidual sets rho to R over the diagonal, divided by 2^scale. That brings it to
// size 1, so that the solver's idea of negligible holds.
func (l *lift) scaleResidual() (scale int) {
	const leastScale = -200
	l.residual.floats(l.rho)
	_, scale = math.Frexp(sparse.MaxAbs(l.rho))
	scale = max(scale, leastScale)
	factor := math.Ldexp(1, -scale)
	for i := range l.rho {
		l.rho[i] *= factor
	}
	return scale
}
