package rat

import (
	"cmp"
	"math/big"
	"sync"

	"dmdpcert/internal/trusted/gcd"
	"dmdpcert/internal/trusted/packed"
)

// A Frac is a register that holds N/D with D > 0. Its methods change the
// receiver in place, return it, and reuse its memory. An argument is only
// read, and must not be the receiver. Set a new Frac before reading it, and do not copy one.
type Frac struct {
	N, D big.Int

	t, u, w big.Int // scratch
	spare   *Frac   // the other half of a Dot
}

// registers serves the operations on Nums that overflow a word.
var registers = sync.Pool{New: func() any { return new([2]Frac) }}

// compute returns op(x, y), by way of two registers.
func compute(op func(z, x *Frac) *Frac, x, y Num) Num {
	r := registers.Get().(*[2]Frac)
	defer registers.Put(r)
	return op(r[0].SetNum(x), r[1].SetNum(y)).Num()
}

// Num returns the value of z.
func (z *Frac) Num() Num { return FromInts(&z.N, &z.D) }

// SetNum sets z to x.
func (z *Frac) SetNum(x Num) *Frac {
	x.load(&z.N, &z.D)
	return z
}

// Set sets z to x.
func (z *Frac) Set(x *Frac) *Frac {
	z.N.Set(&x.N)
	z.D.Set(&x.D)
	return z
}

// Sign returns -1, 0 or 1.
func (z *Frac) Sign() int { return z.N.Sign() }

// Neg sets z to -z.
func (z *Frac) Neg() *Frac {
	z.N.Neg(&z.N)
	return z
}

// Abs sets z to |z|.
func (z *Frac) Abs() *Frac {
	z.N.Abs(&z.N)
	return z
}

// Add sets z to z + x.
func (z *Frac) Add(x *Frac) *Frac {
	if x.Sign() != 0 {
		n := z.share(x)
		z.N.Add(&z.N, n)
	}
	return z
}

// Sub sets z to z - x.
func (z *Frac) Sub(x *Frac) *Frac {
	if x.Sign() != 0 {
		n := z.share(x)
		z.N.Sub(&z.N, n)
	}
	return z
}

// Mul sets z to z × x.
func (z *Frac) Mul(x *Frac) *Frac {
	z.scale(&z.N, &x.N)
	z.scale(&z.D, &x.D)
	return z
}

// Cmp returns the sign of z - x, and leaves the value of z alone.
func (z *Frac) Cmp(x *Frac) int {
	if z.Sign() != x.Sign() || z.Sign() == 0 || z.D.Cmp(&x.D) == 0 {
		return z.N.Cmp(&x.N)
	}
	// A ratio of integers with n and d bits is between 2^(n-d-1) and 2^(n-d+1).
	lead := (z.N.BitLen() - z.D.BitLen()) - (x.N.BitLen() - x.D.BitLen())
	if lead > 1 || lead < -1 {
		return z.Sign() * cmp.Compare(lead, 0)
	}
	forZ, forX := z.cofactors(x)
	packed.Mul(&z.t, &z.N, forZ)
	packed.Mul(&z.u, &x.N, forX)
	return z.t.Cmp(&z.u)
}

// share rewrites z over a denominator that x can have too, and returns x's
// numerator over it.
func (z *Frac) share(x *Frac) *big.Int {
	if z.Sign() == 0 {
		z.D.Set(&x.D)
	}
	if z.D.Cmp(&x.D) == 0 {
		return &x.N
	}
	forZ, forX := z.cofactors(x)
	z.scale(&z.N, forZ)
	z.scale(&z.D, forZ)
	return packed.Mul(&z.t, &x.N, forX)
}

// cofactors returns positive integers with z.D × forZ = x.D × forX. They are
// the least such, unless finding those would cost more than it saves.
// forZ may be z.u and forX may be z.w.
func (z *Frac) cofactors(x *Frac) (forZ, forX *big.Int) {
	a, b := z.D.Bits(), x.D.Bits()
	switch {
	case len(a)+len(b) == 2:
		g := gcd.Words(uint64(a[0]), uint64(b[0]))
		z.u.SetUint64(uint64(b[0]) / g)
		z.w.SetUint64(uint64(a[0]) / g)
		return &z.u, &z.w
	case len(a)+len(b) <= 8:
		return &x.D, z.w.Set(&z.D)
	}
	// Often one divides the other.
	if z.D.Cmp(&x.D) > 0 {
		z.u.SetInt64(1)
		z.w.QuoRem(&z.D, &x.D, &z.t)
	} else {
		z.u.QuoRem(&x.D, &z.D, &z.t)
		z.w.SetInt64(1)
	}
	if remainder := &z.t; remainder.Sign() == 0 {
		return &z.u, &z.w
	}
	g := z.t.GCD(nil, nil, &z.D, &x.D)
	z.u.Quo(&x.D, g)
	z.w.Quo(&z.D, g)
	return &z.u, &z.w
}

// scale sets n to n × by. It goes through z.t, as math/big would allocate.
func (z *Frac) scale(n, by *big.Int) {
	if by.IsUint64() && by.Uint64() == 1 {
		return
	}
	packed.Mul(&z.t, n, by)
	*n, z.t = z.t, *n
}
