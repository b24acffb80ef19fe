// This file decides nothing: it prints numbers for package fmt.

package rat

import (
	"fmt"
	"math/big"
	"strings"
)

// Format lets package fmt print x:
//
//	%v %s %q %x %X     the text of [Num.String]
//	%e %E %f %F %g %G  a decimal, with the flags, the width and the precision of a float64
//	%d                 an integer, if x is one
//	%#v                Go syntax
//
// A decimal is rounded from the exact number to the nearest, and a half to the even
// digit. Without a precision, %g gives up to 17 significant digits.
func (x Num) Format(f fmt.State, verb rune) {
	switch {
	case verb == 'v' && f.Flag('#'):
		fmt.Fprintf(f, "rat.MustParse(%q)", x.String())
	case strings.ContainsRune("vsqxX", verb):
		fmt.Fprintf(f, fmt.FormatString(f, verb), x.String())
	case strings.ContainsRune("eEfFgG", verb):
		pad(f, x.Sign() < 0, x.Abs().unsigned(f, verb))
	case verb == 'd' && x.Rat().IsInt():
		x.Rat().Num().Format(f, verb)
	default:
		fmt.Fprintf(f, "%%!%c(rat.Num=%s)", verb, x.String())
	}
}

// unsigned returns the text of x ≥ 0 for one of the verbs e, f and g, in either case.
func (x Num) unsigned(f fmt.State, verb rune) string {
	precision, given := f.Precision()
	if !given {
		precision = 6
	}
	var number, exponent string
	switch verb {
	case 'f', 'F':
		number = withPoint(x.inUnitsOf(-precision), precision)
	case 'e', 'E':
		digits, size := x.leadingDigits(precision + 1)
		number, exponent = scientific(digits, size)
	default:
		number, exponent = x.general(max(precision, 1), given, f.Flag('#'))
	}
	if f.Flag('#') && !strings.Contains(number, ".") {
		number += "."
	}
	if verb == 'E' || verb == 'G' {
		exponent = strings.ToUpper(exponent)
	}
	return number + exponent
}

// general is %g. A precision that was not given decides all but where x is rounded.
func (x Num) general(precision int, given, keepZeros bool) (number, exponent string) {
	const enough = 17 // digits that tell any two float64 apart
	count := enough
	if given {
		count = precision
	}
	digits, size := x.leadingDigits(count)
	least := 1
	if keepZeros {
		least = precision
	}
	digits = digits[:max(len(strings.TrimRight(digits, "0")), least)]
	if size < -4 || size >= precision {
		return scientific(digits, size)
	}
	digits += zeros(size + 1 - len(digits))
	return withPoint(digits, len(digits)-size-1), ""
}

// leadingDigits rounds x ≥ 0 to count digits, of which the first is worth 10^size.
func (x Num) leadingDigits(count int) (digits string, size int) {
	if x.Sign() == 0 {
		return zeros(count), 0
	}
	_, size = x.significand(1, Down)
	digits = x.inUnitsOf(size + 1 - count)
	return digits[:count], size + len(digits) - count // 9.99 may have become 10.0
}

// inUnitsOf returns the digits of the integer nearest to x / 10^exponent, for x ≥ 0.
func (x Num) inUnitsOf(exponent int) string {
	n, d := x.Mul(timesPowerOfTen(big.NewInt(1), -exponent)).Ints()
	whole, rest := n.QuoRem(n, d, new(big.Int))
	pastHalf := rest.Lsh(rest, 1).Cmp(d)
	if pastHalf > 0 || pastHalf == 0 && whole.Bit(0) == 1 {
		whole.Add(whole, big.NewInt(1))
	}
	return whole.String()
}

func scientific(digits string, size int) (number, exponent string) {
	return withPoint(digits, len(digits)-1), fmt.Sprintf("e%+03d", size)
}

// withPoint puts a point before the last places of some digits.
func withPoint(digits string, places int) string {
	if places == 0 {
		return digits
	}
	digits = zeros(places+1-len(digits)) + digits
	return digits[:len(digits)-places] + "." + digits[len(digits)-places:]
}

// pad writes a number with the sign and the width that f asks for.
func pad(f fmt.State, negative bool, number string) {
	var sign string
	switch {
	case negative:
		sign = "-"
	case f.Flag('+'):
		sign = "+"
	case f.Flag(' '):
		sign = " "
	}
	width, _ := f.Width()
	missing := max(width-len(sign)-len(number), 0)
	switch {
	case f.Flag('-'):
		fmt.Fprint(f, sign, number, strings.Repeat(" ", missing))
	case f.Flag('0'):
		fmt.Fprint(f, sign, zeros(missing), number)
	default:
		fmt.Fprint(f, strings.Repeat(" ", missing), sign, number)
	}
}

// zeros returns n zeros, or none if n is negative.
func zeros(n int) string { return strings.Repeat("0", max(n, 0)) }
