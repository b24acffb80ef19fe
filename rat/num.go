package rat

import (
	"cmp"
	"math/big"
	"math/bits"

	"dmdpcert/internal/trusted/packed"
)

// wordLimit bounds the integers kept in a word, so that a sum of two cannot overflow.
const wordLimit = packed.WordLimit

// A Num is an immutable rational number. The zero value is 0.
type Num struct {
	// A Num has one of three forms:
	//
	//	words     long == nil            n / (d1+1), both below wordLimit in size
	//	long      long != nil, n == 0    *long
	//	decimal   long != nil, n != 0    *long × uint64(n) / 10^d1, where *long is 1 or -1
	//
	// A number takes the first form whenever its numerator and denominator fit.
	n, d1 int64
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
	long := copyMagnitudes(n, d)
	if n.Sign() != d.Sign() {
		long.n.Neg(&long.n)
	}
	return Num{long: long}
}

// copyMagnitudes returns |n| / |d|.
func copyMagnitudes(n, d *big.Int) *longNum {
	long := new(longNum)
	top, bottom := n.Bits(), d.Bits()
	if len(top)+len(bottom) > packed.SlabWords {
		// Two allocations, since a Vector may keep one and drop the other.
		long.n.Abs(n)
		long.d.Abs(d)
		return long
	}
	words := make([]big.Word, len(top)+len(bottom))
	copy(words, top)
	copy(words[len(top):], bottom)
	long.n.SetBits(words[:len(top):len(top)])
	long.d.SetBits(words[len(top):])
	return long
}

// FromRat returns the value of x.
func FromRat(x *big.Rat) Num { return FromInts(x.Num(), x.Denom()) }

// Rat returns x as a new big.Rat.
func (x Num) Rat() *big.Rat { return new(big.Rat).SetFrac(x.Ints()) }

// Ints returns a new numerator and a new positive denominator of x. They may
// have a common factor; a parsed decimal has the power of ten it was written with.
func (x Num) Ints() (n, d *big.Int) {
	n = new(big.Int)
	d = new(big.Int)
	x.load(n, d)
	return n, d
}

// load sets n and d to the numerator and the denominator of x.
func (x Num) load(n, d *big.Int) {
	switch {
	case x.long == nil:
		n.SetInt64(x.n)
		d.SetInt64(x.d1 + 1)
	case x.isDecimal():
		n.SetUint64(uint64(x.n))
		if x.Sign() < 0 {
			n.Neg(n)
		}
		d.Set(packed.Ten(int(x.d1)))
	default:
		n.Set(&x.long.n)
		d.Set(&x.long.d)
	}
}

// Words is Ints without allocation; ok is false unless both are below 2^62 in size.
func (x Num) Words() (n, d int64, ok bool) {
	if x.long != nil {
		return 0, 1, false
	}
	return x.n, x.d1 + 1, true
}

// BitLen returns the length of the longer of x's numerator and denominator.
func (x Num) BitLen() int {
	switch {
	case x.long == nil:
		return bits.Len64(magnitude(x.n) | uint64(x.d1+1))
	case x.isDecimal():
		return max(bits.Len64(uint64(x.n)), packed.Ten(int(x.d1)).BitLen())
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

func fits(n int64) bool { return packed.Fits(n) }

func magnitude(n int64) uint64 { return uint64(max(n, -n)) }
