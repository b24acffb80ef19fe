package rat

import (
	"cmp"
	"context"
	"math/bits"

	"dmdpcert/internal/trusted/gcd"
	"dmdpcert/internal/trusted/packed"
)

// Neg returns -x.
func (x Num) Neg() Num {
	switch x.long {
	case nil:
		return Num{n: -x.n, d1: x.d1}
	case plusOne:
		return Num{n: x.n, d1: x.d1, long: minusOne}
	case minusOne:
		return Num{n: x.n, d1: x.d1, long: plusOne}
	}
	negated := &longNum{d: x.long.d}
	negated.n.Neg(&x.long.n)
	return Num{long: negated}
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
	switch {
	case y == Num{}: // so that a decimal stays one
		return x
	case x == Num{}:
		return y
	case x.long != nil || y.long != nil:
		return compute((*Frac).Add, x, y)
	case x.d1 == y.d1:
		return New(x.n+y.n, x.d1+1)
	}
	// With g = gcd(b, d):  a/b + c/d = (a × d/g + c × b/g) / (b × d/g).
	b, d := x.d1+1, y.d1+1
	g := int64(gcd.Words(uint64(b), uint64(d)))
	left, leftFits := product(x.n, d/g)
	right, rightFits := product(y.n, b/g)
	denominator, denominatorFits := product(b, d/g)
	if leftFits && rightFits && denominatorFits {
		return New(left+right, denominator)
	}
	return compute((*Frac).Add, x, y)
}

// Sub returns x - y.
func (x Num) Sub(y Num) Num { return x.Add(y.Neg()) }

// Mul returns x × y.
func (x Num) Mul(y Num) Num {
	if x.long == nil && y.long == nil {
		n, nFits := product(x.n, y.n)
		d, dFits := product(x.d1+1, y.d1+1)
		if nFits && dFits {
			return Num{n: n, d1: d - 1}
		}
	}
	switch one := Int(1); {
	case y == one: // so that a decimal stays one
		return x
	case x == one:
		return y
	}
	return compute((*Frac).Mul, x, y)
}

// Quo returns x / y. It panics if y is 0.
func (x Num) Quo(y Num) Num {
	switch {
	case y.long == nil:
		return x.Mul(New(y.d1+1, y.n))
	case y.isDecimal():
		n, d := y.Ints()
		return x.Mul(FromInts(d, n))
	}
	return x.Mul(FromInts(&y.long.d, &y.long.n))
}

// Cmp returns the sign of x - y.
func (x Num) Cmp(y Num) int {
	if x.long != nil || y.long != nil {
		return compareLong(x, y)
	}
	if x.d1 == y.d1 || x.Sign() != y.Sign() {
		return cmp.Compare(x.n, y.n)
	}
	// |a/b| against |c/d| is |a| × d against |c| × b, in 128 bits.
	xHigh, xLow := bits.Mul64(magnitude(x.n), uint64(y.d1+1))
	yHigh, yLow := bits.Mul64(magnitude(y.n), uint64(x.d1+1))
	return x.Sign() * cmp.Or(cmp.Compare(xHigh, yHigh), cmp.Compare(xLow, yLow))
}

func compareLong(x, y Num) int {
	switch {
	case x == y:
		return 0
	case x.Sign() != y.Sign():
		return cmp.Compare(x.Sign(), y.Sign())
	}
	if lead := x.log2() - y.log2(); x.Sign() != 0 && (lead > 1 || lead < -1) {
		return x.Sign() * cmp.Compare(lead, 0)
	}
	r := registers.Get().(*[2]Frac)
	defer registers.Put(r)
	return r[0].SetNum(x).Cmp(r[1].SetNum(y))
}

// log2 returns a k with 2^(k-1) < |x| < 2^(k+1), unless x is 0.
func (x Num) log2() int {
	switch {
	case x.long == nil:
		return bits.Len64(magnitude(x.n)) - bits.Len64(uint64(x.d1+1))
	case x.isDecimal():
		return bits.Len64(uint64(x.n)) - packed.Ten(int(x.d1)).BitLen()
	}
	return x.long.n.BitLen() - x.long.d.BitLen()
}

// Reduce returns x in lowest terms. For a long x it costs many multiplications.
func (x Num) Reduce() Num {
	if x.long == nil {
		g := int64(gcd.Words(magnitude(x.n), uint64(x.d1+1)))
		return Num{n: x.n / g, d1: (x.d1+1)/g - 1}
	}
	n, d := x.Ints()
	_ = gcd.Reduce(context.Background(), n, d) // its only error is the context's
	return FromInts(n, d)
}

// Sum adds xs in halves, so that many different denominators stay cheap.
func Sum(xs []Num) Num {
	const few = 16
	switch half := len(xs) / 2; {
	case len(xs) == 0:
		return Num{}
	case len(xs) > few:
		return Sum(xs[:half]).Add(Sum(xs[half:]))
	}
	sum := xs[0]
	for _, x := range xs[1:] {
		sum = sum.Add(x)
	}
	return sum
}

// product returns a × b and whether it fits.
func product(a, b int64) (int64, bool) {
	high, low := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, high == 0 && low < wordLimit
}
