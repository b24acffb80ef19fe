// Package gcd finds greatest common divisors. For integers of millions of bits it
// is faster than math/big, which takes quadratic time, and it can be stopped.
//
// Every step replaces (a, b) by integer combinations with determinant ±1, and that
// keeps their common divisors. So the choice of steps decides the speed, and
// cannot make the result wrong.
package gcd

import (
	"context"
	"math/big"
)

// quadraticBits is the length up to which math/big is the faster. It then takes some 20 ms.
const quadraticBits = 1 << 17

// Words returns the greatest common divisor of a and b.
func Words(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}

// Reduce divides n and d, which is not 0, by their greatest common divisor.
// Its only error is the context's, and then n and d are unchanged.
func Reduce(ctx context.Context, n, d *big.Int) error {
	g, err := of(ctx, n, d, quadraticBits)
	if err != nil {
		return err
	}
	n.Quo(n, g)
	d.Quo(d, g)
	return nil
}

// of returns gcd(x, y). It leaves integers of up to shortBits to math/big.
func of(ctx context.Context, x, y *big.Int, shortBits int) (*big.Int, error) {
	if min(x.BitLen(), y.BitLen()) <= shortBits {
		return new(big.Int).GCD(nil, nil, x, y), nil
	}
	p := newPair(new(big.Int).Set(x), new(big.Int).Set(y), false)
	for p.b.value.BitLen() > shortBits {
		if err := p.shorten(ctx, p.b.value.BitLen()/2); err != nil {
			return nil, err
		}
	}
	return new(big.Int).GCD(nil, nil, p.a.value, p.b.value), nil
}

// A combination is value = u × x + v × y, where (x, y) is what its pair began as.
type combination struct{ value, u, v *big.Int }

// A pair has two combinations with a ≥ b ≥ 0, and with determinant ±1.
type pair struct{ a, b combination }

// newPair takes over x and y. Unless tracked is set, every u and v stays 0, which saves work.
func newPair(x, y *big.Int, tracked bool) *pair {
	p := &pair{
		a: combination{x, new(big.Int), new(big.Int)},
		b: combination{y, new(big.Int), new(big.Int)},
	}
	if tracked {
		p.a.u.SetInt64(1)
		p.b.v.SetInt64(1)
	}
	p.order()
	return p
}

// order restores a ≥ b ≥ 0.
func (p *pair) order() {
	for _, c := range []combination{p.a, p.b} {
		if c.value.Sign() < 0 {
			c.value.Neg(c.value)
			c.u.Neg(c.u)
			c.v.Neg(c.v)
		}
	}
	if p.a.value.Cmp(p.b.value) < 0 {
		p.a, p.b = p.b, p.a
	}
}

// shorten takes Euclid's steps until b has at most so many bits. The steps that
// remove k bits depend almost only on the leading 2k bits, so they are found
// there, by recursion, and then applied to the whole at once.
func (p *pair) shorten(ctx context.Context, bits int) error {
	const fewest = 16 // bits that are worth a recursion
	for p.b.value.BitLen() > bits {
		if err := ctx.Err(); err != nil {
			return err
		}
		length := p.a.value.BitLen()
		k := min(length-bits, max(length/4, wordSteps))
		if k < fewest || 2*k >= length || p.b.value.BitLen() <= length-k {
			p.divide()
			continue
		}
		lead, err := p.leadingSteps(ctx, k)
		if err != nil {
			return err
		}
		next := pair{p.combine(lead.a), p.combine(lead.b)}
		next.order()
		if next.a.value.BitLen() < length {
			*p = next
		} else {
			p.divide() // which always makes progress
		}
	}
	return nil
}

// wordSteps is the most bits that steps on single words can remove.
const wordSteps = 31

// leadingSteps returns the steps that take the leading 2k bits of the pair to about k bits.
func (p *pair) leadingSteps(ctx context.Context, k int) (*pair, error) {
	dropped := uint(p.a.value.BitLen() - 2*k)
	x := new(big.Int).Rsh(p.a.value, dropped)
	y := new(big.Int).Rsh(p.b.value, dropped)
	if k <= wordSteps {
		return stepsOnWords(x.Int64(), y.Int64(), k), nil
	}
	lead := newPair(x, y, true)
	return lead, lead.shorten(ctx, k)
}

// stepsOnWords is shorten for 2^62 > a ≥ b ≥ 0. No u or v exceeds a in size.
func stepsOnWords(a, b int64, bits int) *pair {
	au, av := int64(1), int64(0)
	bu, bv := int64(0), int64(1)
	for b>>bits != 0 {
		q := a / b
		a, b = b, a-q*b
		au, bu = bu, au-q*bu
		av, bv = bv, av-q*bv
	}
	return &pair{
		a: combination{big.NewInt(a), big.NewInt(au), big.NewInt(av)},
		b: combination{big.NewInt(b), big.NewInt(bu), big.NewInt(bv)},
	}
}

// divide takes one of Euclid's steps: (a, b) becomes (b, a - ⌊a/b⌋ × b).
func (p *pair) divide() {
	var q, t big.Int
	q.QuoRem(p.a.value, p.b.value, p.a.value)
	p.a.u.Sub(p.a.u, t.Mul(&q, p.b.u))
	p.a.v.Sub(p.a.v, t.Mul(&q, p.b.v))
	p.a, p.b = p.b, p.a
}

// combine returns step.u × a + step.v × b.
func (p *pair) combine(step combination) combination {
	var t big.Int
	sum := func(a, b *big.Int) *big.Int {
		z := new(big.Int).Mul(step.u, a)
		return z.Add(z, t.Mul(step.v, b))
	}
	return combination{sum(p.a.value, p.b.value), sum(p.a.u, p.b.u), sum(p.a.v, p.b.v)}
}
