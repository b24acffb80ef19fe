package rat

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
)

// FromFloat returns the shortest decimal that reads back as f, a float of
// bitSize 32 or 64. NaN and the infinities give an error.
func FromFloat(f float64, bitSize int) (Num, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return Num{}, fmt.Errorf("%v is not a finite number", f)
	}
	var buf [32]byte
	return Limits{}.Parse(strconv.AppendFloat(buf[:0], f, 'g', -1, bitSize))
}

// Float64 returns x to within a few units in the last place, or ±Inf.
func (x Num) Float64() float64 {
	if x.long == nil {
		return float64(x.n) / float64(x.d1+1)
	}
	return math.Ldexp(frexp(&x.long.n, &x.long.d))
}

// Frexp returns z ≈ fraction × 2^exponent, as [math.Frexp] does, at any size.
func (z *Frac) Frexp() (fraction float64, exponent int) { return frexp(&z.N, &z.D) }

func frexp(n, d *big.Int) (fraction float64, exponent int) {
	if n.Sign() == 0 {
		return 0, 0
	}
	top, topShift := leading(n.Bits())
	bottom, bottomShift := leading(d.Bits())
	fraction, exponent = math.Frexp(float64(n.Sign()) * top / bottom)
	return fraction, exponent + topShift - bottomShift
}

// leading returns a nonzero magnitude as f × 2^shift, from its two highest words.
func leading(words []big.Word) (f float64, shift int) {
	k := len(words) - 1
	if k == 0 {
		return float64(words[0]), 0
	}
	return float64(words[k])*0x1p64 + float64(words[k-1]), 64 * (k - 1)
}
