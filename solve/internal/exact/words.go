package exact

import (
	"math/big"
	"math/bits"
)

// Numbers of a fixed width are slices of words, the lowest first, in two's complement.

// setWords sets z, which is 0, to x modulo 2^(64·len(z)).
func setWords(z []uint64, x *big.Int) {
	words := x.Bits()
	for k, word := range words[:min(len(z), len(words))] {
		z[k] = uint64(word)
	}
	if x.Sign() < 0 {
		var borrow uint64
		for k := range z {
			z[k], borrow = bits.Sub64(0, z[k], borrow)
		}
	}
}

// addProduct adds x × y to z, and drops the carry.
func addProduct(z, x []uint64, y uint64) {
	var carry uint64
	for k, word := range x {
		hi, lo := bits.Mul64(word, y)
		lo, c1 := bits.Add64(lo, carry, 0)
		sum, c2 := bits.Add64(z[k], lo, 0)
		z[k] = sum
		carry = hi + c1 + c2
	}
}

// bitsOf returns count ≤ 62 bits of |x| from bit from up, with x's sign. Bits below 0 are 0.
func bitsOf(x *big.Int, from, count int) int64 {
	zeros := max(-from, 0)
	from += zeros
	count -= zeros
	if count <= 0 {
		return 0
	}
	words := x.Bits()
	k := from / 64
	var field uint64
	if k < len(words) {
		field = uint64(words[k]) >> (from % 64)
		if k+1 < len(words) {
			field |= uint64(words[k+1]) << (64 - from%64)
		}
	}
	field &= 1<<count - 1
	return int64(x.Sign()) * int64(field<<zeros)
}
