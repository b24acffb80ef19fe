package rat

import (
	"cmp"
	"math/big"
	"math/bits"
)

// wordLimit bounds the integers kept in a word. Below 2^62 a sum of two cannot
// overflow, and a Vector has the values above it free to mark long integers.
const wordLimit = 1 << 62

// A Num is an immutable rational number. The zero value is 0.
type Num struct {
	n, d1 int64 // n/(d1+1), when long is nil
	long  *longNum
}

// A longNum is n/d with d > 0. Its words may be shared, so it is never written.
type longNum struct{ n, d big.Int }

// Int returns the integer n.
func Int(n int64) Num { return New(n, 1) }

// New returns n/d. It panics if d is 0.
func New(n, d int64) Num {
	if fits(n) && 0 < d && d < wordLimit {
		return Num{n: n, d1: d - 1}
	}
	return FromInts(big.NewInt(n), big.NewInt(d))
}

// FromInts returns n/d, and keeps neither argument. It panics if d is 0.
func FromInts(n, d *big.Int) Num {
	if d.Sign() == 0 {
		panic("rat: division by zero")
	}
	if n.BitLen() <= 62 && d.BitLen() <= 62 {
		sign := int64(d.Sign())
		return Num{n: sign * n.Int64(), d1: sign*d.Int64() - 1}
	}
	nw, dw := n.Bits(), d.Bits()
	long := new(longNum)
	if len(nw)+len(dw) <= slabWords {
		words := append(append(make([]big.Word, 0, len(nw)+len(dw)), nw...), dw...)
		long.n.SetBits(words[:len(nw):len(nw)])
		long.d.SetBits(words[len(nw):])
	} else { // apart, as a Vector may keep one and drop the other
		long.n.Abs(n)
		long.d.Abs(d)
	}
	if n.Sign() != d.Sign() {
		long.n.Neg(&long.n)
	}
	return Num{long: long}
}

// FromRat returns the value of x.
func FromRat(x *big.Rat) Num { return FromInts(x.Num(), x.Denom()) }

// Rat returns x as a new big.Rat.
func (x Num) Rat() *big.Rat { return new(big.Rat).SetFrac(x.Ints()) }

// Ints returns a new numerator and a new positive denominator of x. They may
// have a common factor; a parsed decimal has the power of ten it was written with.
func (x Num) Ints() (n, d *big.Int) {
	if x.long == nil {
		return big.NewInt(x.n), big.NewInt(x.d1 + 1)
	}
	return new(big.Int).Set(&x.long.n), new(big.Int).Set(&x.long.d)
}

// Words is Ints without allocation; ok is false unless both are below 2^62 in size.
func (x Num) Words() (n, d int64, ok bool) { return x.n, x.d1 + 1, x.long == nil }

// BitLen returns the length of the longer of x's numerator and denominator.
func (x Num) BitLen() int {
	if x.long == nil {
		return bits.Len64(magnitude(x.n) | uint64(x.d1+1))
	}
	return max(x.long.n.BitLen(), x.long.d.BitLen())
}

// Sign returns -1, 0 or 1.
func (x Num) Sign() int {
	if x.long == nil {
		return cmp.Compare(x.n, 0)
	}
	return x.long.n.Sign()
}

// Neg returns -x.
func (x Num) Neg() Num {
	if x.long == nil {
		return Num{n: -x.n, d1: x.d1}
	}
	neg := &longNum{d: x.long.d}
	neg.n.Neg(&x.long.n)
	return Num{long: neg}
}

// Abs returns |x|.
func (x Num) Abs() Num {
	if x.Sign() < 0 {
		return x.Neg()
	}
	return x
}

// Add returns x + y.
func (x Num) Add(y Num) Num {
	if x.long == nil && y.long == nil {
		if x.d1 == y.d1 {
			return New(x.n+y.n, x.d1+1)
		}
		g := int64(gcd(uint64(x.d1+1), uint64(y.d1+1)))
		a, okA := product(x.n, (y.d1+1)/g)
		b, okB := product(y.n, (x.d1+1)/g)
		d, okD := product(x.d1+1, (y.d1+1)/g)
		if okA && okB && okD {
			return New(a+b, d)
		}
	}
	return compute((*Frac).Add, x, y)
}

