package rat

import (
	"bytes"
	"encoding/hex"
	"math/big"
	"slices"
	"strconv"
	"strings"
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
	const longest = 512
	if x.long == nil {
		if places, ok := slices.BinarySearch(powersOfTen[:], x.d1+1); ok {
			return placePoint(strconv.AppendInt(buf, x.n, 10), len(buf), places)
		}
		return x.Reduce().appendFraction(buf, false)
	}
	if x.BitLen() <= longest {
		if d := x.long.d.Append(nil, 10); string(bytes.TrimRight(d, "0")) == "1" {
			return placePoint(x.long.n.Append(buf, 10), len(buf), len(d)-1)
		}
	}
	return x.appendFraction(buf, x.BitLen() > longest)
}

// placePoint divides the integer at buf[start:] by 10^places.
func placePoint(buf []byte, start, places int) []byte {
	if buf[start] == '-' {
		start++
	}
	if buf[start] == '0' {
		return buf
	}
	for ; places > 0 && buf[len(buf)-1] == '0'; places-- {
		buf = buf[:len(buf)-1]
	}
	if places == 0 {
		return buf
	}
	for len(buf)-start <= places {
		buf = insert(buf, start, '0')
	}
	return insert(buf, len(buf)-places, '.')
}

func insert(buf []byte, at int, c byte) []byte {
	buf = append(buf, 0)
	copy(buf[at+1:], buf[at:])
	buf[at] = c
	return buf
}

func (x Num) appendFraction(buf []byte, inHex bool) []byte {
	if x.long == nil {
		if buf = strconv.AppendInt(buf, x.n, 10); x.d1 == 0 {
			return buf
		}
		return strconv.AppendInt(append(buf, '/'), x.d1+1, 10)
	}
	if buf = appendInteger(buf, &x.long.n, inHex); x.long.d.BitLen() == 1 {
		return buf
	}
	return appendInteger(append(buf, '/'), &x.long.d, inHex)
}

func appendInteger(buf []byte, n *big.Int, inHex bool) []byte {
	if !inHex || n.IsInt64() {
		return n.Append(buf, 10)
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
	n, exponent := x.significand(digits, mode)
	if exponent < 0 {
		return FromInts(n, powerOfTen(-exponent))
	}
	return FromInts(n.Mul(n, powerOfTen(exponent)), big.NewInt(1))
}

// Decimal returns the text of x.Round(digits, mode), without trailing zeros,
// and with an exponent if it is very large or small.
func (x Num) Decimal(digits int, mode Rounding) string {
	n, exponent := x.significand(digits, mode)
	text := n.Append(nil, 10)
	length := len(bytes.TrimPrefix(text, []byte("-")))
	switch size := exponent + length - 1; {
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
	extra := len(strings.TrimPrefix(new(big.Int).Quo(n, d).String(), "-")) - digits
	d.Mul(d, powerOfTen(extra))
	switch mode {
	case Nearest: // ⌊(2n + d) / 2d⌋
		n.Add(n.Lsh(n, 1), d)
		d.Lsh(d, 1)
	case Up: // ⌊(n + d - 1) / d⌋
		n.Sub(n.Add(n, d), big.NewInt(1))
	}
	return n.Div(n, d), exponent + extra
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
