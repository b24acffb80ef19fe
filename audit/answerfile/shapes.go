package answerfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/pylit"
)

// eachState calls do on the entry of each state in a dictionary, or in a list in the
// model's order. Unless partial is set, only terminal states may be missing.
func (b *binding) eachState(n *node, r role, partial bool, do func(s int, entry *node) error) error {
	if n.kind == pylit.Atom || n.kind == pylit.List && len(n.items) != b.m.States() {
		return b.errorf(nil, "the length of the %s is %d, and the model has %d states: give one entry for each state in order, or name the states", r, len(n.items), b.m.States())
	}
	seen := make([]bool, b.m.States())
	for i := range n.items {
		entry, s := &n.items[i], i
		if n.kind == pylit.Dict {
			var err error
			if s, err = b.state(entry, entry.key); err != nil {
				return err
			}
		}
		if seen[s] {
			return b.errorf(entry, "state %q is given twice: remove one", b.m.StateName(s))
		}
		seen[s] = true
		if err := do(s, entry); err != nil {
			return err
		}
	}
	for s, given := range seen {
		if !given && !partial && !b.m.Terminal(s) {
			return b.errorf(nil, "state %q is missing from the %s, which have %d entries for %d states: add it", b.m.StateName(s), r, len(n.items), b.m.States())
		}
	}
	return nil
}

// flatten returns a grid that has one atom for each state as a plain list, and any other node as it is.
func (b *binding) flatten(n *node) *node {
	if n.kind != pylit.List || len(n.items) == 0 || len(n.items)*len(n.items[0].items) != b.m.States() {
		return n
	}
	flat := &node{kind: pylit.List, line: n.line}
	for _, row := range n.items {
		if row.kind != pylit.List || len(row.items) != len(n.items[0].items) {
			return n
		}
		flat.items = append(flat.items, row.items...)
	}
	return flat
}

// eachAction calls do on the entries of a state's row: a dictionary by action, or a
// list in order of action. The action is -1 for a column that the state lacks.
func (b *binding) eachAction(s int, row *node, do func(a int, entry *node) error) error {
	var columns []int
	if row.kind != pylit.Dict {
		var err error
		if columns, err = b.columns(s, row); err != nil {
			return err
		}
	}
	first, end := b.m.ActionRange(s)
	seen := make([]bool, end-first)
	for i := range row.items {
		entry, a := &row.items[i], -1
		if row.kind != pylit.Dict {
			a = columns[i]
		} else if found, err := b.action(entry, s, entry.key); err == nil {
			a = found
		} else if !b.m.Terminal(s) && !unavailable(entry) {
			return err
		}
		if a >= 0 && seen[a-first] {
			return b.errorf(entry, "state %q, action %q is given twice: remove one", b.m.StateName(s), b.m.ActionName(a))
		} else if a >= 0 {
			seen[a-first] = true
		}
		if err := do(a, entry); err != nil {
			return err
		}
	}
	return nil
}

// unavailable reports whether an entry is what a table has where there is no action.
func unavailable(entry *node) bool {
	return entry.kind == pylit.Atom && slices.Contains([]string{"", "nan", "inf", "infinity", "null", "none", "na"}, strings.ToLower(strings.TrimLeft(entry.text, "+-")))
}

// columns returns the action of each place in a row of numbers.
func (b *binding) columns(s int, row *node) ([]int, error) {
	first, end := b.m.ActionRange(s)
	columns, width := slices.Repeat([]int{-1}, len(row.items)), b.mostAction-b.leastAction+1
	id := func(a int) int {
		n, _ := strconv.Atoi(b.m.ActionName(a))
		return n
	}
	switch {
	case first == end:
	case len(columns) == end-first:
		for k := range columns {
			columns[k] = first + k
		}
		if b.actions.numbered {
			slices.SortFunc(columns, func(x, y int) int { return cmp.Compare(id(x), id(y)) })
		} else if b.actions.from == nil {
			b.actions.byPosition = true
		}
	case b.actions.numbered && len(columns) > 0 && len(columns) == width:
		for a := first; a < end; a++ {
			columns[id(a)-b.leastAction] = a
		}
	default:
		return nil, b.errorf(row, "the row of state %q has the length %d, and the state has %d actions: give a row for each state and a column for each action, or name the actions",
			b.m.StateName(s), len(columns), end-first)
	}
	return columns, nil
}
