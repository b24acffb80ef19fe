package states

import (
	"strconv"
	"strings"

	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// A column is one stored variable.
type column struct {
	Field
	variable *network.Variable
}

func (c *column) value(offset uint64) marks.Value {
	x := c.Low + int64(offset)
	switch {
	case c.variable.Words != nil:
		return marks.Value{Kind: marks.Text, Text: c.variable.Words[x]}
	case c.variable.Type == expr.Bool:
		return marks.Value{Kind: marks.Boolean, Number: x}
	}
	return marks.Value{Kind: marks.Integer, Number: x}
}

// appendText appends "x=0,". No text of a column begins with another.
func (c *column) appendText(buf []byte, offset uint64) []byte {
	buf = append(append(buf, c.variable.Name...), '=')
	switch value := c.value(offset); {
	case value.Kind == marks.Integer:
		buf = strconv.AppendInt(buf, value.Number, 10)
	case strings.ContainsAny(value.Text, `,"`):
		buf = strconv.AppendQuote(buf, value.Text)
	default:
		buf = append(buf, value.String()...)
	}
	return append(buf, ',')
}

// A piece is the part of a name that one window of the state gives.
type piece struct {
	Field
	columns []column
	texts   []string // by offset, where that is of a state. It is nil if the window is wide
}

func newPiece(layout *Layout, w Window) piece {
	const widestSpelled = 10 // bits
	p := piece{Field: w.Field}
	for _, slot := range w.Slots {
		p.columns = append(p.columns, column{layout.Fields[slot], &layout.Variables[slot]})
	}
	if p.Width > widestSpelled {
		return p
	}
	p.texts = make([]string, 1<<p.Width)
	var buf []byte
	for offset := range p.texts {
		buf = p.spell(buf[:0], uint64(offset))
		p.texts[offset] = string(buf)
	}
	return p
}

func (p *piece) appendText(buf []byte, offset uint64) []byte {
	if p.texts != nil {
		return append(buf, p.texts[offset]...)
	}
	return p.spell(buf, offset)
}

// spell appends the text of each variable that is in its range.
func (p *piece) spell(buf []byte, offset uint64) []byte {
	for i := range p.columns {
		c := &p.columns[i]
		if own := offset << p.Shift & c.Mask >> c.Shift; own <= c.Span {
			buf = c.appendText(buf, own)
		}
	}
	return buf
}
