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

	point, comma bool     // a number can only be read with this decimal mark
	doubts       [3]doubt // the first of each kind
	buf          []byte
}

// A doubt is a number that could be read both ways.
type doubt struct {
	text string
	line int
}

// The kinds of doubt, by what was assumed.
const (
	pointIsDecimal   = iota // 1.234, with a decimal point
	commaIsThousands        // 1,234, with a decimal point
	commaIsDecimal          // either, with a decimal comma
)

// Learn notes which decimal mark a cell shows. small is as in Parse.
func (n *Numbers) Learn(cell []byte, small bool) {
	probe := Numbers{Limits: rat.Limits{Digits: 100, Exponent: 400}}
	if _, err := probe.Parse(cell, small, 0); err == nil {
		n.point, n.comma = n.point || probe.point, n.comma || probe.comma
	}
}

// Fork returns a copy for another goroutine. Join takes in what the copy saw.
func (n *Numbers) Fork() Numbers {
	fork := *n
	fork.buf = nil
	return fork
}

// Join adds what a fork has seen, further down the table.
func (n *Numbers) Join(fork *Numbers) {
	n.point, n.comma = n.point || fork.point, n.comma || fork.comma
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
			return d.line, fmt.Errorf("%q may be a decimal or a number of thousands, and the other numbers do not settle it: give --decimal point or --decimal comma", d.text)
		}
	}
	return 0, nil
}

// Parse reads the cell at a line. small says that it cannot be in the thousands,
// as a probability cannot.
func (n *Numbers) Parse(cell []byte, small bool, line int) (rat.Num, error) {
	if k := len(cell); n.point && !n.comma && n.Mark != ',' && (small || n.doubts[pointIsDecimal].text != "" || k < 5 || cell[k-4] != '.') {
		if x, err := n.Limits.Parse(cell); err == nil {
			return x, nil
		}
	}
	text, negative, percent := undress(cell)
	x, err := n.Limits.Parse(n.canonical(text, small, line))
	switch {
	case errors.Is(err, rat.ErrLimit):
		return x, err
	case err != nil && len(text) == 0:
		return x, errors.New("the cell is empty: write a number")
	case err != nil:
		return x, fmt.Errorf("%s is not a number: write an integer, a decimal such as 0.25 or 1e-3, a percentage, or a fraction such as 1/3", textin.Quote(cell))
	}
	if percent {
		x = x.Mul(rat.New(1, 100))
	}
	if negative {
		x = x.Neg()
	}
	return x, nil
}

// undress removes the sign and the percent sign, and makes the characters plain.
func undress(cell []byte) (text []byte, negative, percent bool) {
	for _, c := range cell {
		if c >= utf8.RuneSelf || c <= ' ' {
			cell = trim(bytes.ReplaceAll(textin.Plain(width.Fold.Bytes(cell)), []byte("’"), []byte("'")))
			break
		}
	}
	if text, percent = bytes.CutSuffix(cell, []byte("%")); percent {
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
	points, commas, last, others := 0, 0, -1, false
	for i, c := range text {
		switch c {
		case '.':
			points, last = points+1, i
		case ',':
			commas, last = commas+1, i
		case ' ', '\'':
			others = true
		}
	}
	mark := -1 // the place of the decimal mark
	switch {
	case last < 0 && !others:
		return text
	case last < 0:
	case points+commas == 1 && !others && !small && grouped(text):
		if text[last] == n.choose(text, line) {
			mark = last
		}
	case text[last] == '.' && points == 1:
		mark, n.point = last, true
	case text[last] == ',' && commas == 1:
		mark, n.comma = last, true
	}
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
		n.buf = append(append(n.buf, '.'), fraction...)
	}
	return n.buf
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
		n.doubts[kind] = doubt{string(text), line}
	}
	return mark
}

// grouped reports whether text is a whole number in groups of three, as 12,345 is.
func grouped(text []byte) bool {
	first := len(text) % 4
	if first == 0 || len(text) < 5 || text[0] == '0' || bytes.IndexByte([]byte(".,' "), text[first]) < 0 {
		return false
	}
	for i, c := range text {
		if separates := i%4 == first; separates && c != text[first] || !separates && c-'0' > 9 {
			return false
		}
	}
	return true
}
