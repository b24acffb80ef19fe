package packed

import (
	"math/big"
	"math/bits"
)

// shortWords is the length up to which a call of math/big takes longer than its products.
const shortWords = 8

// Mul is z.Mul(x, y), and quicker where x is short and y is one word. z must be neither.
func Mul(z, x, y *big.Int) *big.Int {
	if len(y.Bits()) != 1 || len(x.Bits()) > shortWords {
		return z.Mul(x, y)
	}
	product := z.Bits()[:0]
	size := uint(y.Bits()[0])
	var carry uint
	for _, word := range x.Bits() {
		high, low := bits.Mul(uint(word), size)
		low, overflow := bits.Add(low, carry, 0)
		product = append(product, big.Word(low))
		carry = high + overflow
	}
	if carry != 0 {
		product = append(product, big.Word(carry))
	}
	z.SetBits(product)
	if x.Sign() != y.Sign() {
		z.Neg(z)
	}
	return z
}
