package exact

import (
	"context"
	"math/big"
	"math/bits"

	"dmdpcert/internal/trusted/par"
)

// A padicReconstruction turns residues modulo p^k into fractions.
type padicReconstruction struct {
	solution
	missed []*big.Int // by component: a factor that d lacks, or nil

	digits  [][]uint64 // by step, then component
	powers  []*big.Int // p^(2^j)
	modulus *big.Int   // p^k
	half    int        // of the modulus's bits: the most for a numerator
}

// reconstructPAdic returns the fractions with these base-p digits, or nil if it is too early.
func reconstructPAdic(ctx context.Context, digits [][]uint64, prime *big.Int) *solution {
	if ctx.Err() != nil {
		return nil
	}
	r := newPAdicReconstruction(digits, prime)

	// The first component gives most of the denominator.
	if err := r.component(ctx, 0); err != nil {
		return nil
	}
	if r.missed[0] != nil {
		r.d = r.missed[0]
		r.missed[0] = nil
	}

	others := func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			if err := r.component(ctx, i+1); err != nil {
				return err
			}
		}
		return nil
	}
	n := len(r.n)
	work := n * (64 + len(digits)*len(digits))
	if err := par.For(ctx, n-1, par.Grain(n, work), others); err != nil {
		return nil
	}
	r.restore(r.missed)
	return &solution{n: r.n, d: r.d} // a copy, which does not keep the digits in memory
}

func newPAdicReconstruction(digits [][]uint64, prime *big.Int) *padicReconstruction {
	powers := []*big.Int{prime}
	for 1<<len(powers) < len(digits) {
		last := powers[len(powers)-1]
		powers = append(powers, new(big.Int).Mul(last, last))
	}
	modulus := new(big.Int).Exp(prime, big.NewInt(int64(len(digits))), nil)
	n := len(digits[0])
	return &padicReconstruction{
		solution: solution{n: make([]*big.Int, n), d: big.NewInt(1)},
		missed:   make([]*big.Int, n),
		digits:   digits,
		powers:   powers,
		modulus:  modulus,
		half:     modulus.BitLen() / 2,
	}
}

// component sets numerator i: over d if that makes it short, and else over d × missed[i].
func (r *padicReconstruction) component(ctx context.Context, i int) error {
	x := fromDigits(r.digits, i, r.powers)
	r.n[i] = r.multiply(x, r.d)
	if r.n[i].BitLen() <= r.half {
		return nil
	}
	x.Mod(x, r.modulus)
	r.missed[i] = cofactor(ctx, r.modulus, x, r.half)
	r.n[i] = r.multiply(x, r.missed[i])
	// Every residue is some fraction as long as the modulus. Only a shorter one is no accident.
	length := r.d.BitLen() + r.missed[i].BitLen() + r.n[i].BitLen()
	if length+confidenceBits > r.modulus.BitLen() {
		return errNotSolved
	}
	return nil
}

// multiply sets x to the residue of x × d, the negative one unless the other is short.
// It returns a copy.
func (r *padicReconstruction) multiply(x, d *big.Int) *big.Int {
	x.Mul(x, d)
	x.Mod(x, r.modulus)
	if x.BitLen() > r.half {
		x.Sub(x, r.modulus)
	}
	return new(big.Int).Set(x)
}

// fromDigits returns Σ digits[k][i] × p^k, in halves.
func fromDigits(digits [][]uint64, i int, powers []*big.Int) *big.Int {
	if len(digits) == 1 {
		return new(big.Int).SetUint64(digits[0][i])
	}
	level := bits.Len(uint(len(digits)-1)) - 1
	high := fromDigits(digits[1<<level:], i, powers)
	high.Mul(high, powers[level])
	low := fromDigits(digits[:1<<level], i, powers)
	return high.Add(high, low)
}
