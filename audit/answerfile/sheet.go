package answerfile

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// A sheet is delimited text: rows of atoms, with or without a header.
type sheet struct {
	header    []string
	rows      []node
	delimiter byte
}

func (f *File) readSheet(text io.Reader) error {
	t, err := table.Open(text, f.options.Name, f.options.Limits, f.headerScore)
	if err != nil {
		return err
	}
	f.sheet = &sheet{header: t.Header, delimiter: t.Delimiter}
	if len(t.Header) > 0 && t.Header[0] == "#" && t.Delimiter == table.Blanks { // as numpy.savetxt writes it
		f.sheet.header = t.Header[1:]
	}
	for {
		cells, line, err := t.Next()
		if err == io.EOF {
			return nil
		}
		if err = cmp.Or(err, f.room(len(cells)+1)); err != nil {
			return err
		}
		row := node{kind: pylit.List, line: int32(line), items: make([]node, len(cells))}
		for i, cell := range cells {
			row.items[i] = atom(strings.TrimSpace(string(textin.Plain(cell))), line)
		}
		for len(row.items) > 1 && row.items[len(row.items)-1].text == "" {
			row.items = row.items[:len(row.items)-1]
		}
		if first := row.items[0].text; t.Header != nil || !strings.HasPrefix(first, "#") && !strings.HasPrefix(first, "iterations") {
			f.sheet.rows = append(f.sheet.rows, row)
		}
	}
}

// headerScore counts the roles that a row names. A lone letter is more likely an action.
func (f *File) headerScore(cells []string) int {
	found, longest := map[role]bool{}, 0
	for _, cell := range cells {
		if r := roleOf(cell); r != "" {
			found[r], longest = true, max(longest, len(cell))
		} else if cell == f.options.Member && cell != "" {
			found["member"], longest = true, 2
		}
	}
	if len(found) == 0 && len(cells) > 1 && cells[0] == "" { // as pandas heads its index
		return 1
	}
	lone := len(found) == 1 && longest == 1 && !slices.Contains(cells, "V") && !slices.Contains(cells, "Q")
	if prose := len(cells) > 1 && cells[0] == "#" && len(found) < len(cells)-1; lone || prose {
		return 0
	}
	return len(found)
}

// column returns the place of the first column with a role, or -1.
func (t *sheet) column(r role) int {
	return slices.IndexFunc(t.header, func(name string) bool { return roleOf(name) == r })
}

// cell returns a cell of a row, which may be short.
func cell(row *node, column int) node {
	if column < len(row.items) {
		return row.items[column]
	}
	return atom("", int(row.line))
}

// sheetPart returns the columns of a role as a list or a dictionary by state.
func (b *binding) sheetPart(r role) (*node, error) {
	t := b.sheet
	if t.header == nil {
		return b.barePart(r)
	}
	for i := range t.rows {
		if row := &t.rows[i]; len(row.items) > len(t.header) {
			return nil, b.errorf(row, "the row has %d cells and the header %d: if the numbers have decimal commas, quote them or use semicolons", len(row.items), len(t.header))
		}
	}
	own, err := b.ownColumn(r)
	if err != nil {
		return nil, err
	}
	action := t.column(policyRole)
	state, err := b.stateColumn(own)
	switch {
	case err != nil:
		return nil, err
	case r == policyRole && min(state, action, t.column(probabilityRole)) >= 0:
		return b.grouped(state, action, t.column(probabilityRole), true)
	case r == qRole && min(state, action, own) >= 0:
		return b.grouped(state, action, own, false)
	case r != qRole && own >= 0:
		return b.gather(state, []int{own}, r == valuesRole, nil)
	case r != valuesRole && (state >= 0 || t.header[0] == "") && action < 0 && own < 0 && t.column(valuesRole) < 0 && len(t.header) > 1: // a column for each action
		var columns []int
		for i, name := range t.header {
			if i != state && name != "" {
				columns = append(columns, i)
			}
		}
		return b.gather(state, columns, true, t.header)
	}
	want := map[role]string{policyRole: "action", valuesRole: "value", qRole: "state, action and q"}[r]
	return nil, b.errorf(nil, "the header %s has no column for the %s: call it %s, or pick one with --answer NAME", textin.Quote(strings.Join(t.header, ",")), r, want)
}

