package bind

import (
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
)

const addHeader = "add a header such as state,action,value"

// locateWithoutHeader reads a table in which no heading was found, in the first of these layouts
// that it has. Each gives no source and no error for a table that lacks it.
func (b *binder) locateWithoutHeader(t *content.Table) ([]source, error) {
	if len(t.Rows) == 0 {
		return nil, b.Errorf(nil, "the file has no entries")
	}
	for _, layout := range []func(*content.Table) ([]source, error){
		b.namedVector,   // lines of states, each over a line of their entries
		b.underFirstRow, // a first row that the model shows to be a header or a title
		b.oneColumn,     // an entry on each line
		b.decimalCommas, // a value such as 5,93 on each line
		b.twoColumns,    // one of pairReadings
		b.wholeGrid,     // a cell for each state
		b.wrappedVector, // one vector over several lines
		b.longForm,      // lines of a state, an action and a number
	} {
		if sources, err := layout(t); sources != nil || err != nil {
			return sources, err
		}
	}
	return single(b.byCells(t))
}

func (b *binder) underFirstRow(t *content.Table) ([]source, error) {
	if headed := b.withFirstRowAsHeader(t); headed != nil {
		return b.locateInTable(headed)
	}
	return nil, nil
}

func (b *binder) oneColumn(t *content.Table) ([]source, error) {
	if !hasWidth(t, 1) {
		return nil, nil
	}
	src, err := b.column(t, -1, 0)
	src.place = "one entry on each line"
	return single(src, err)
}

func (b *binder) wholeGrid(t *content.Table) ([]source, error) {
	if !b.isGrid(t) {
		return nil, nil
	}
	return single(b.matrix(t, -1))
}

func (b *binder) longForm(t *content.Table) ([]source, error) {
	if !b.isLong(t) {
		return nil, nil
	}
	return single(b.grouped(t, 0, 1, 2))
}

func hasWidth(t *content.Table, width int) bool {
	return all(t.Rows, func(row content.Node) bool { return len(row.Items) == width })
}

// isGrid reports whether a table has one cell for each state.
func (b *binder) isGrid(t *content.Table) bool { return len(t.Rows)*t.Width() == b.m.States() }

// mayBePrintedVector reports whether a table may be one vector that R broke into lines.
func (b *binder) mayBePrintedVector(t *content.Table) bool {
	return b.role != content.Q && t.Delimiter == table.Blanks && t.Width() > 1
}

// namedVector reads a vector as R prints one that has names.
func (b *binder) namedVector(t *content.Table) ([]source, error) {
	mayBePairs := t.Width() == 2 && b.allFound(cells(t, 0), b.StatesFrom)
	if !b.mayBePrintedVector(t) || len(t.Rows)%2 != 0 || mayBePairs {
		return nil, nil
	}
	vector := &content.Node{Kind: content.Dict}
	for pair := range slices.Chunk(t.Rows, 2) {
		names, entries := pair[0], pair[1]
		isState := func(name *content.Node) bool { return content.IsWord(name.Text) && b.isState(name.Text) }
		if len(names.Items) != len(entries.Items) || !names.All(isState) {
			return nil, nil
		}
		for k, name := range names.Items {
			vector.Items = append(vector.Items, content.Keyed(name.Text, entries.Items[k]))
		}
	}
	if len(vector.Items) != b.m.States() { // a grid of actions that are named after states
		return nil, nil
	}
	return []source{{entries: vector, place: "lines of states over their entries"}}, nil
}

// wrappedVector reads one vector that was broken into lines of the same length but for the last, as by R's write.
func (b *binder) wrappedVector(t *content.Table) ([]source, error) {
	width, last := t.Width(), len(t.Rows)-1
	isFull := func(row content.Node) bool { return len(row.Items) == width }
	isWrapped := width > 2 && all(t.Rows[:last], isFull) && !isFull(t.Rows[last])
	if !b.mayBePrintedVector(t) || !isWrapped || last*width+len(t.Rows[last].Items) != b.m.States() {
		return nil, nil
	}
	return []source{{entries: rowByRow(&content.Node{Items: t.Rows}), place: "one vector over several lines"}}, nil
}

