// The checker never runs this file: it finds the digits with which a float is printed.

package packed

import (
	"math/big"
	"math/bits"
	"sync/atomic"
)

// Shortest returns the shortest decimal, digits / 10^places, that is nearer to c × 2^q than
// to its neighbours (c ± 1) × 2^q, and of those the nearest. It needs 8 ≤ c < 2^53 and
// -1075 ≤ q < 973, and declines the rare cases that rounding in its own steps could decide.
//
// Count in units of the power of ten that makes the gap 2^q a w with 1 ≤ w < 10. The interval
// c×w ± w/2 then holds at most one multiple of ten, which is the shortest. If it holds
// none, all its integers are equally long, and the nearest to c×w is taken.
func Shortest(c uint64, q int) (digits uint64, places int, ok bool) {
	gap := gaps[q+1075].Load()
	if gap == nil {
		gap = newGap(q)
		gaps[q+1075].Store(gap)
	}
	// With 64 bits after the point, each of these is within 3 of its true value.
	middle := gap.times(c)
	lower := middle.minus(gap.half)
	upper := middle.plus(gap.half)
	rounded := middle.plus(fixed{fraction: 1 << 63})
	if lower.nearInteger() || upper.nearInteger() || rounded.nearInteger() {
		return 0, 0, false
	}
	digits, places = rounded.whole, gap.places
	tens := upper.whole / 10
	if 10*tens > lower.whole {
		digits = tens
		places--
	}
	for digits%10 == 0 {
		digits /= 10
		places--
	}
	return digits, places, true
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

// A gap is w = 2^q × 10^places, with 1 ≤ w < 10.
type gap struct {
	places    int
	high, low uint64 // ⌊w × 2^124⌋
	half      fixed  // w/2, rounded down
}

// gaps holds the gap for each q from -1075 on, once it has been needed.
var gaps [2048]atomic.Pointer[gap]

func newGap(q int) *gap {
	places := -(q * 78913 >> 18) // -⌊q × log₁₀2⌋, which this is for every |q| ≤ 1650
	n := new(big.Int).Lsh(Ten(max(places, 0)), uint(124+max(q, 0)))
	d := new(big.Int).Lsh(Ten(max(-places, 0)), uint(max(-q, 0)))
	words := n.Quo(n, d).Bits()
	g := &gap{places: places, high: uint64(words[1]), low: uint64(words[0])}
	g.half = fixed{g.high >> 61, g.high<<3 | g.low>>61}
	return g
}

// times returns c × w, rounded down, for c < 2^53.
func (g *gap) times(c uint64) fixed {
	c <<= 4 // so that the product of three words has 128 bits after the point
	whole, fraction := bits.Mul64(c, g.high)
	carried, _ := bits.Mul64(c, g.low)
	return fixed{whole, fraction}.plus(fixed{fraction: carried})
}
