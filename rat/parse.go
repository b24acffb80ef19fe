package rat

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"strconv"

	"dmdpcert/internal/trusted/packed"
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
	x, ok := l.parseShort(body)
	if !ok {
		var err error
		x, err = l.parseLong(body)
		if err != nil {
			return Num{}, fmt.Errorf("%s %w", quoteStart(text), err)
		}
	}
	if negative {
		return x.Neg(), nil
	}
	return x, nil
}

// quoteStart quotes as much of text as a message can show.
func quoteStart(text []byte) string {
	const shown = 40
	if len(text) > shown {
		return strconv.Quote(string(text[:shown])) + "…"
	}
	return strconv.Quote(string(text))
}

var errSyntax = errors.New(
	"is not a number: write an integer, a decimal such as 0.25 or 1e-3, or a fraction such as 1/3")

func cutSign(text []byte) (body []byte, negative bool) {
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return text[1:], text[0] == '-'
	}
	return text, false
}

// parseShort reads the common cases without math/big: a decimal of up to 19
// significant digits, or a fraction of two words. It declines all else, and all
// errors, which are for parseLong.
func (l Limits) parseShort(text []byte) (x Num, ok bool) {
	if len(text) > cmp.Or(l.Digits, DefaultDigits) {
		return Num{}, false
	}
	digits, whole := readDigits(0, text)
	rest := text[whole:]
	if whole > 0 && len(rest) > 0 && rest[0] == '/' {
		d, length := readDigits(0, rest[1:])
		fitsWords := max(digits, d) < wordLimit
		ok = 1+length == len(rest) && fitsWords && d > 0
		return Num{n: int64(digits), d1: int64(d) - 1}, ok
	}
	places := 0
	if len(rest) > 0 && rest[0] == '.' {
		digits, places = readDigits(digits, rest[1:])
		rest = rest[1+places:]
	}
	if whole+places == 0 {
		return Num{}, false
	}
	if len(rest) == 0 {
		return FromDigits(digits, places), true
	}
	if rest[0] != 'e' && rest[0] != 'E' {
		return Num{}, false
	}
	exponent, err := l.parseExponent(rest[1:])
	if err != nil {
		return Num{}, false
	}
	return FromDigits(digits, places-exponent), true
}

// readDigits appends the leading digits of text to the digits of n, for as long as
// that makes no more than 19. It returns the result, and how many it read.
func readDigits(n uint64, text []byte) (_ uint64, count int) {
	for len(text)-count >= 8 && n < 1e11 {
		eight, ok := eightDigits(binary.LittleEndian.Uint64(text[count:]))
		if !ok {
			break
		}
		n = 1e8*n + eight
		count += 8
	}
	for count < len(text) && text[count]-'0' <= 9 && n < 1e18 {
		n = 10*n + uint64(text[count]-'0')
		count++
	}
	return n, count
}

// eightDigits returns the number that eight bytes spell, if all are digits. The first is the lowest byte.
func eightDigits(word uint64) (_ uint64, ok bool) {
	const ones = 0x0101010101010101
	word ^= '0' * ones // a digit becomes its value, and any other byte becomes 10 or more
	if (word|(word+(0x80-10)*ones))&(0x80*ones) != 0 {
		return 0, false
	}
	// Join neighbours: pairs of digits, then fours, then all.
	word = (word*10 + word>>8) & 0x00ff00ff00ff00ff
	word = (word*100 + word>>16) & 0x0000ffff0000ffff
	return (word*10000 + word>>32) & 0xffffffff, true
}

// parseLong reads any number without its sign.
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
		exponent, err = l.parseExponent(text[e+1:])
		if err != nil {
			return Num{}, err
		}
		text = text[:e]
	}
	whole, fraction, _ := bytes.Cut(text, []byte("."))
	digits := append(make([]byte, 0, 64), whole...) // which is on the stack, unless it grows
	digits = append(digits, fraction...)
	if !allDigits(digits) {
		return Num{}, errSyntax
	}
	n, err := l.parseInteger(digits)
	if err != nil {
		return Num{}, err
	}
	return timesPowerOfTen(n, exponent-len(fraction)), nil
}

func (l Limits) parseExponent(text []byte) (int, error) {
	digits, negative := cutSign(text)
	if !allDigits(digits) {
		return 0, errSyntax
	}
	limit := min(cmp.Or(l.Exponent, DefaultExponent), 1<<40) // so that e cannot overflow
	e := 0
	for _, c := range digits {
		e = 10*e + int(c-'0')
		if e > limit {
			return 0, fmt.Errorf("is %w: its exponent is beyond ±%d; raise --max-exponent if it is meant",
				ErrLimit, limit)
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
	digits = bytes.TrimLeft(digits, "0")
	if len(digits) <= packed.WordPlaces {
		n, _ := readDigits(0, digits)
		return new(big.Int).SetUint64(n)
	}
	if len(digits) <= 2*packed.WordPlaces { // as the product of two floats' decimals is
		return twoWordInteger(digits)
	}
	// n = high × 10^k + low, where low has the last k digits.
	k := len(digits) / 2
	high := decimalInteger(digits[:len(digits)-k])
	low := decimalInteger(digits[len(digits)-k:])
	high.Mul(high, powerOfTen(k))
	return high.Add(high, low)
}

// twoWordInteger reads more digits than one word holds, and at most twice as many.
func twoWordInteger(digits []byte) *big.Int {
	cut := len(digits) - packed.WordPlaces
	first, _ := readDigits(0, digits[:cut])
	last, _ := readDigits(0, digits[cut:])
	high, low := bits.Mul64(first, uint64(packed.WordTens[packed.WordPlaces]))
	low, carry := bits.Add64(low, last, 0)
	return new(big.Int).SetBits([]big.Word{big.Word(low), big.Word(high + carry)})
}

func isHex(text []byte) bool {
	return len(text) > 2 && (string(text[:2]) == "0x" || string(text[:2]) == "0X")
}

func allDigits(text []byte) bool {
	for _, c := range text {
		if c-'0' > 9 {
			return false
		}
	}
	return len(text) > 0
}