// ownColumn returns the one column that holds a role, or -1.
func (b *binding) ownColumn(r role) (int, error) {
	t := b.sheet
	if i := slices.Index(t.header, b.options.Member); i >= 0 && b.options.Member != "" && (t.column(r) < 0 || b.mayHold(i, r)) {
		b.usedMember = true
		b.notice("the column %q is read as the %s", b.options.Member, r)
		return i, nil
	}
	if r != qRole && slices.Equal(t.header, []string{"", "0"}) { // a pandas Series with no name
		return 1, nil
	}
	if r == qRole && t.column(r) < 0 {
		r = valuesRole
	}
	first := t.column(r)
	if first >= 0 && slices.ContainsFunc(t.header[first+1:], func(name string) bool { return roleOf(name) == r }) {
		return 0, b.errorf(nil, "several columns may hold the %s: pick one with --answer NAME", r)
	}
	return first, nil
}

// mayHold reports whether the column that the user picked can be meant for a role.
func (b *binding) mayHold(column int, r role) bool {
	if named := roleOf(b.sheet.header[column]); named != "" {
		return named == r || named == valuesRole && r == qRole
	}
	return !slices.ContainsFunc(b.sheet.rows, func(row node) bool {
		c := cell(&row, column)
		if _, isInteger := integer(c.text); r == policyRole {
			return !isInteger && !isName(&c) && !undecided(c.text)
		}
		return isName(&c) && !strings.ContainsAny(c.text, "0123456789")
	})
}

// gather returns an entry for each row: one column, or with names a dictionary of several.
func (b *binding) gather(state int, columns []int, numeric bool, names []string) (*node, error) {
	all := &node{kind: pylit.List, items: make([]node, len(b.sheet.rows))}
	var numbers []*node
	for i := range b.sheet.rows {
		row, entry := &b.sheet.rows[i], &all.items[i]
		if *entry = cell(row, columns[0]); names == nil {
			numbers = append(numbers, entry)
		} else {
			*entry = node{kind: pylit.Dict, line: row.line, items: make([]node, len(columns))}
			for k, column := range columns {
				entry.items[k] = keyed(names[column], cell(row, column))
				numbers = append(numbers, &entry.items[k])
			}
		}
		if state >= 0 {
			all.kind, entry.key = pylit.Dict, cell(row, state).text
		}
	}
	if !numeric {
		return all, nil
	}
	return all, b.respell(numbers, false)
}

// grouped returns a dictionary by state and action, from a row for each pair.
func (b *binding) grouped(state, action, column int, small bool) (*node, error) {
	all, place := &node{kind: pylit.Dict}, map[string]int{}
	for i := range b.sheet.rows {
		row := &b.sheet.rows[i]
		name := cell(row, state).text
		if _, ok := place[name]; !ok {
			place[name], all.items = len(all.items), append(all.items, node{kind: pylit.Dict, key: name, line: row.line})
		}
		entry := &all.items[place[name]]
		entry.items = append(entry.items, keyed(cell(row, action).text, cell(row, column)))
	}
	return all, b.respell(leaves(all, nil), small)
}

func leaves(n *node, found []*node) []*node {
	if n.kind == pylit.Atom {
		return append(found, n)
	}
	for i := range n.items {
		found = leaves(&n.items[i], found)
	}
	return found
}

// respell rewrites numbers as people type them (1,5 or 50%) in the form that rat reads.
func (b *binding) respell(cells []*node, small bool) error {
	numbers := table.Numbers{Limits: b.options.Limits.Numbers, Mark: b.options.DecimalMark}
	for _, c := range cells[:min(len(cells), 1000)] {
		numbers.Learn([]byte(c.text), small)
	}
	for _, c := range cells {
		if unavailable(c) {
			continue
		}
		x, err := numbers.Parse([]byte(c.text), small, int(c.line))
		if err != nil {
			return b.errorf(c, "%w", err)
		}
		c.text = string(x.Append(nil))
	}
	if line, err := numbers.Check(b.sheet.delimiter); err != nil {
		return b.errorf(&node{line: int32(line)}, "%w", err)
	}
	return nil
}
