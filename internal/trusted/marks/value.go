package marks

import "strconv"

// A Kind is the type of a [Value].
type Kind uint8

// The kinds.
const (
	Absent  Kind = iota // the state lacks an optional variable
	Integer             // in Number
	Boolean             // in Number, as 0 or 1
	Text                // in Text: any other value as it is written, such as 1/3 or 0.25
	Unnamed             // in Text: a part of a valuation that is not of the form name=value
)

// A Value is that of one variable in one state.
type Value struct {
	Kind   Kind
	Number int64
	Text   string
}

// Parse returns the value whose String is text.
func Parse(text []byte) Value {
	switch string(text) {
	case "false":
		return Value{Kind: Boolean}
	case "true":
		return Value{Kind: Boolean, Number: 1}
	}
	var digits [20]byte
	n, err := strconv.ParseInt(string(text), 10, 64)
	if err == nil && string(strconv.AppendInt(digits[:0], n, 10)) == string(text) {
		return Value{Kind: Integer, Number: n}
	}
	return Value{Kind: Text, Text: string(text)}
}

func (v Value) String() string {
	switch v.Kind {
	case Integer:
		return strconv.FormatInt(v.Number, 10)
	case Boolean:
		return strconv.FormatBool(v.Number != 0)
	}
	return v.Text
}

// A column has the values of one variable. It keeps how each differs from the first,
// so the kinds take no room while they agree, and a Boolean takes one bit.
type column struct {
	name    string
	first   Value
	kinds   packed
	numbers packed
	texts   []string // by row; ends early when the rest have none
}

func (c *column) set(row int, v Value) {
	if row == 0 {
		c.first = v
	}
	c.kinds.set(row, uint64(v.Kind^c.first.Kind))
	c.numbers.set(row, uint64(v.Number^c.first.Number))
	if v.Text != "" {
		c.texts = append(c.texts, make([]string, row+1-len(c.texts))...)
		c.texts[row] = v.Text
	}
}

func (c *column) at(row int) Value {
	v := Value{Kind: Kind(c.kinds.at(row)) ^ c.first.Kind, Number: int64(c.numbers.at(row)) ^ c.first.Number}
	if row < len(c.texts) {
		v.Text = c.texts[row]
	}
	return v
}
