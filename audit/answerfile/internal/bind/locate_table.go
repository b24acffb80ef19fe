package bind

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
)

// locateInTable returns the columns that may hold the part, by state. A table has a
// row for each state, or one for each state and action.
func (b *binder) locateInTable(t *content.Table) ([]source, error) {
	if len(t.Header) == 0 {
		return b.locateWithoutHeader(t)
	}
	for i := range t.Rows {
		if row := &t.Rows[i]; len(row.Items) > len(t.Header) {
			return nil, b.Errorf(row, "the row has %d cells and the header %d: "+
				"if the numbers have decimal commas, quote them or use semicolons", len(row.Items), len(t.Header))
		}
	}
	if t.Sentences {
		t = b.withWholeNames(t)
	}
	t = b.withPairHeadings(t)
	own, picked := b.pickedColumn(t)
	if !picked {
		if b.isWide(t) {
			return single(b.wide(t))
		}
		if b.isStacked(t) {
			return single(b.grouped(t, 0, 1, 2))
		}
		own = b.namedColumnsFor(t)
	}
	state, err := b.stateColumn(t, own)
	if err != nil {
		return nil, err
	}
	if len(own) == 0 {
		own = b.unnamedColumnsFor(t, state)
	}
	return b.columnSources(t, state, own)
}

func single(src source, err error) ([]source, error) { return []source{src}, err }

// columnSources returns a source for each column that may hold the part.
func (b *binder) columnSources(t *content.Table, state int, own []int) ([]source, error) {
	action, probability := t.Column(content.Policy), t.Column(content.Probability)
	hasPairs := state >= 0 && action >= 0
	if b.role == content.Policy && hasPairs && probability >= 0 {
		return single(b.grouped(t, state, action, probability))
	}
	if len(own) == 0 || b.role == content.Q && !hasPairs {
		if b.mayBeWide(t) {
			return single(b.wide(t))
		}
		return nil, b.noColumn(t)
	}

	sources := make([]source, len(own))
	var firstErr error
	for i, column := range own {
		var err error
		if b.role == content.Q {
			sources[i], err = b.grouped(t, state, action, column)
		} else {
			sources[i], err = b.column(t, state, column)
		}
		sources[i].name = t.Header[column]
		if firstErr == nil {
			firstErr = err
		}
	}
	if firstErr != nil && len(own) > 1 {
		return nil, b.severalSources(sources)
	}
	return sources, firstErr
}

func (b *binder) noColumn(t *content.Table) error {
	want := map[content.Role]string{
		content.Policy: "call it action",
		content.Values: "call it value",
		content.Q:      "give the columns state, action and q, or a column for each action",
	}
	return b.Errorf(nil, "the header %s has no column for the %s: %s, or pick one with --answer NAME",
		textin.Quote(strings.Join(t.Header, ",")), b.role, want[b.role])
}

// place returns a column in words.
func place(t *content.Table, column int) string {
	if t.Header == nil || t.Header[column] == "" {
		return fmt.Sprintf("column %d", column+1)
	}
	return "column " + textin.Quote(t.Header[column])
}

// column returns one column: by the states in another, or in the model's order if that is -1.
func (b *binder) column(t *content.Table, state, column int) (source, error) {
	entries := &content.Node{Kind: content.List, Items: make([]content.Node, len(t.Rows))}
	for row := range t.Rows {
		entries.Items[row] = t.Cell(row, column)
		if state >= 0 {
			entries.Kind = content.Dict
			entries.Items[row].Key = t.Cell(row, state).Text
		}
	}
	src := source{entries: entries, place: place(t, column)}
	if b.role == content.Policy {
		return src, nil
	}
	return src, b.respell(t, entries, false)
}

// grouped returns a column by state and action, from a row for each pair.
func (b *binder) grouped(t *content.Table, state, action, column int) (source, error) {
	var groups grouping
	for row := range t.Rows {
		groups.add(t.Cell(row, state).Text, t.Cell(row, action).Text, t.Cell(row, column))
	}
	src := source{entries: groups.node(), place: place(t, column), byState: true}
	return src, b.respell(t, src.entries, b.role == content.Policy)
}

