// The checker never runs this file: it is the only place where floats meet exact numbers.

package rat

import (
	"fmt"
	"math"
	"math/big"
	"strconv"

	"dmdpcert/internal/trusted/packed"
)

// FromFloat returns the shortest decimal that reads back as f, a float of
// bitSize 32 or 64. NaN and the infinities give an error.
func FromFloat(f float64, bitSize int) (Num, error) {
	if math.IsNaN(f) || math.IsInf(f, 0) {
		return Num{}, fmt.Errorf("%v is not a finite number", f)
	}
	if bitSize != 32 && bitSize != 64 {
		return Num{}, fmt.Errorf("a float has 32 or 64 bits, not %d", bitSize)
	}
	x, ok := shortest(f, bitSize)
	switch {
	case !ok:
		var buf [32]byte
		return Limits{}.Parse(strconv.AppendFloat(buf[:0], f, 'g', -1, bitSize))
	case f < 0:
		return x.Neg(), nil
	}
	return x, nil
}

// shortest returns the shortest decimal of |f| without printing it. It may decline.
func shortest(f float64, bitSize int) (x Num, ok bool) {
	c, q, ok := split(f, bitSize)
	if !ok {
		return Num{}, false
	}
	digits, places, ok := packed.Shortest(c, q)
	return FromDigits(digits, places), ok
}

// split returns |f| = c × 2^q, where 2^q is the gap to the float on either side.
// It declines subnormals, and powers of two, whose two gaps differ.
func split(f float64, bitSize int) (c uint64, q int, ok bool) {
	if bitSize == 32 {
		b := math.Float32bits(float32(f))
		fraction, exponent := uint64(b&(1<<23-1)), int(b>>23&0xff)
		return 1<<23 | fraction, exponent - 150, fraction != 0 && exponent != 0
	}
	b := math.Float64bits(f)
	fraction, exponent := b&(1<<52-1), int(b>>52&0x7ff)
	return 1<<52 | fraction, exponent - 1075, fraction != 0 && exponent != 0
}

// Float64 returns x to within a few units in the last place, or ±Inf.
func (x Num) Float64() float64 {
	switch {
	case x.long == nil:
		return float64(x.n) / float64(x.d1+1)
	case x.isDecimal():
		const largest = 300 // power of ten to divide by at once
		f := float64(x.Sign()) * float64(uint64(x.n))
		if x.d1 > largest {
			return f / 1e300 / math.Pow10(int(x.d1)-largest)
		}
		return f / math.Pow10(int(x.d1))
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
