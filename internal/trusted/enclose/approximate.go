package enclose

import (
	"math/big"
	"math/bits"
	"sync"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// An approximation is mantissa × 2^exponent, near the size of some number.
//
// The mantissa has its highest bit set, unless the number is 0. So a cut, which drops
// the bits after it, changes the number by less than 1 part in 2^63. Each function
// says how many cuts it makes. No result of this package has more than 15 behind it,
// and so each is within 1 part in 2^59 of the truth.
type approximation struct {
	mantissa uint64
	exponent int
}

// ofWord makes no cut.
func ofWord(n uint64) approximation {
	zeros := bits.LeadingZeros64(n)
	return approximation{n << zeros, -zeros}
}

// ofInteger approximates |n| with 1 cut.
func ofInteger(n *big.Int) approximation {
	words := n.Bits()
	top := len(words) - 1
	if top < 0 {
		return approximation{}
	}
	x := ofWord(uint64(words[top]))
	if top > 0 {
		x.mantissa |= uint64(words[top-1]) >> (64 + x.exponent)
	}
	x.exponent += 64 * top
	return x
}

// times makes 1 cut.
func (x approximation) times(y approximation) approximation {
	high, low := bits.Mul64(x.mantissa, y.mantissa)
	short := ^high >> 63 // 1 if the product has 127 bits and not 128
	return approximation{high<<short | low>>63&short, x.exponent + y.exponent + 64 - int(short)}
}

// over makes 1 cut. y must not be 0.
func (x approximation) over(y approximation) approximation {
	// The numerator is shifted so that the quotient has exactly 64 bits.
	if x.mantissa < y.mantissa {
		quotient, _ := bits.Div64(x.mantissa, 0, y.mantissa)
		return approximation{quotient, x.exponent - y.exponent - 64}
	}
	quotient, _ := bits.Div64(x.mantissa>>1, x.mantissa<<63, y.mantissa)
	return approximation{quotient, x.exponent - y.exponent - 63}
}

// ofRatio approximates |n|/d with 3 cuts.
func ofRatio(n, d *big.Int) approximation { return ofInteger(n).over(ofInteger(d)) }

// ofNum approximates |x| with 3 cuts.
func ofNum(x rat.Num, scratch *rat.Frac) approximation {
	scratch.SetNum(x)
	return ofRatio(&scratch.N, &scratch.D)
}

// tenths holds 1/10^k, with 2 cuts each.
type tenths [packed.MostPlaces + 1]approximation

var sharedTenths = sync.OnceValue(func() *tenths {
	table := new(tenths)
	for k := range table {
		table[k] = ofWord(1).over(ofInteger(packed.Ten(k)))
	}
	return table
})

// ofCell approximates the size of a list's number with at most 3 cuts.
func (t *tenths) ofCell(list *compact.List, c compact.Cell, scratch *rat.Frac) approximation {
	if places, ok := c.Places(); ok {
		return ofWord(c.Digits()).times(t[places])
	}
	if d, ok := c.Denominator(); ok {
		return ofWord(c.Digits()).over(ofWord(d))
	}
	return ofNum(list.Num(c), scratch)
}

// whole returns ⌊x × 2^point⌋, or 2^63 - 1 if that is less.
func (x approximation) whole(point int) int64 {
	dropped := -(x.exponent + point)
	if dropped < 1 && x.mantissa != 0 {
		return 1<<63 - 1
	}
	return int64(x.mantissa >> uint(dropped))
}
