package rat

import (
	"bytes"
	"cmp"
	"math/big"
	"math/bits"
	"strconv"
)

// A Dyadic is Mantissa × 2^Exponent: one word of precision, at any magnitude. The zero value is 0.
// Its methods take only one that is [Dyadic.Valid].
type Dyadic struct {
	Mantissa int64
	Exponent int32
}

// mostExponent keeps the integers of a Dyadic below 300 kB.
const mostExponent = 1 << 21

// Valid reports whether |Mantissa| < 2^62 and |Exponent| ≤ 2^21.
func (x Dyadic) Valid() bool {
	return fits(x.Mantissa) && -mostExponent <= x.Exponent && x.Exponent <= mostExponent
}

// Sign returns -1, 0 or 1.
func (x Dyadic) Sign() int { return cmp.Compare(x.Mantissa, 0) }

// Neg returns -x.
func (x Dyadic) Neg() Dyadic { return Dyadic{-x.Mantissa, x.Exponent} }

// Cmp returns the sign of x - y.
func (x Dyadic) Cmp(y Dyadic) int {
	if x.Exponent == y.Exponent || x.Sign() != y.Sign() {
		return cmp.Compare(x.Mantissa, y.Mantissa)
	}
	// With the highest bit of each at the top of a word, the exponent decides first.
	xs, ys := magnitude(x.Mantissa), magnitude(y.Mantissa)
	xShift, yShift := bits.LeadingZeros64(xs), bits.LeadingZeros64(ys)
	order := cmp.Compare(int(x.Exponent)-xShift, int(y.Exponent)-yShift)
	if order == 0 {
		order = cmp.Compare(xs<<xShift, ys<<yShift)
	}
	return x.Sign() * order
}

// Num returns x as a fraction in lowest terms, whose size follows the exponent.
func (x Dyadic) Num() Num {
	if x.Mantissa == 0 {
		return Num{}
	}
	zeros := bits.TrailingZeros64(magnitude(x.Mantissa))
	odd, exponent := x.Mantissa>>zeros, int(x.Exponent)+zeros
	switch {
	case -62 < exponent && exponent <= 0:
		return New(odd, 1<<-exponent)
	case exponent > 0 && bits.Len64(magnitude(odd))+exponent <= 62:
		return Int(odd << exponent)
	}
	var n, d big.Int
	n.Lsh(n.SetInt64(odd), uint(max(exponent, 0)))
	return FromInts(&n, d.SetBit(&d, max(-exponent, 0), 1))
}

// Dyadic returns x as a valid [Dyadic], if it is one.
func (x Num) Dyadic() (_ Dyadic, ok bool) {
	x = x.Reduce()
	if n, d, short := x.Words(); short {
		return Dyadic{n, int32(-bits.TrailingZeros64(uint64(d)))}, d&(d-1) == 0
	}
	n, d := x.Ints()
	up, down := int(n.TrailingZeroBits()), int(d.TrailingZeroBits())
	if d.BitLen() != down+1 || n.BitLen()-up > 62 || max(up, down) > mostExponent {
		return Dyadic{}, false
	}
	return Dyadic{n.Rsh(n, uint(up)).Int64(), int32(up - down)}, true
}

// Append appends x as [ParseDyadic] reads it, or in decimal if it is a short integer.
func (x Dyadic) Append(buf []byte) []byte {
	zeros := min(int32(bits.TrailingZeros64(magnitude(x.Mantissa))), max(-x.Exponent, 0))
	x = Dyadic{x.Mantissa >> zeros, x.Exponent + zeros}
	if x.Exponent == 0 || x.Mantissa == 0 {
		return strconv.AppendInt(buf, x.Mantissa, 10)
	}
	if x.Mantissa < 0 {
		buf = append(buf, '-')
	}
	buf = strconv.AppendUint(append(buf, "0x"...), magnitude(x.Mantissa), 16)
	return strconv.AppendInt(append(buf, 'p'), int64(x.Exponent), 10)
}

// ParseDyadic reads a valid [Dyadic] of the form -?0x[0-9a-f]+p-?[0-9]+, such as 0x5p-3 for 5/8.
func ParseDyadic(text []byte) (x Dyadic, ok bool) {
	text, negative := bytes.CutPrefix(text, []byte("-"))
	text, isHex := bytes.CutPrefix(text, []byte("0x"))
	digits, power, _ := bytes.Cut(text, []byte("p"))
	if !isHex || bytes.ContainsAny(text, "+ABCDEF") {
		return Dyadic{}, false
	}
	mantissa, badMantissa := strconv.ParseUint(string(digits), 16, 62)
	exponent, badExponent := strconv.ParseInt(string(power), 10, 32)
	x = Dyadic{int64(mantissa), int32(exponent)}
	if negative {
		x = x.Neg()
	}
	return x, cmp.Or(badMantissa, badExponent) == nil && x.Valid()
}
