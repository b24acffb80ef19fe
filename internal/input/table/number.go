package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/width"

	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// Numbers reads the numbers of one table. Beside what [rat.Parse] takes, it reads
// decimal commas, groups of thousands, percentages, a Unicode minus, and the
// negatives of accountants, (5) and 5-.
//
// 1,234 and 1.234 mean what the table's other numbers show. So first give the
// cells of [Table.Sample] to Learn, then all cells to Parse, and then call Check.
type Numbers struct {
	Limits rat.Limits
	Mark   byte // the decimal mark, if the user named it: '.' or ','
	Money  bool // also read amounts with a currency, and a lone dash as 0

	point, comma bool      // a number can only be read with this decimal mark
	doubts       [3]sample // of each kind, the first number that could be read both ways
	currencies   [2]sample
	buf          []byte
}

// A sample is a text from a line of the table, for a message.
type sample struct {
	text string
	line int
}

// The kinds of doubt, by what was assumed.
const (
	pointIsDecimal   = iota // 1.234, with a decimal point
	commaIsThousands        // 1,234, with a decimal point
	commaIsDecimal          // either, with a decimal comma
)

// ProbeLimits bound the work on a cell that is read only to see what it is. They allow any float.
var ProbeLimits = rat.Limits{Digits: 100, Exponent: 400}

// Learn notes which decimal mark a cell shows. small is as in Parse.
func (n *Numbers) Learn(cell []byte, small bool) {
	probe := Numbers{Limits: ProbeLimits, Money: n.Money}
	if _, err := probe.Parse(cell, small, 0); err == nil {
		n.point = n.point || probe.point
		n.comma = n.comma || probe.comma
	}
}

// IsNumber reports whether a cell is a number or an amount of money, with either decimal mark.
func IsNumber(cell []byte) bool {
	probe := Numbers{Limits: ProbeLimits, Money: true}
	_, err := probe.Parse(cell, false, 0)
	return err == nil || errors.Is(err, rat.ErrLimit)
}

// HasDecimalComma reports whether some number so far could only be read with one.
func (n *Numbers) HasDecimalComma() bool { return n.comma }

// Fork returns a copy for another goroutine. Join takes in what the copy saw.
func (n *Numbers) Fork() Numbers {
	fork := *n
	fork.buf = nil
	return fork
}

// Join adds what a fork has seen, further down the table.
func (n *Numbers) Join(fork *Numbers) {
	n.point = n.point || fork.point
	n.comma = n.comma || fork.comma
	for _, currency := range fork.currencies {
		n.noteCurrency(currency)
	}
	for kind, d := range fork.doubts {
		n.doubts[kind] = cmp.Or(n.doubts[kind], d)
	}
}

// Check returns an error, and its line, if some number may have been misread.
// 1.234 needs no other decimal to confirm it, except between semicolons.
func (n *Numbers) Check(delimiter byte) (line int, err error) {
	settled := [...]bool{
		pointIsDecimal:   !n.comma && (n.point || delimiter != ';'),
		commaIsThousands: !n.comma && n.point,
		commaIsDecimal:   !n.point,
	}
	for kind, d := range n.doubts {
		if d.text != "" && !settled[kind] {
			return d.line, fmt.Errorf("%q may be a decimal or a number of thousands, "+
				"and the other numbers do not settle it: give --decimal point or --decimal comma", d.text)
		}
	}
	return n.checkCurrencies()
}

// Parse reads the cell at a line. small says that it cannot be in the thousands,
// as a probability cannot.
func (n *Numbers) Parse(cell []byte, small bool, line int) (rat.Num, error) {
	if n.isPlain(cell, small) {
		if x, err := n.Limits.Parse(cell); err == nil {
			return x, nil
		}
	}
	cell, isTyped := cutTyped(cell)
	text := plain(cell)
	if n.Money {
		var currency string
		text, currency = cutCurrency(text)
		n.noteCurrency(sample{currency, line})
		if isDash(text) {
			return rat.Num{}, nil
		}
	}
	text, negative, percent := cutSigns(text)
	x, err := n.Limits.Parse(n.canonical(text, small || isTyped, line))
	switch {
	case errors.Is(err, rat.ErrLimit):
		return x, err
	case err != nil && len(text) == 0:
		return x, errors.New("the cell is empty: write a number")
	case err != nil:
		return x, fmt.Errorf("%s is not a number: write an integer, a decimal such as 0.25 or 1e-3, "+
			"a percentage, or a fraction such as 1/3", textin.Quote(cell))
	}
	if percent {
		x = x.Mul(rat.New(1, 100))
	}
	if negative {
		x = x.Neg()
	}
	return x, nil
}

