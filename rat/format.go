package rat

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/trusted/packed"
)

// decimalBits is the length up to which numbers are reduced and written in
// decimal, both of which take quadratic time. It is also just under the 4,300
// digits that Python reads by default.
const decimalBits = 14_000

// String returns x as "n" or "n/d", which [Parse] reads back. Numbers of up to
// 14,000 bits are decimal and in lowest terms; longer ones are hexadecimal and
// may have a common factor.
func (x Num) String() string {
	if x.BitLen() <= decimalBits {
		x = x.Reduce()
	}
	return string(x.appendFraction(nil, x.BitLen() > decimalBits))
}

// Append appends a spelling of x that [Parse] reads back, in linear time: a
// decimal if x is held as one, else a fraction, hexadecimal if it is long.
func (x Num) Append(buf []byte) []byte {
	const longest = 512 // bits that are written in decimal
	if digits, places, ok := x.Digits(); ok {
		return appendDigits(buf, x.Sign() < 0, digits, places)
	}
	if x.long == nil {
		return x.Reduce().appendFraction(buf, false)
	}
	if x.BitLen() > longest {
		return x.appendFraction(buf, true)
	}
	if places, ok := packed.LongPlaces(&x.long.d); ok {
		start := len(buf)
		return placePoint(packed.AppendDecimal(buf, &x.long.n), start, places)
	}
	return x.appendFraction(buf, false)
}

// appendDigits appends ± digits / 10^places, with an exponent in place of many zeros.
func appendDigits(buf []byte, negative bool, digits uint64, places int) []byte {
	const mostPlaces = 30
	if negative {
		buf = append(buf, '-')
	}
	start := len(buf)
	buf = strconv.AppendUint(buf, digits, 10)
	if places <= mostPlaces {
		return placePoint(buf, start, places)
	}
	afterFirst := len(buf) - start - 1
	buf = placePoint(buf, start, afterFirst)
	buf = append(buf, 'e')
	return strconv.AppendInt(buf, int64(afterFirst-places), 10)
}

// placePoint divides the integer at buf[start:] by 10^places, and drops the zeros
// that would end the fraction.
func placePoint(buf []byte, start, places int) []byte {
	if buf[start] == '-' {
		start++
	}
	if buf[start] == '0' {
		return buf
	}
	for places > 0 && buf[len(buf)-1] == '0' {
		buf = buf[:len(buf)-1]
		places--
	}
	if places == 0 {
		return buf
	}
	// One digit must stand before the point.
	if missing := places + 1 - (len(buf) - start); missing > 0 {
		buf = insert(buf, start, '0', missing)
	}
	return insert(buf, len(buf)-places, '.', 1)
}

// insert puts count copies of c before buf[at].
func insert(buf []byte, at int, c byte, count int) []byte {
	end := len(buf)
	buf = slices.Grow(buf, count)[:end+count]
	copy(buf[at+count:], buf[at:end])
	for i := range count {
		buf[at+i] = c
	}
	return buf
}

// appendFraction appends "n/d", or "n" if d is 1.
func (x Num) appendFraction(buf []byte, inHex bool) []byte {
	if x.long == nil {
		buf = strconv.AppendInt(buf, x.n, 10)
		if x.d1 == 0 {
			return buf
		}
		return strconv.AppendInt(append(buf, '/'), x.d1+1, 10)
	}
	n, d := &x.long.n, &x.long.d
	if x.isDecimal() {
		n, d = x.Ints()
	}
	buf = appendInteger(buf, n, inHex)
	if d.BitLen() == 1 {
		return buf
	}
	return appendInteger(append(buf, '/'), d, inHex)
}

func appendInteger(buf []byte, n *big.Int, inHex bool) []byte {
	if !inHex || n.IsInt64() {
		return packed.AppendDecimal(buf, n)
	}
	if n.Sign() < 0 {
		buf = append(buf, '-')
	}
	return hex.AppendEncode(append(buf, "0x"...), n.Bytes())
}

// A Rounding says which way an inexact decimal goes.
type Rounding int

// The directions of rounding.
const (
	Nearest Rounding = iota // halves go up
	Up                      // toward +∞
	Down                    // toward -∞
)

// Round returns x rounded to so many significant decimal digits (at least one).
func (x Num) Round(digits int, mode Rounding) Num {
	return timesPowerOfTen(x.significand(digits, mode))
}

// Decimal returns the text of x.Round(digits, mode), without trailing zeros,
// and with an exponent if it is very large or small.
func (x Num) Decimal(digits int, mode Rounding) string {
	n, exponent := x.significand(digits, mode)
	text := n.Append(nil, 10)
	length := len(bytes.TrimPrefix(text, []byte("-")))
	size := exponent + length - 1 // 10^size ≤ |x| < 10^(size+1)
	switch {
	case size < -5 || size >= max(digits, 16):
		return string(placePoint(text, 0, length-1)) + "e" + strconv.Itoa(size)
	case exponent > 0:
		return string(text) + strings.Repeat("0", exponent)
	}
	return string(placePoint(text, 0, -exponent))
}

// significand returns x rounded to n × 10^exponent.
func (x Num) significand(digits int, mode Rounding) (n *big.Int, exponent int) {
	n, d := x.Ints()
	if n.Sign() == 0 {
		return n, 0
	}
	// Start with a few digits too many (log₁₀2 < 0.30103 by under 1e-8), and move the point.
	digits = max(digits, 1)
	gap := n.BitLen() - d.BitLen()
	exponent = gap*30103/100000 - max(gap, -gap)/1e7 - digits - 2
	if exponent < 0 {
		n.Mul(n, powerOfTen(-exponent))
	} else {
		d.Mul(d, powerOfTen(exponent))
	}
	truncated := new(big.Int).Quo(n, d)
	extra := len(truncated.Abs(truncated).String()) - digits
	d.Mul(d, powerOfTen(extra))
	switch mode {
	case Nearest: // ⌊(2n + d) / 2d⌋
		n.Lsh(n, 1)
		n.Add(n, d)
		d.Lsh(d, 1)
	case Up: // ⌊(n + d - 1) / d⌋
		n.Add(n, d)
		n.Sub(n, big.NewInt(1))
	}
	n.Div(n, d) // rounds down, since d > 0
	return n, exponent + extra
}

// Brief returns x for a message: the fraction if it is short, else a decimal,
// after "≈" if it is rounded.
func (x Num) Brief() string {
	if x.BitLen() <= 256 {
		if text := x.String(); len(text) <= 15 {
			return text
		}
		if x.Round(20, Nearest).Cmp(x) == 0 {
			return x.Decimal(20, Nearest)
		}
	}
	return "≈" + x.Decimal(12, Nearest)
}
