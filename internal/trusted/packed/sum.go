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

// A Wide is an integer of several words in two's complement, the lowest first. Its
// user gives it enough of them: the arithmetic is modulo 2^(64 × length).
type Wide []big.Word

// Shift multiplies w by 10^k.
func (w Wide) Shift(k int) {
	for ; k > 0; k -= WordPlaces {
		factor := uint64(WordTens[min(k, WordPlaces)])
		var carry uint64
		for i, word := range w {
			high, low := bits.Mul64(uint64(word), factor)
			low, overflow := bits.Add64(low, carry, 0)
			w[i] = big.Word(low)
			carry = high + overflow
		}
	}
}

// Add adds s to w.
func (w Wide) Add(s Sum) {
	if s == (Sum{}) {
		return
	}
	extension := uint64(int64(s.high) >> 63) // the words of s above its three
	var carry uint64
	for i, word := range w {
		var sum uint64
		sum, carry = bits.Add64(uint64(word), s.low, carry)
		w[i] = big.Word(sum)
		s = Sum{s.middle, s.high, extension}
	}
}

// Take sets z to w, which it may change.
func (w Wide) Take(z *big.Int) *big.Int {
	negative := int64(w[len(w)-1]) < 0
	if negative { // -x = ^x + 1
		for i := range w {
			w[i] = ^w[i]
		}
		w.Add(Sum{low: 1})
	}
	z.SetBits(append(z.Bits()[:0], w...))
	if negative {
		z.Neg(z)
	}
	return z
}