// isPlain reports whether a point in the cell is known to be a decimal mark.
func (n *Numbers) isPlain(cell []byte, small bool) bool {
	if !n.point || n.comma || n.Mark == ',' {
		return false
	}
	// The first number with three digits after its point must be noted as a doubt.
	hasThreePlaces := len(cell) >= 5 && cell[len(cell)-4] == '.'
	return small || !hasThreePlaces || n.doubts[pointIsDecimal].text != ""
}

// plain replaces typeset and wide characters by those of ASCII, and trims the cell.
func plain(cell []byte) []byte {
	for _, c := range cell {
		if c >= utf8.RuneSelf || c <= ' ' {
			narrow := textin.Plain(width.Fold.Bytes(cell))
			return trim(bytes.ReplaceAll(narrow, []byte("’"), []byte("'")))
		}
	}
	return cell
}

// cutSigns removes the sign and the percent sign.
func cutSigns(cell []byte) (text []byte, negative, percent bool) {
	text, percent = bytes.CutSuffix(cell, []byte("%"))
	if percent {
		text = bytes.TrimSpace(text)
	}
	switch last := len(text) - 1; {
	case last < 1:
	case text[0] == '(' && text[last] == ')':
		text, negative = text[1:last], true
	case text[0] == '-' || text[0] == '+':
		text, negative = text[1:], text[0] == '-'
	case text[last] == '-':
		text, negative = text[:last], true
	}
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		return []byte("-"), false, false // two signs make no number
	}
	return text, negative, percent
}

// canonical returns an unsigned number with a decimal point and no groups, or
// nil if its marks make no sense.
func (n *Numbers) canonical(text []byte, small bool, line int) []byte {
	if !bytes.ContainsAny(text, ".,' ") {
		return text
	}
	mark := n.findMark(text, small, line)
	whole, fraction := text, text[:0]
	if mark >= 0 {
		whole, fraction = text[:mark], text[mark+1:]
	}
	n.buf = n.buf[:0]
	for _, c := range whole {
		if c-'0' <= 9 {
			n.buf = append(n.buf, c)
		}
	}
	if len(n.buf) < len(whole) && !grouped(whole) {
		return nil
	}
	if mark >= 0 {
		n.buf = append(n.buf, '.')
		n.buf = append(n.buf, fraction...)
	}
	return n.buf
}

// findMark returns the place of the decimal mark or -1, and notes what that shows.
func (n *Numbers) findMark(text []byte, small bool, line int) int {
	last := bytes.LastIndexAny(text, ".,")
	if last < 0 || bytes.Count(text, text[last:last+1]) > 1 {
		return -1
	}
	switch {
	case !small && grouped(text): // 1.234 or 1,234
		if text[last] != n.choose(text, line) {
			return -1
		}
	case text[last] == '.':
		n.point = true
	default:
		n.comma = true
	}
	return last
}

// choose returns the decimal mark for a number that could be read both ways.
func (n *Numbers) choose(text []byte, line int) byte {
	if n.Mark != 0 {
		return n.Mark
	}
	mark, kind := byte('.'), pointIsDecimal
	if n.comma && !n.point {
		mark, kind = ',', commaIsDecimal
	} else if bytes.IndexByte(text, ',') >= 0 {
		kind = commaIsThousands
	}
	if n.doubts[kind].text == "" {
		n.doubts[kind] = sample{string(text), line}
	}
	return mark
}

// grouped reports whether text is a whole number in groups of three, as 12,345 is.
func grouped(text []byte) bool {
	first := len(text) % 4
	if first == 0 || len(text) < 5 || text[0] == '0' {
		return false
	}
	separator := text[first]
	for i, c := range text {
		fits := c-'0' <= 9
		if i%4 == first {
			fits = c == separator
		}
		if !fits {
			return false
		}
	}
	return bytes.IndexByte([]byte(".,' "), separator) >= 0
}