// mayHaveDecimalCommas reports whether each line may be one value, such as 5,93.
func (b *binder) mayHaveDecimalCommas(t *content.Table) bool {
	if b.role != content.Values || t.Delimiter != ',' || b.DecimalMark == '.' {
		return false
	}
	return all(t.Rows, func(row content.Node) bool {
		texts := row.Spellings()
		isDecimal := len(texts) == 2 && all(texts, content.SpelledWhole) && texts[1][0] != '-'
		return len(texts) == 1 || isDecimal
	})
}

// decimalCommas reads lines such as 5,93 as one number each, if the user says so.
func (b *binder) decimalCommas(t *content.Table) ([]source, error) {
	if !b.mayHaveDecimalCommas(t) {
		return nil, nil
	}
	if b.DecimalMark != ',' {
		return nil, b.Errorf(&t.Rows[0], "the commas may be decimal marks, or may separate two columns: "+
			"give --decimal comma or --decimal point, or %s", addHeader)
	}
	entries := &content.Node{Kind: content.List}
	for _, row := range t.Rows {
		entry := row.Items[0]
		if len(row.Items) == 2 {
			entry.Text += "." + row.Items[1].Text
		}
		entries.Items = append(entries.Items, entry)
	}
	return []source{{entries: entries, place: "one entry on each line, with decimal commas"}}, nil
}

// isLong reports whether a table without a header has lines of "state action number".
func (b *binder) isLong(t *content.Table) bool {
	if b.role == content.Values || t.Width() != 3 || len(t.Rows) <= b.m.States() {
		return false
	}
	mayBeTurned := b.m.States() == 3 && len(t.Rows) == b.width()
	return !mayBeTurned && b.areStates(cells(t, 0)) && !t.Distinct(0)
}

// leadsWithStates reports whether the first column of a table without a header names
// the states. Numbers do so only if they leave a column for each action.
func (b *binder) leadsWithStates(t *content.Table) bool {
	fitsBeside := t.Width() == b.width()+1 && t.Width() > 2 && t.Width() != b.m.States()
	mayBeLabels := fitsBeside || content.IsWord(t.Cell(0, 0).Text)
	return mayBeLabels && b.areStates(cells(t, 0)) && t.Distinct(0)
}

// byCells reads the columns that their cells identify, or else the whole as a matrix.
func (b *binder) byCells(t *content.Table) (source, error) {
	state := -1
	isNumbered := countsRows(t, 0) && t.Width() > 2 && b.areStates(cells(t, 0))
	if isNumbered || b.leadsWithStates(t) {
		state = 0
	}
	numbers := columnsWhere(t, func(i int) bool { return i != state && !t.Any(i, content.IsWord) })
	actions := b.columnsOfActions(t, state)
	switch {
	case b.role == content.Policy && len(actions) == 1:
		return b.column(t, state, actions[0])
	case b.role == content.Values && len(numbers) == 1 && len(actions) > 0:
		return b.column(t, state, numbers[0])
	case b.role != content.Values && b.leadsWithStates(t):
		return b.matrix(t, 0)
	}
	return b.matrix(t, -1)
}

// matrix returns the rows as they are, or by the states in the first column if state is 0.
func (b *binder) matrix(t *content.Table, state int) (source, error) {
	entries := &content.Node{Kind: content.List, Items: slices.Clone(t.Rows)}
	for i := range entries.Items {
		row := &entries.Items[i]
		if state == 0 {
			entries.Kind = content.Dict
			row.Key = row.Items[0].Text
		}
		row.Items = slices.Clone(row.Items[state+1:])
	}
	src := source{entries: entries, byState: state == 0}
	if b.role == content.Policy && b.isGrid(t) { // of actions
		return src, nil
	}
	return src, b.respell(t, entries, b.role == content.Policy)
}
