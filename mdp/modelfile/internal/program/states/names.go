package states

import (
	"iter"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"dmdpcert/internal/trusted/marks"
)

// Names names each state of a list by its variables, as in "x=0,done=true". It is safe for concurrent use.
type Names struct {
	list    List
	words   int
	columns []column
	pieces  []piece

	searches atomic.Int64
	index    func() *Set
}

// soleState is the name of the state that has no variables.
const soleState = "state"

// NewNames returns the names of the states in a list.
func NewNames(layout *Layout, list List) *Names {
	const widestWindow = 8
	n := &Names{list: list, words: layout.Words}
	for _, w := range layout.Windows(widestWindow) {
		p := newPiece(layout, w)
		n.pieces = append(n.pieces, p)
		n.columns = append(n.columns, p.columns...)
	}
	n.index = sync.OnceValue(n.makeIndex)
	return n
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
	for i := range n.pieces {
		p := &n.pieces[i]
		buf = p.appendText(buf, p.Offset(state))
	}
	return buf[:len(buf)-1]
}

// Len returns the number of states.
func (n *Names) Len() int { return n.list.Len() }

// Name returns the name of state s.
func (n *Names) Name(s int) string { return n.Spell(n.list.At(s)) }

// Each returns some states with their names, each of which lasts until the next.
func (n *Names) Each(states []int32) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		gathered := make([]uint64, 0, len(states)*n.words) // in a tight loop, where cache misses overlap
		for _, s := range states {
			gathered = append(gathered, n.list.At(int(s))...)
		}
		var name []byte
		for i, s := range states {
			name = n.appendState(name[:0], gathered[i*n.words:])
			if !yield(int(s), name) {
				return
			}
		}
	}
}

// Variables returns the names and the values of the variables in state s.
func (n *Names) Variables(s int) iter.Seq2[string, marks.Value] {
	return func(yield func(string, marks.Value) bool) {
		for i := range n.columns {
			c := &n.columns[i]
			if !yield(c.variable.Name, c.value(c.Offset(n.list.At(s)))) {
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
		text, name = cutValue(name[min(len(c.variable.Name)+1, len(name)):])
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
	if c.variable.Words != nil {
		i := slices.Index(c.variable.Words, text)
		return int64(i), i >= 0
	}
	value := marks.Parse([]byte(text))
	return value.Number, value.Kind != marks.Text
}
