package bind

import (
	"cmp"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
)

// asTable returns a data frame that was saved as a tree: by R, or by pandas' to_json in any
// orientation. It returns nil for any other node, and for a plain matrix.
func (b *binder) asTable(n *content.Node) *content.Table {
	switch {
	case len(n.Items) == 0 || b.Prism || b.isStorms(n):
		return nil
	case n.Kind == content.List:
		return b.listTable(n)
	case n.Member("data") != nil && n.Member("schema") != nil:
		return schemaTable(n.Member("data"))
	case n.Member("data") != nil && cmp.Or(n.Member("index"), n.Member("columns")) != nil:
		return splitTable(n)
	case !isFlatMatrix(n):
		return nil
	case n.Frame:
		return keyedTable(n.Transposed(), "")
	case b.hasColumnsOutside(n):
		return keyedTable(n.Transposed(), "state")
	case b.hasRowsOutside(n):
		return keyedTable(n, "state")
	}
	return nil
}

// isStorms reports whether n is one of Storm's lists, which only look like records.
func (b *binder) isStorms(n *content.Node) bool {
	return isStormJSON(n) || b.role == content.Values && isStormResult(n)
}

// listTable returns orient="records" or "values".
func (b *binder) listTable(n *content.Node) *content.Table {
	switch first := &n.Items[0]; {
	case first.Kind == content.Dict && b.areHeadings(first.Keys()):
		return recordTable(n)
	case first.Kind == content.List && isFlatMatrix(n):
		return b.valuesTable(n)
	}
	return nil
}

// hasColumnsOutside reports whether a matrix is orient="columns", or a list for each column.
func (b *binder) hasColumnsOutside(n *content.Node) bool {
	return b.areHeadings(n.Keys()) && (n.Items[0].Kind == content.Dict || b.isLongForm(n))
}

// hasRowsOutside reports whether a matrix is orient="index".
func (b *binder) hasRowsOutside(n *content.Node) bool {
	row := &n.Items[0]
	return row.Kind == content.Dict && b.areHeadings(row.Keys()) && b.areRowLabels(n.Keys())
}

func isFlatMatrix(n *content.Node) bool { return n.IsMatrix() && n.All(isFlat) }

func isFlat(n *content.Node) bool { return n.All((*content.Node).IsAtom) }

// areHeadings reports whether keys name what columns hold, and not states or actions.
func (b *binder) areHeadings(keys []string) bool {
	namesRole := func(key string) bool {
		isLoneLetter := len(key) <= 1 && key != "V" && key != "Q"
		if isLoneLetter || b.isKnown(key) {
			return false
		}
		return content.RoleOf(key) != "" || suggestsPart(key)
	}
	return slices.ContainsFunc(keys, namesRole)
}

// isKnown reports whether text names a state or an action of the model.
func (b *binder) isKnown(text string) bool { return b.actions.has(text) || b.isState(text) }

// suggestsPart reports whether a heading ends in a word for a policy or for values.
func suggestsPart(heading string) bool {
	return content.Suggests(heading, content.Policy, true) || content.Suggests(heading, content.Values, true)
}

func (b *binder) areRowLabels(keys []string) bool {
	return b.areStates(keys) || all(keys, content.SpelledWhole)
}

// isLongForm reports whether lists of one length are columns with a row for each
// state and action, or with a column for each action.
func (b *binder) isLongForm(n *content.Node) bool {
	for _, column := range n.Items {
		if content.RoleOf(column.Key) == content.State {
			return hasRepeats(column.Spellings()) || len(b.holders(n).Items) == 0
		}
	}
	return false
}

func newTable(header []string) *content.Table { return &content.Table{Header: header, Delimiter: ','} }

// spelled returns nodes as the cells of a row.
func spelled(line int32, cells ...content.Node) content.Node {
	row := content.Node{Kind: content.List, Line: line, Items: make([]content.Node, len(cells))}
	for i, cell := range cells {
		row.Items[i] = content.NewAtom(cell.Spelling(), int(cell.Line))
	}
	return row
}

// keyedTable returns a matrix whose rows are dictionaries. Its own keys, if it has
// any, are a first column with a heading, unless a column names the states.
func keyedTable(n *content.Node, heading string) *content.Table {
	t := newTable(n.Items[0].Keys())
	isKeyed := n.Kind == content.Dict && t.Column(content.State) < 0
	if isKeyed {
		t.Header = append([]string{heading}, t.Header...)
	}
	for _, row := range n.Items {
		cells := row.Items
		if isKeyed {
			cells = append([]content.Node{content.NewAtom(row.Key, int(row.Line))}, cells...)
		}
		t.Rows = append(t.Rows, spelled(row.Line, cells...))
	}
	return t
}

// recordTable returns [{"state": …, "action": …}, …], or nil unless all records have the same keys.
func recordTable(n *content.Node) *content.Table {
	const mostFields = 1 << 10 // finding one takes a search
	if len(n.Items) == 0 || len(n.Items[0].Items) == 0 || len(n.Items[0].Items) > mostFields {
		return nil
	}
	t := newTable(n.Items[0].Keys())
	for i := range n.Items {
		record := &n.Items[i]
		var cells []content.Node
		for _, key := range t.Header {
			field := record.Member(key)
			if field == nil || len(record.Items) != len(t.Header) {
				return nil
			}
			cells = append(cells, *field)
		}
		t.Rows = append(t.Rows, spelled(record.Line, cells...))
	}
	return t
}

// schemaTable returns the records of orient="table", where a Series without a name is called "values".
func schemaTable(data *content.Node) *content.Table {
	t := recordTable(data)
	if t == nil {
		return nil
	}
	if last := len(t.Header) - 1; t.Header[last] == "values" && last > 0 && last < 3 {
		t.Header[last] = "0"
	}
	return t
}

// splitTable returns orient="split": the lists "data", "index" and "columns", or a Series' "name".
func splitTable(n *content.Node) *content.Table {
	data := n.Member("data")
	header := []string{"0"}
	if columns := n.Member("columns"); columns != nil {
		header = columns.Spellings()
	} else if name := n.Member("name"); name != nil && content.RoleOf(name.Text) != "" {
		header[0] = name.Text
	}
	index := n.Member("index")
	isUneven := index != nil && len(index.Items) != len(data.Items)
	if len(data.Items) == 0 || len(header) == 0 || isUneven {
		return nil
	}

	t := newTable(header)
	for i, row := range data.Items {
		cells := row.Items
		if n.Member("columns") == nil {
			cells = []content.Node{row}
		}
		var labels []content.Node
		if index != nil {
			labels = index.Items[i : i+1]
			if len(header) == 1 && len(index.Items[i].Items) == 2 { // as stack leaves it
				labels = index.Items[i].Items
			}
		}
		if i == 0 {
			t.Header = append(make([]string, len(labels)), header...)
		}
		t.Rows = append(t.Rows, spelled(row.Line, slices.Concat(labels, cells)...))
	}
	return t
}

// valuesTable returns orient="values" as a table without a header, unless it is a plain
// matrix: its rows mix names and numbers, or begin with a state.
func (b *binder) valuesTable(n *content.Node) *content.Table {
	if b.nestPairs(n) != n {
		return nil
	}
	t := &content.Table{Rows: n.Items, Delimiter: ','}
	first := n.Items[0].Spellings()
	isMixed := slices.ContainsFunc(first, content.IsWord) && !all(first, content.IsWord)
	isMixedList := isMixed && !b.isGrid(t)
	hasRowLabels := len(first) > 2 && b.leadsWithStates(t)
	if isMixedList || b.isLong(t) || hasRowLabels {
		return t
	}
	return nil
}
