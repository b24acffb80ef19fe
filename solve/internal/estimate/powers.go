package estimate

import (
	"math/big"

	"dmdpcert/rat"
)

// PowerOfTwo returns 2^k.
func PowerOfTwo(k int) rat.Num {
	n, d := big.NewInt(1), big.NewInt(1)
	return rat.FromInts(n.Lsh(n, uint(max(k, 0))), d.Lsh(d, uint(max(-k, 0))))
}

// Log2Above returns a k with 2^(k-2) < |x| < 2^k, for x ≠ 0.
func Log2Above(x rat.Num) int {
	n, d := x.Ints()
	return n.BitLen() - d.BitLen() + 1
}

// Ceiling returns the least integer that is not below x.
func Ceiling(x rat.Num) rat.Num {
	n, d := x.Ints()
	n.Div(n.Neg(n), d) // rounds down
	return rat.FromInts(n.Neg(n), big.NewInt(1))
}

// ShortAbove returns a number that is short to write, and from x to a few percent more.
func ShortAbove(x rat.Num) rat.Num {
	if x.Cmp(rat.Int(16)) >= 0 {
		return Ceiling(x)
	}
	return x.Round(3, rat.Up)
}

// FromFloat returns x × 2^shift exactly, for a finite x.
func FromFloat(x float64, shift int) rat.Num {
	return rat.FromRat(new(big.Rat).SetFloat64(x)).Mul(PowerOfTwo(shift))
}
