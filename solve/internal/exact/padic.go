package exact

import (
	"cmp"
	"context"
	"math/big"
	"math/bits"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/modular"
	"dmdpcert/solve/internal/sparse"
)

// liftPAdically solves the block by Dixon's method, which does not mind how
// ill-conditioned it is: x ≡ A⁻¹R (mod p) is the next digit, and (R - Ax)/p the next R.
func (b *block) liftPAdically(ctx context.Context, o Options) (*solution, error) {
	f, err := b.anyFactors(ctx, o)
	if err != nil {
		return nil, err
	}
	n, prime := b.Len(), new(big.Int).SetUint64(uint64(f.p))
	residual, longest := make([]big.Int, n), 0
	for i := range residual {
		longest = max(longest, residual[i].Set(b.b[i]).BitLen())
	}
	length := b.determinantBits()
	if o.MaxBits > 0 {
		length = min(length, o.MaxBits)
	}
	// By Cramer's rule a numerator is at most n × |b| × the product of the diagonal.
	last := 2*(length+longest+bits.Len(uint(n))+confidenceBits)/61 + 1
	var digits [][]uint64
	var product rat.Frac
	step := rat.NewVector(n)
	for check := 1; ; check = min(last, check+1+check/2) {
		for len(digits) < check && ctx.Err() == nil {
			digits = append(digits, f.solve(residual))
			for i, digit := range digits[len(digits)-1] {
				step.Set(i, rat.Int(int64(digit)))
			}
			for i := range residual {
				product.Dot(&b.a, int(b.Start[i]), b.Out(int32(i)), step)
				residual[i].QuoRem(product.N.Sub(&residual[i], &product.N), prime, &product.D)
			}
			if o.Progress != nil {
				o.Progress(100 * float64(len(digits)) / float64(last))
			}
		}
		if x := reconstructPAdic(ctx, digits, prime); x != nil && b.solves(ctx, x) {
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

// anyFactors tries primes until one divides no pivot; few primes do.
func (b *block) anyFactors(ctx context.Context, o Options) (*modularFactors, error) {
	budget := sparse.Budget{Entries: 1 << 30, Work: sparse.Unlimited.Work}
	if o.MaxBytes > 0 {
		budget.Entries = min(budget.Entries, o.MaxBytes/12)
	}
	if o.MaxBits > 0 { // the caller wants little time spent
		budget.Work = 1e6 + 16*float64(o.MaxBits)*float64(len(b.To))
	}
	order := b.MinimumDegree(ctx, budget)
	for p := modular.Largest; order != nil && ctx.Err() == nil; p = p.Previous() {
		if f := b.factorModulo(ctx, p, order); f != nil {
			return f, nil
		}
	}
	return nil, cmp.Or(ctx.Err(), ErrTooLong)
}

// reconstructPAdic returns the fractions with these base-p digits, or nil if it is too early.
func reconstructPAdic(ctx context.Context, digits [][]uint64, prime *big.Int) *solution {
	if ctx.Err() != nil {
		return nil
	}
	powers := []*big.Int{prime} // p^(2^k)
	for 1<<len(powers) < len(digits) {
		powers = append(powers, new(big.Int).Mul(powers[len(powers)-1], powers[len(powers)-1]))
	}
	modulus := new(big.Int).Exp(prime, big.NewInt(int64(len(digits))), nil)
	half, n := modulus.BitLen()/2, len(digits[0])
	s, missed := &solution{n: make([]*big.Int, n), d: big.NewInt(1)}, make([]*big.Int, n)
	// times returns the residue of x × d that is nearest 0.
	times := func(x, d *big.Int) *big.Int {
		if x.Mod(x.Mul(x, d), modulus).BitLen() > half {
			x.Sub(x, modulus)
		}
		return new(big.Int).Set(x)
	}
	component := func(i int) error {
		x := fromDigits(digits, i, powers)
		if s.n[i] = times(x, s.d); s.n[i].BitLen() > half {
			missed[i] = cofactor(ctx, modulus, x.Mod(x, modulus), half)
			s.n[i] = times(x, missed[i])
			if s.d.BitLen()+missed[i].BitLen()+s.n[i].BitLen()+confidenceBits > modulus.BitLen() {
				return errNotSolved
			}
		}
		return nil
	}
	// The first component gives most of the denominator.
	if component(0) != nil {
		return nil
	}
	if missed[0] != nil {
		s.d, missed[0] = missed[0], nil
	}
	err := par.For(ctx, n-1, par.Grain(n, n*(64+len(digits)*len(digits))), func(lo, hi int) (err error) {
		for i := lo; i < hi && err == nil; i++ {
			err = component(i + 1)
		}
		return err
	})
	if err != nil {
		return nil
	}
	s.restore(missed)
	return s
}

// fromDigits returns Σ digits[k][i] × p^k, in halves.
func fromDigits(digits [][]uint64, i int, powers []*big.Int) *big.Int {
	if len(digits) == 1 {
		return new(big.Int).SetUint64(digits[0][i])
	}
	level := bits.Len(uint(len(digits)-1)) - 1
	high := fromDigits(digits[1<<level:], i, powers)
	return high.Add(high.Mul(high, powers[level]), fromDigits(digits[:1<<level], i, powers))
}