// isStacked reports whether the table is what pandas' stack leaves: two columns of
// labels, and one without a name.
func (b *binder) isStacked(t *content.Table) bool {
	if b.role == content.Values || len(t.Header) != 3 {
		return false
	}
	labels := func(column int, r content.Role) bool {
		return content.IsIndex(t.Header[column]) || content.RoleOf(t.Header[column]) == r
	}
	last := t.Header[2]
	isOwn := content.IsPlaceholder(last) || b.role == content.Q && content.RoleOf(last) == content.Q
	hasLabels := labels(0, content.State) && labels(1, content.Policy)
	return hasLabels && isOwn && !t.Distinct(0)
}

// wideColumns returns the column that labels the rows, or -1, and those that hold entries.
func (b *binder) wideColumns(t *content.Table) (label int, columns []int) {
	label = slices.IndexFunc(t.Header, func(heading string) bool {
		return content.RoleOf(heading) == content.State && !b.isKnown(heading)
	})
	first := t.Header[0]
	firstMayLabel := content.IsIndex(first) || t.All(0, content.IsWord)
	if label < 0 && firstMayLabel && !b.isKnown(first) {
		label = 0
	}
	for i, heading := range t.Header {
		if i != label && (b.isKnown(heading) || !content.IsIndex(heading)) {
			columns = append(columns, i)
		}
	}
	return label, columns
}

// isWide reports whether the headings are several actions, several states, or numbers.
func (b *binder) isWide(t *content.Table) bool {
	_, columns := b.wideColumns(t)
	are := func(test func(string) bool) bool {
		return all(columns, func(i int) bool { return test(t.Header[i]) })
	}
	areLabels := are(b.actions.has) || are(b.isState) || are(content.SpelledWhole)
	return len(columns) > 1 && areLabels
}

// mayBeWide reports whether no heading speaks against a column for each action.
func (b *binder) mayBeWide(t *content.Table) bool {
	_, columns := b.wideColumns(t)
	namesRole := func(i int) bool { return content.RoleOf(t.Header[i]) != "" && !b.actions.has(t.Header[i]) }
	if len(columns) == 0 || slices.ContainsFunc(columns, namesRole) {
		return false
	}
	return b.role != content.Values || len(t.Rows) == 1 && len(columns) > 1
}

// wide returns a table with a column for each action, or for each state.
func (b *binder) wide(t *content.Table) (source, error) {
	label, columns := b.wideColumns(t)
	namesStates := label >= 0 && content.RoleOf(t.Header[label]) == content.State
	entries := &content.Node{Kind: content.List, Items: make([]content.Node, len(t.Rows))}
	if namesStates || label >= 0 && !countsRows(t, label) {
		entries.Kind = content.Dict
	}
	for row := range t.Rows {
		entry := content.Node{Kind: content.Dict, Line: t.Rows[row].Line, Items: make([]content.Node, len(columns))}
		for k, column := range columns {
			entry.Items[k] = content.Keyed(t.Header[column], t.Cell(row, column))
		}
		if entries.Kind == content.Dict {
			entry.Key = t.Cell(row, label).Text
		}
		entries.Items[row] = entry
	}
	src := source{entries: entries, byState: namesStates}
	isGrid := len(t.Rows)*len(columns) == b.m.States() && (len(columns) > 1 || len(t.Rows) == 1)
	if b.role == content.Policy && isGrid { // a row or a grid of actions
		return src, nil
	}
	return src, b.respell(t, entries, b.role == content.Policy)
}

// countsRows reports whether a column only numbers the rows, from 0 or from 1.
func countsRows(t *content.Table, column int) bool {
	if len(t.Rows) == 0 {
		return true
	}
	next, _ := content.Integer(t.Cell(0, column).Text)
	return (next == 0 || next == 1) && t.All(column, func(text string) bool {
		n, ok := content.Integer(text)
		next++
		return ok && n == next-1
	})
}