// Sub returns x - y.
func (x Num) Sub(y Num) Num { return x.Add(y.Neg()) }

// Mul returns x × y.
func (x Num) Mul(y Num) Num {
	if x.long == nil && y.long == nil {
		n, okN := product(x.n, y.n)
		d, okD := product(x.d1+1, y.d1+1)
		if okN && okD {
			return Num{n: n, d1: d - 1}
		}
	}
	return compute((*Frac).Mul, x, y)
}

// Quo returns x / y. It panics if y is 0.
func (x Num) Quo(y Num) Num {
	if y.long == nil {
		return x.Mul(New(y.d1+1, y.n))
	}
	return x.Mul(FromInts(&y.long.d, &y.long.n))
}

// Cmp returns the sign of x - y.
func (x Num) Cmp(y Num) int {
	if x.long != nil || y.long != nil {
		r := registers.Get().(*[2]Frac)
		defer registers.Put(r)
		return r[0].SetNum(x).Cmp(r[1].SetNum(y))
	}
	if x.d1 == y.d1 || x.Sign() != y.Sign() {
		return cmp.Compare(x.n, y.n)
	}
	xHi, xLo := bits.Mul64(magnitude(x.n), uint64(y.d1+1))
	yHi, yLo := bits.Mul64(magnitude(y.n), uint64(x.d1+1))
	return x.Sign() * cmp.Or(cmp.Compare(xHi, yHi), cmp.Compare(xLo, yLo))
}

// Reduce returns x in lowest terms. Its time is quadratic in the length of x.
func (x Num) Reduce() Num {
	if x.long != nil {
		var g, n, d big.Int
		g.GCD(nil, nil, &x.long.n, &x.long.d)
		return FromInts(n.Quo(&x.long.n, &g), d.Quo(&x.long.d, &g))
	}
	g := int64(gcd(magnitude(x.n), uint64(x.d1+1)))
	return Num{n: x.n / g, d1: (x.d1+1)/g - 1}
}

// Sum adds xs in halves, so that many different denominators stay cheap.
func Sum(xs []Num) Num {
	if len(xs) > 16 {
		return Sum(xs[:len(xs)/2]).Add(Sum(xs[len(xs)/2:]))
	}
	var sum Num
	for i, x := range xs {
		if i == 0 {
			sum = x
		} else {
			sum = sum.Add(x)
		}
	}
	return sum
}

// Align rewrites xs over one denominator, which makes [Frac.Dot] fast. It changes
// no value, and does nothing if the common denominator would be long.
func Align(xs []Num) {
	common, same := uint64(1), true
	for _, x := range xs {
		if x.long != nil {
			alignLong(xs)
			return
		}
		if d := uint64(x.d1 + 1); d != common {
			same = same && x.d1 == xs[0].d1
			lcm, ok := product(int64(common/gcd(common, d)), int64(d))
			if !ok {
				alignLong(xs)
				return
			}
			common = uint64(lcm)
		} else if x.d1 != xs[0].d1 {
			same = false
		}
	}
	if same {
		return
	}
	for i, x := range xs {
		factor := int64(common) / (x.d1 + 1)
		xs[i] = x.Mul(Num{n: factor, d1: factor - 1})
	}
}

func alignLong(xs []Num) {
	const longest = 256 // bits; beyond it, aligning would square the size of a row
	r := registers.Get().(*[2]Frac)
	defer registers.Put(r)
	common, x := r[0].SetNum(Num{}), &r[1]
	for _, next := range xs {
		if x.SetNum(next).D.BitLen() > longest {
			return
		}
		x.t.QuoRem(&common.D, &x.D, &x.u)
		if x.u.Sign() == 0 {
			continue
		}
		x.t.Quo(&x.D, x.u.GCD(nil, nil, &x.u, &x.D))
		if common.D.Mul(&common.D, &x.t).BitLen() > longest {
			return
		}
	}
	for i := range xs {
		x.t.QuoRem(&common.D, &x.SetNum(xs[i]).D, &x.u)
		xs[i] = FromInts(x.u.Mul(&x.N, &x.t), &common.D)
	}
}

func fits(n int64) bool { return -wordLimit < n && n < wordLimit }

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }

// product returns a × b and whether it fits.
func product(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, hi == 0 && lo < wordLimit
}

func gcd(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
