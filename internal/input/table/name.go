package table

import (
	"bytes"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// Name returns the name in a cell, and undoes [AppendName]. Other cells lose their
// padding, accents are composed (NFC), and a whole number such as 3.0 becomes 3.
func Name(cell []byte) []byte {
	if len(cell) > 0 && cell[0] == '\'' && guarded(cell[1:]) {
		return cell[1:]
	}
	return tidy(cell)
}

// AppendName appends a name as a cell of a comma-separated file. If a spreadsheet
// would run it as a formula, or [Name] would change it, an apostrophe goes in
// front. Negative numbers stay as they are.
func AppendName(buf []byte, name string) []byte {
	quote := strings.ContainsAny(name, ",;\"\t\n\r") || strings.HasSuffix(name, " ") || strings.HasPrefix(name, "#")
	if quote {
		buf = append(buf, '"')
		name = strings.ReplaceAll(name, `"`, `""`)
	}
	start := len(buf)
	buf = append(buf, name...)
	if guarded(buf[start:]) {
		buf = append(buf[:start], '\'')
		buf = append(buf, name...)
	}
	if quote {
		buf = append(buf, '"')
	}
	return buf
}

// guarded reports whether a name is written after an apostrophe. Its own
// apostrophes are passed over, so that adding one can always be undone.
func guarded(name []byte) bool {
	for len(name) > 0 && name[0] == '\'' {
		name = name[1:]
	}
	if len(name) == 0 || !bytes.Equal(tidy(name), name) {
		return true
	}
	switch first, _ := utf8.DecodeRune(name); first {
	case '-':
		_, isNumber := textin.Whole(bytes.Replace(name[1:], []byte("."), nil, 1))
		return !isNumber
	case '=', '+', '@', '＝', '＋', '－', '＠':
		return true
	}
	return false
}

func tidy(cell []byte) []byte {
	plain := true
	for _, c := range cell {
		isVisibleASCII := c > ' ' && c < utf8.RuneSelf
		plain = plain && isVisibleASCII && c != '.'
	}
	if plain {
		return cell
	}
	cell = trim(cell)
	if norm.NFC.QuickSpan(cell) < len(cell) {
		return norm.NFC.Bytes(cell)
	}
	return wholeNumber(cell)
}

// wholeNumber spells 3.0 and 3.00e+00 as 3: tables of floats hold their ids so.
func wholeNumber(cell []byte) []byte {
	before, after, _ := bytes.Cut(cell, []byte("."))
	_, isNumber := textin.Whole(bytes.TrimPrefix(before, []byte("-")))
	if !isNumber || len(after) == 0 || len(cell) > 40 {
		return cell
	}
	if len(bytes.TrimLeft(after, "0")) == 0 && (before[0] > '0' || len(before) == 1) {
		return before
	}
	if !bytes.ContainsAny(after, "eE") {
		return cell
	}
	if x, err := (rat.Limits{Exponent: 18}).Parse(cell); err == nil {
		if n, d, ok := x.Reduce().Words(); ok && d == 1 {
			return strconv.AppendInt(nil, n, 10)
		}
	}
	return cell
}

func trim(cell []byte) []byte {
	return bytes.TrimFunc(cell, func(c rune) bool { return c == 0 || unicode.IsSpace(textin.PlainRune(c)) })
}

var errorValues = strings.Fields("#DIV/0! #VALUE! #REF! #NAME? #NUM! #NULL! #SPILL! #CALC! #N/A")

// IsErrorValue reports whether a cell is what a spreadsheet shows for a formula that failed.
func IsErrorValue(cell []byte) bool {
	return len(cell) > 0 && cell[0] == '#' && slices.Contains(errorValues, string(cell))
}
