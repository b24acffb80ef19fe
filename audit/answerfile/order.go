package answerfile

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/rat"
)

// A file may say what order its entries are in, or name the state of each in one of
// several ways. Passing over that would audit another answer than the one that is meant.

// isName reports whether n is an atom that is neither a number nor a truth value.
func isName(n *node) bool {
	_, isTruth := truth[strings.ToLower(n.text)]
	_, err := rat.Limits{Digits: 100, Exponent: 400}.Parse([]byte(n.text))
	return n.kind == pylit.Atom && err != nil && !errors.Is(err, rat.ErrLimit) && !isTruth && !unavailable(n)
}

func isActionList(n node) bool {
	return n.kind == pylit.List && (table.Key(n.key) == "actions" || table.Key(n.key) == "actionnames")
}

// spelling returns an atom's text, or a list of atoms as Python spells a tuple.
func spelling(n *node) string {
	if n.kind == pylit.Atom {
		return n.text
	}
	var parts []string
	for i := range n.items {
		parts = append(parts, spelling(&n.items[i]))
	}
	return "(" + strings.Join(parts, ", ") + ")"
}

// withOrder names the entries of n by the lists of states and of actions beside it, if there are any.
func (b *binding) withOrder(n, parent *node, r role) (_ *node, err error) {
	if parent == nil {
		return n, nil
	}
	own := n.key
	for i := range parent.items {
		switch beside := &parent.items[i]; {
		case beside.key == own || beside.kind == pylit.Atom:
		case roleOf(beside.key) == stateRole:
			n, err = b.withStates(n, beside)
		case isActionList(*beside) && r != valuesRole:
			n, err = b.withActions(n, beside)
		}
		if err != nil {
			return nil, err
		}
	}
	return n, nil
}

func (b *binding) withStates(n, states *node) (*node, error) {
	if n.kind == pylit.Dict && states.kind == pylit.List {
		return n, nil // already by name
	}
	if n.kind != states.kind || !slices.EqualFunc(n.items, states.items, func(x, y node) bool { return x.key == y.key }) {
		return nil, b.errorf(states, "%q and %q do not have the same entries: mend or remove %[1]q", states.key, n.key)
	}
	named := &node{kind: pylit.Dict, key: n.key, line: n.line}
	for i, entry := range n.items {
		named.items = append(named.items, keyed(spelling(&states.items[i]), entry))
	}
	return named, nil
}

func (b *binding) withActions(n, actions *node) (*node, error) {
	names, inOrder := make([]string, len(actions.items)), true
	for k := range names {
		names[k] = spelling(&actions.items[k])
		inOrder = inOrder && names[k] == strconv.Itoa(k)
	}
	if inOrder || len(slices.Compact(slices.Sorted(slices.Values(names)))) < len(names) {
		return n, nil // no news, or a policy
	}
	if len(names) == b.m.States() && !slices.ContainsFunc(n.items, func(entry node) bool { return entry.kind == pylit.Atom }) && !isName(&actions.items[0]) {
		return nil, b.errorf(actions, "%q may be a policy or the order of the columns: remove it, or name the actions in each row", actions.key)
	}
	named := &node{kind: n.kind, key: n.key, line: n.line, items: slices.Clone(n.items)}
	for i := range named.items {
		entry := &named.items[i]
		if k, ok := integer(entry.text); ok && 0 <= k && k < len(names) && isName(&actions.items[0]) {
			entry.text, entry.wasNumber = names[k], true
		} else if entry.kind == pylit.List && len(entry.items) == len(names) {
			entry.kind, entry.items = pylit.Dict, slices.Clone(entry.items)
			for k := range entry.items {
				entry.items[k].key = names[k]
			}
		}
	}
	return named, nil
}

// nestPairs turns [[state, entry], …] and {(state, action): number} into a dictionary
// by state. It returns any other node as it is.
func (b *binding) nestPairs(n *node) *node {
	nested, place := &node{kind: pylit.Dict, line: n.line}, map[string]int{}
	for _, item := range n.items {
		if n.kind == pylit.List && item.kind == pylit.List && len(item.items) == 2 && isName(&item.items[0]) && b.isState(node{key: item.items[0].text}) {
			nested.items = append(nested.items, keyed(item.items[0].text, item.items[1]))
			continue
		}
		comma := strings.LastIndex(item.key, ", ")
		if comma < 1 || item.key[0] != '(' || !strings.HasSuffix(item.key, ")") || b.isState(item) || !b.isState(node{key: item.key[1:comma]}) {
			return n
		}
		state := item.key[1:comma]
		if _, ok := place[state]; !ok {
			place[state], nested.items = len(nested.items), append(nested.items, node{kind: pylit.Dict, key: state, line: item.line})
		}
		row := &nested.items[place[state]]
		row.items = append(row.items, keyed(item.key[comma+2:len(item.key)-1], item))
	}
	if len(n.items) == 0 {
		return n
	}
	return nested
}

// recordSheet returns [{"state": …, "action": …}, …] as a sheet, and nil for anything else.
func recordSheet(n *node) *sheet {
	if n.kind != pylit.List || len(n.items) == 0 {
		return nil
	}
	t := &sheet{delimiter: ','}
	for _, field := range n.items[0].items {
		t.header = append(t.header, field.key)
	}
	if state := t.column(stateRole); state < 0 || len(t.header[state]) == 1 || len(t.header) > 64 {
		return nil
	}
	for i := range n.items {
		record := &n.items[i]
		row := node{kind: pylit.List, line: record.line}
		for _, key := range t.header {
			if field := record.member(key); field != nil && len(record.items) <= len(t.header) {
				row.items = append(row.items, atom(spelling(field), int(field.line)))
			}
		}
		if len(row.items) != len(t.header) {
			return nil
		}
		t.rows = append(t.rows, row)
	}
	return t
}

// stateColumn returns the column that names the states, or -1 if the rows are in the model's order.
func (b *binding) stateColumn(own int) (int, error) {
	t := b.sheet
	if column := t.column(stateRole); column >= 0 {
		return column, nil
	}
	for column, heading := range t.header {
		if column == own || roleOf(heading) != "" {
			continue
		}
		states, names, increasing, distinct := b.survey(column)
		index := slices.Contains([]string{"", "unnamed0", "index", "id", "i", "name", "node", "from"}, table.Key(heading))
		switch {
		case !distinct:
		case states && (names || index && !increasing):
			return column, nil
		case (states || index) && !increasing:
			return 0, b.errorf(nil, "the column %s may give the order of the rows: call it state, or remove it", textin.Quote(heading))
		}
	}
	return -1, nil
}

// survey reports whether a column's cells are all states, whether some is a name,
// whether they are increasing integers, and whether no two are the same.
func (b *binding) survey(column int) (states, names, increasing, distinct bool) {
	states, increasing = true, true
	seen, last := map[string]bool{}, math.MinInt
	for i := range b.sheet.rows {
		c := cell(&b.sheet.rows[i], column)
		if seen[c.text] {
			return false, false, false, false
		}
		number, isInteger := integer(c.text)
		seen[c.text], states, names = true, states && b.isState(node{key: c.text}), names || !isInteger
		increasing, last = increasing && isInteger && number > last, number
	}
	return states, names, increasing, true
}
