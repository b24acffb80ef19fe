package states

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// Names names each state of a list by its variables, as in "x=0,done=true". It is safe for concurrent use.
type Names struct {
	list    List
	words   int
	columns []column

	searches atomic.Int64
	index    func() *Set
}

// soleState is the name of the state that has no variables.
const soleState = "state"

// A column is one stored variable.
type column struct {
	Field
	*network.Variable
	pieces []string // by offset: "x=0,". It is nil if the range is wide
}

// mostPieces bounds the values of a variable that are spelled in advance.
const mostPieces = 1 << 10

// NewNames returns the names of the states in a list.
func NewNames(layout *Layout, list List) *Names {
	n := &Names{list: list, words: layout.Words}
	for _, slot := range layout.Stored {
		c := column{Field: layout.Fields[slot], Variable: &layout.Variables[slot]}
		for offset := uint64(0); c.Span < mostPieces && offset <= c.Span; offset++ {
			c.pieces = append(c.pieces, string(c.appendPiece(nil, offset)))
		}
		n.columns = append(n.columns, c)
	}
	n.index = sync.OnceValue(n.makeIndex)
	return n
}

// appendPiece appends "x=0,". No piece of a column begins with another.
func (c *column) appendPiece(buf []byte, offset uint64) []byte {
	if offset < uint64(len(c.pieces)) {
		return append(buf, c.pieces[offset]...)
	}
	buf = append(append(buf, c.Name...), '=')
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

func (c *column) value(offset uint64) marks.Value {
	x := c.Field.Low + int64(offset)
	switch {
	case c.Words != nil:
		return marks.Value{Kind: marks.Text, Text: c.Words[x]}
	case c.Type == expr.Bool:
		return marks.Value{Kind: marks.Boolean, Number: x}
	}
	return marks.Value{Kind: marks.Integer, Number: x}
}

// Spell returns the name of any state, be it in the list or not.
func (n *Names) Spell(state []uint64) string {
	var room [256]byte
	return string(n.appendState(room[:0], state))
}

func (n *Names) appendState(buf []byte, state []uint64) []byte {
	if len(n.columns) == 0 {
		return append(buf, soleState...)
	}
	for i := range n.columns {
		c := &n.columns[i]
		buf = c.appendPiece(buf, c.Offset(state))
	}
	return buf[:len(buf)-1]
}

// Len returns the number of states.
func (n *Names) Len() int { return n.list.Len() }

// Name returns the name of state s.
func (n *Names) Name(s int) string { return n.Spell(n.list.At(s)) }

// AppendName appends the name of state s.
func (n *Names) AppendName(buf []byte, s int) []byte { return n.appendState(buf, n.list.At(s)) }

// Variables returns the names and the values of the variables in state s.
func (n *Names) Variables(s int) iter.Seq2[string, marks.Value] {
	return func(yield func(string, marks.Value) bool) {
		for i := range n.columns {
			c := &n.columns[i]
			if !yield(c.Name, c.value(c.Offset(n.list.At(s)))) {
				return
			}
		}
	}
}

// Find returns the state that has this very name.
func (n *Names) Find(name string) (s int, ok bool) {
	state, ok := n.parse(name)
	if !ok || n.Spell(state) != name {
		return 0, false
	}
	const fewSearches = 8 // such as that for the start, which are not worth the memory of an index
	if n.searches.Add(1) > fewSearches {
		slot := *n.index().probe(state, Hash(state))
		return int(uint32(slot)) - 1, slot != 0
	}
	for s := range n.Len() {
		if slices.Equal(n.list.At(s), state) {
			return s, true
		}
	}
	return 0, false
}

func (n *Names) makeIndex() *Set {
	set := NewSet(n.words)
	for s := range n.Len() {
		set.Add(n.list.At(s), Hash(n.list.At(s)))
	}
	set.List = n.list // in place of its copy
	return set
}

// parse returns the one state that may have a name.
func (n *Names) parse(name string) (state []uint64, ok bool) {
	state = make([]uint64, n.words)
	for i := range n.columns {
		c := &n.columns[i]
		var text string
		text, name = cutValue(name[min(len(c.Name)+1, len(name)):])
		x, ok := c.parse(text)
		if !ok || !c.Holds(x) {
			return nil, false
		}
		c.Set(state, x)
	}
	return state, true
}

// cutValue returns the value at the start of text, and what follows its comma.
func cutValue(text string) (value, rest string) {
	quoted, err := strconv.QuotedPrefix(text)
	if err != nil || quoted[0] != '"' {
		value, rest, _ = strings.Cut(text, ",")
		return value, rest
	}
	value, _ = strconv.Unquote(quoted)
	return value, strings.TrimPrefix(text[len(quoted):], ",")
}

func (c *column) parse(text string) (x int64, ok bool) {
	if c.Words != nil {
		i := slices.Index(c.Words, text)
		return int64(i), i >= 0
	}
	value := marks.Parse([]byte(text))
	return value.Number, value.Kind != marks.Text
}
