package exact

import (
	"cmp"
	"context"
	"math/big"
	"math/bits"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/modular"
	"dmdpcert/solve/internal/sparse"
)

// primeBits is how many bits a digit in base p is worth, at least.
const primeBits = 61

// A padicLift is Dixon's method in progress. After k steps it has the exact invariant
//
//	A·X + p^k·R = b,  where X = Σ digits[j]·p^j.
type padicLift struct {
	*block
	factors  *modularFactors
	prime    *big.Int
	residual []big.Int
	digits   [][]uint64 // by step, then component

	digit   *rat.Vector // scratch
	product rat.Frac    // scratch
}

// liftPAdically solves the block by Dixon's method, which does not mind how
// ill-conditioned it is.
func (b *block) liftPAdically(ctx context.Context, o Options) (*solution, error) {
	factors, err := b.anyFactors(ctx, o)
	if err != nil {
		return nil, err
	}
	l := newPAdicLift(b, factors)
	last := b.enoughPAdicDigits(o)
	for check := 1; ; check = min(last, check+1+check/2) {
		for len(l.digits) < check && ctx.Err() == nil {
			l.step()
			if o.Progress != nil {
				o.Progress(100 * float64(len(l.digits)) / float64(last))
			}
		}
		if x := reconstructPAdic(ctx, l.digits, l.prime); x != nil && b.solves(ctx, x) {
			return x, nil
		}
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if check == last {
			return nil, ErrTooLong
		}
	}
}

func newPAdicLift(b *block, factors *modularFactors) *padicLift {
	l := &padicLift{
		block:    b,
		factors:  factors,
		prime:    new(big.Int).SetUint64(uint64(factors.p)),
		residual: make([]big.Int, b.Len()),
		digit:    rat.NewVector(b.Len()),
	}
	for i := range l.residual {
		l.residual[i].Set(b.b[i])
	}
	return l
}

// enoughPAdicDigits returns how many digits are sure to show a solution within the limit.
func (b *block) enoughPAdicDigits(o Options) int {
	length := b.determinantBits()
	if o.MaxBits > 0 {
		length = min(length, o.MaxBits)
	}
	longestRight := 0
	for _, right := range b.b {
		longestRight = max(longestRight, right.BitLen())
	}
	// By Cramer's rule a numerator is at most n × |b| × the product of the diagonal.
	numeratorBits := length + longestRight + bits.Len(uint(b.Len()))
	return 2*(numeratorBits+confidenceBits)/primeBits + 1
}

// step appends the digit x ≡ A⁻¹R (mod p), and sets R to (R - Ax)/p.
func (l *padicLift) step() {
	x := l.factors.solve(l.residual)
	l.digits = append(l.digits, x)
	for i, digit := range x {
		l.digit.Set(i, rat.Int(int64(digit)))
	}
	product := &l.product
	for i := range l.residual {
		r := &l.residual[i]
		product.Dot(&l.a, int(l.Start[i]), l.Out(int32(i)), l.digit)
		product.N.Sub(r, &product.N)
		r.QuoRem(&product.N, l.prime, &product.D) // the remainder is 0
	}
}

// anyFactors tries primes until one divides no pivot; few primes do.
func (b *block) anyFactors(ctx context.Context, o Options) (*modularFactors, error) {
	const (
		mostEntries = 1 << 30 // so that an int32 counts them
		entryBytes  = 12      // a column and a residue
	)
	budget := sparse.Budget{Entries: mostEntries, Work: sparse.Unlimited.Work}
	if o.MaxBytes > 0 {
		budget.Entries = min(budget.Entries, o.MaxBytes/entryBytes)
	}
	if o.MaxBits > 0 { // the caller wants little time spent
		budget.Work = 1e6 + 16*float64(o.MaxBits)*float64(len(b.To))
	}
	order := sparse.MinimumDegree(ctx, b.Graph, budget)
	for p := modular.Largest; order != nil && ctx.Err() == nil; p = p.Previous() {
		if f := b.factorModulo(ctx, p, order); f != nil {
			return f, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), ErrTooLong)
}
