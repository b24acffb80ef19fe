package rat

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
)

// ErrLimit is wrapped by every error that comes from a size limit, not from a
// fault in the input.
var ErrLimit = errors.New("over a limit")

// Limits bounds what a short text can make the parser compute. A field that is
// 0 takes its default.
type Limits struct {
	Digits   int // characters in a numerator or a denominator
	Exponent int // size of a decimal exponent
}

// The defaults of Limits.
const (
	DefaultDigits   = 1_000_000
	DefaultExponent = 10_000
)

// Parse reads a number exactly, under the default limits:
//
//	number  = [sign] (decimal | integer ["/" integer])
//	decimal = (digits ["." [digits]] | "." digits) [("e" | "E") [sign] digits]
//	integer = digits | ("0x" | "0X") hexdigits
func Parse(text string) (Num, error) { return Limits{}.Parse([]byte(text)) }

// MustParse is Parse for constants. It panics on an error.
func MustParse(text string) Num {
	x, err := Parse(text)
	if err != nil {
		panic(err)
	}
	return x
}

// Parse is the package's [Parse] under these limits. It does not keep text.
func (l Limits) Parse(text []byte) (Num, error) {
	body, negative := cutSign(text)
	x, ok := parseShort(body)
	if !ok || l.Digits != 0 && len(body) > l.Digits {
		var err error
		if x, err = l.parseLong(body); err != nil {
			if len(text) > 40 {
				return Num{}, fmt.Errorf("%q… %w", string(text[:40]), err)
			}
			return Num{}, fmt.Errorf("%q %w", string(text), err)
		}
	}
	if negative {
		return x.Neg(), nil
	}
	return x, nil
}

var errSyntax = errors.New("is not a number: write an integer, a decimal such as 0.25 or 1e-3, or a fraction such as 1/3")

// powersOfTen holds those that fit in a word.
var powersOfTen = func() (p [19]int64) {
	p[0] = 1
	for i := 1; i < len(p); i++ {
		p[i] = 10 * p[i-1]
	}
	return p
}()

func cutSign(text []byte) (body []byte, negative bool) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[1:], text[0] == '-'
	}
	return text, false
}

// parseShort reads the common case: digits and at most one point, in two words.
func parseShort(text []byte) (Num, bool) {
	n, point := int64(0), -1
	for i, c := range text {
		switch {
		case c-'0' <= 9 && n < wordLimit/10-1:
			n = 10*n + int64(c-'0')
		case c == '.' && point < 0 && len(text) > 1 && len(text)-i <= len(powersOfTen):
			point = i
		default:
			return Num{}, false
		}
	}
	if point < 0 {
		return Num{n: n}, len(text) > 0
	}
	return Num{n: n, d1: powersOfTen[len(text)-1-point] - 1}, true
}

func (l Limits) parseLong(text []byte) (Num, error) {
	top, bottom, isFraction := bytes.Cut(text, []byte("/"))
	if !isFraction && !isHex(text) {
		return l.parseDecimal(text)
	}
	if !isFraction {
		bottom = []byte("1")
	}
	n, errN := l.parseInteger(top)
	d, errD := l.parseInteger(bottom)
	if err := cmp.Or(errN, errD); err != nil {
		return Num{}, err
	}
	if d.Sign() == 0 {
		return Num{}, errors.New("divides by zero")
	}
	return FromInts(n, d), nil
}

func (l Limits) parseDecimal(text []byte) (Num, error) {
	exponent := 0
	if e := bytes.IndexAny(text, "eE"); e >= 0 {
		var err error
		if exponent, err = l.parseExponent(text[e+1:]); err != nil {
			return Num{}, err
		}
		text = text[:e]
	}
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	digits := append(append(make([]byte, 0, 64), whole...), fraction...)
	if !allDigits(digits) {
		return Num{}, errSyntax
	}
	n, err := l.parseInteger(digits)
	if err != nil {
		return Num{}, err
	}
	if exponent -= len(fraction); exponent < 0 {
		return FromInts(n, powerOfTen(-exponent)), nil
	}
	return FromInts(n.Mul(n, powerOfTen(exponent)), big.NewInt(1)), nil
}

func (l Limits) parseExponent(text []byte) (int, error) {
	digits, negative := cutSign(text)
	if !allDigits(digits) {
		return 0, errSyntax
	}
	limit, e := min(cmp.Or(l.Exponent, DefaultExponent), 1<<40), 0
	for _, c := range digits {
		if e = 10*e + int(c-'0'); e > limit {
			return 0, fmt.Errorf("is %w: its exponent is beyond ±%d; raise --max-exponent if it is meant", ErrLimit, limit)
		}
	}
	if negative {
		return -e, nil
	}
	return e, nil
}

func (l Limits) parseInteger(text []byte) (*big.Int, error) {
	if limit := cmp.Or(l.Digits, DefaultDigits); len(text) > limit {
		return nil, fmt.Errorf("is %w: it has more than %d digits; raise --max-digits if it is meant", ErrLimit, limit)
	}
	if isHex(text) {
		// Several times faster than big.Int.SetString, and exact values are long.
		digits := text[2:]
		if len(digits)%2 == 1 {
			digits = append([]byte("0"), digits...)
		}
		octets, err := hex.AppendDecode(nil, digits)
		if err != nil {
			return nil, errSyntax
		}
		return new(big.Int).SetBytes(octets), nil
	}
	if !allDigits(text) {
		return nil, errSyntax
	}
	return decimalInteger(text), nil
}

// decimalInteger reads digits in halves, as big.Int.SetString is quadratic.
func decimalInteger(digits []byte) *big.Int {
	if len(digits) < len(powersOfTen) {
		n, _ := parseShort(digits)
		return big.NewInt(n.n)
	}
	low := len(digits) / 2
	n := decimalInteger(digits[:len(digits)-low])
	return n.Add(n.Mul(n, powerOfTen(low)), decimalInteger(digits[len(digits)-low:]))
}

func powerOfTen(k int) *big.Int {
	if k < len(powersOfTen) {
		return big.NewInt(powersOfTen[k])
	}
	p := powerOfTen(k / 2)
	p.Mul(p, p)
	return p.Mul(p, big.NewInt(powersOfTen[k%2]))
}

func isHex(text []byte) bool { return len(text) > 2 && text[0] == '0' && text[1]|0x20 == 'x' }

func allDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return len(text) > 0
}
