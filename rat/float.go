package rat

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"sync/atomic"
)

// This file is the only place where floats meet exact numbers. The checker calls none of it.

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

// shortest returns the shortest decimal of |f| without printing it. It declines
// the rare cases, and every case that rounding in its own steps could decide.
//
// Let |f| = c × 2^q, and count in units of the power of ten that makes the gap
// between floats, 2^q, a w with 1 ≤ w < 10. What reads back as f is the interval
// c×w ± w/2. It holds at most one multiple of ten, which is then the shortest. If
// it holds none, all its integers are equally long, and the nearest to c×w is taken.
func shortest(f float64, bitSize int) (x Num, ok bool) {
	c, q, ok := split(f, bitSize)
	if !ok {
		return Num{}, false
	}
	// With 64 bits after the point, each of these is within 3 of its true value.
	gap := gapAt(q)
	middle := gap.times(c)
	lower := middle.minus(gap.half)
	upper := middle.plus(gap.half)
	rounded := middle.plus(fixed{fraction: 1 << 63})
	if lower.nearInteger() || upper.nearInteger() || rounded.nearInteger() {
		return Num{}, false
	}
	tens := upper.whole / 10
	if 10*tens <= lower.whole {
		return FromDigits(rounded.whole, gap.places), true
	}
	places := gap.places - 1
	for tens%10000 == 0 {
		tens /= 10000
		places -= 4
	}
	for tens%10 == 0 {
		tens /= 10
		places--
	}
	return FromDigits(tens, places), true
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

// A fixed is whole + fraction / 2^64.
type fixed struct{ whole, fraction uint64 }

func (x fixed) plus(y fixed) fixed {
	fraction, carry := bits.Add64(x.fraction, y.fraction, 0)
	return fixed{x.whole + y.whole + carry, fraction}
}

func (x fixed) minus(y fixed) fixed {
	fraction, borrow := bits.Sub64(x.fraction, y.fraction, 0)
	return fixed{x.whole - y.whole - borrow, fraction}
}

// nearInteger reports whether x is within 8 / 2^64 of an integer.
func (x fixed) nearInteger() bool { return x.fraction+8 <= 16 }

// A floatGap is w = 2^q × 10^places, with 1 ≤ w < 10.
type floatGap struct {
	places    int
	high, low uint64 // ⌊w × 2^124⌋
	half      fixed  // w/2, rounded down
}

// times returns c × w, rounded down, for c < 2^53.
func (g *floatGap) times(c uint64) fixed {
	c <<= 4 // so that the product of three words has 128 bits after the point
	whole, fraction := bits.Mul64(c, g.high)
	carried, _ := bits.Mul64(c, g.low)
	return fixed{whole, fraction}.plus(fixed{fraction: carried})
}

// floatGaps holds the gap for each q from -1075 on, once it has been needed.
var floatGaps [2048]atomic.Pointer[floatGap]

func gapAt(q int) *floatGap {
	if known := floatGaps[q+1075].Load(); known != nil {
		return known
	}
	// In this range q × log₁₀2 is never within 1e-4 of an integer, unless q is 0.
	places := -int(math.Floor(float64(q) * (math.Ln2 / math.Ln10)))
	n := powerOfTen(max(places, 0))
	d := powerOfTen(max(-places, 0))
	n.Lsh(n, uint(124+max(q, 0)))
	d.Lsh(d, uint(max(-q, 0)))
	words := n.Quo(n, d).Bits()
	gap := &floatGap{places: places, high: uint64(words[1]), low: uint64(words[0])}
	gap.half = fixed{gap.high >> 61, gap.high<<3 | gap.low>>61}
	floatGaps[q+1075].Store(gap)
	return gap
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
