package packed

import (
	"math/big"
	"math/bits"
)

// A Sum adds up products of two words without math/big. It is an integer of three
// words in two's complement, which holds any 2^63 such products. The zero value is 0.
type Sum struct{ low, middle, high uint64 }

// Add adds a × b, or subtracts it if negative is set.
func (s *Sum) Add(a, b uint64, negative bool) {
	high, low := bits.Mul64(a, b)
	var flip uint64 // -x = ^x + 1: the mask flips the bits, and its last bit is the 1
	if negative {
		flip = ^flip
	}
	var carry uint64
	s.low, carry = bits.Add64(s.low, low^flip, flip&1)
	s.middle, carry = bits.Add64(s.middle, high^flip, carry)
	s.high += flip + carry
}

// AddTo adds the sum to z. It overwrites scratch.
func (s Sum) AddTo(z, scratch *big.Int) {
	if s == (Sum{}) {
		return
	}
	if int64(s.high) >= 0 {
		z.Add(z, s.unsigned(scratch))
		return
	}
	size := Sum{^s.low, ^s.middle, ^s.high}
	size.Add(1, 1, false)
	z.Sub(z, size.unsigned(scratch))
}

func (s Sum) unsigned(z *big.Int) *big.Int {
	return z.SetBits(append(z.Bits()[:0], big.Word(s.low), big.Word(s.middle), big.Word(s.high)))
}
