package bind

import (
	"slices"
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
)

const addHeader = "add a header such as state,action,value"

// locateWithoutHeader reads a table in which no heading was found. The model may yet
// show that its first row is a header. Otherwise it has an entry on each line, two
// columns, columns that their cells identify, or a matrix.
func (b *binder) locateWithoutHeader(t *content.Table) ([]source, error) {
	if len(t.Rows) == 0 {
		return nil, b.Errorf(nil, "the file has no entries")
	}
	if entries := b.namedVector(t); entries != nil {
		return []source{{entries: entries, place: "lines of states over their entries"}}, nil
	}
	if headed := b.withFirstRowAsHeader(t); headed != nil {
		return b.locateInTable(headed)
	}
	hasWidth := func(width int) bool {
		return !slices.ContainsFunc(t.Rows, func(row content.Node) bool { return len(row.Items) != width })
	}
	switch {
	case hasWidth(1):
		src, err := b.column(t, -1, 0)
		src.place = "one entry on each line"
		return single(src, err)
	case b.role == content.Values && t.Delimiter == ',' && b.DecimalMark != '.' && mayHaveDecimalCommas(t):
		return single(b.decimalCommas(t))
	case b.role != content.Q && hasWidth(2) && (len(t.Rows) > 1 || b.m.States() != 2):
		if src, err := b.twoColumns(t); src.entries != nil || err != nil {
			return single(src, err)
		}
	}
	if src, err := b.byCells(t); src.entries != nil || err != nil {
		return single(src, err)
	}
	return single(b.matrix(t, -1))
}

// namedVector returns a vector as R prints one that has names, or nil.
func (b *binder) namedVector(t *content.Table) *content.Node {
	mayBePairs := t.Width() == 2 && b.allFound(cells(t, 0), b.StatesFrom)
	if b.role == content.Q || len(t.Rows)%2 != 0 || t.Width() < 2 || t.Delimiter != table.Blanks || mayBePairs {
		return nil
	}
	vector := &content.Node{Kind: content.Dict}
	for pair := range slices.Chunk(t.Rows, 2) {
		names, entries := pair[0], pair[1]
		isState := func(name *content.Node) bool { return content.IsWord(name.Text) && b.isState(name.Text) }
		if len(names.Items) != len(entries.Items) || !names.All(isState) {
			return nil
		}
		for k, name := range names.Items {
			vector.Items = append(vector.Items, content.Keyed(name.Text, entries.Items[k]))
		}
	}
	if len(vector.Items) != b.m.States() { // a grid of actions that are named after states
		return nil
	}
	return vector
}

// withFirstRowAsHeader returns the table without its first row if that cannot be data, or nil.
// The row becomes the header, unless it is a title or only numbers the columns.
func (b *binder) withFirstRowAsHeader(t *content.Table) *content.Table {
	if len(t.Rows) < 2 {
		return nil
	}
	first, second := t.Rows[0].Spellings(), t.Rows[1].Spellings()
	rest := &content.Table{Rows: t.Rows[1:], Delimiter: t.Delimiter}
	if b.numbersColumns(first, len(rest.Rows)) {
		b.place = append(b.place, "a first line that numbers the columns")
		return rest
	}

	isOther := func(text string) bool { return text != "" && !content.IsWord(text) }
	isKnown := func(text string) bool { return text != "" && (b.actions.has(text) || b.isState(text)) }
	isData := func(text string) bool { return isOther(text) || isKnown(text) }
	all := func(texts []string, test func(string) bool) bool {
		return !slices.ContainsFunc(texts, func(text string) bool { return !test(text) })
	}
	switch {
	case slices.ContainsFunc(first, isOther):
		return nil
	case slices.ContainsFunc(first, isKnown):
		overNumbers := len(first) > 1 && !slices.ContainsFunc(second[1:], content.IsWord)
		areActions := all(first[1:], b.actions.has) && (!b.isState(first[0]) || b.role == content.Q)
		if !overNumbers || !areActions && !all(first[1:], b.isState) {
			return nil
		}
	case !slices.ContainsFunc(second, isData):
		return nil
	case len(first) == 1 && len(second) == 1 && len(rest.Rows) < b.m.States():
		return nil // more likely a wrong name
	case len(first) == 1 || len(first) != len(second):
		b.place = append(b.place, "a first line of text")
		return rest
	}
	rest.Header = first
	if rest.Width() > len(first) {
		return nil
	}
	return rest
}

// numbersColumns reports whether a row is 0, 1, 2, …, as pandas heads columns that have
// no names, and the model has room only for the rows below it.
func (b *binder) numbersColumns(row []string, below int) bool {
	for k, text := range row {
		if text != strconv.Itoa(k) {
			return false
		}
	}
	states := b.m.States()
	if below+1 == states || (below+1)*len(row) == states {
		return false
	}
	isTurned := len(row) == states && (below == b.width() || below == 1 && b.role != content.Q && b.width() != 2)
	isLong := b.role == content.Q && below == b.m.Actions()
	return below == states || isTurned || isLong || b.role == content.Values && len(row) == states && below == 1
}

func mayHaveDecimalCommas(t *content.Table) bool {
	return !slices.ContainsFunc(t.Rows, func(row content.Node) bool {
		texts := row.Spellings()
		isDecimal := len(texts) == 2 && content.SpelledWhole(texts[0]) && content.SpelledWhole(texts[1]) &&
			texts[1][0] != '-'
		return len(texts) != 1 && !isDecimal
	})
}

// decimalCommas reads lines such as 5,93 as one number each, if the user says so.
func (b *binder) decimalCommas(t *content.Table) (source, error) {
	if b.DecimalMark != ',' {
		return source{}, b.Errorf(&t.Rows[0], "the commas may be decimal marks, or may separate two columns: "+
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
	return source{entries: entries, place: "one entry on each line, with decimal commas"}, nil
}

// twoColumns reads lines of "state entry" or of "value action". It returns no entries if they are neither.
func (b *binder) twoColumns(t *content.Table) (source, error) {
	isNumber := func(text string) bool {
		_, err := b.Limits.Parse([]byte(text))
		return err == nil
	}
	mayBeAction := func(text string) bool { return !isNumber(text) || content.SpelledWhole(text) }
	byBlanks := t.Delimiter == table.Blanks || t.Delimiter == '\t'
	valueAction := byBlanks && t.All(0, isNumber) && t.All(1, mayBeAction)

	// A number such as 1.0 is a value or a probability, and not a state.
	mayBeState := func(text string) bool {
		_, isName := b.m.FindState(text)
		return isName || content.SpelledWhole(text) || content.IsName(text)
	}
	keys := cells(t, 0)
	areStates := b.allFound(keys, b.StatesFrom) || !valueAction && b.areStates(keys)
	stateEntry := t.All(0, mayBeState) && t.Distinct(0) && areStates

	oneHot := b.role == content.Policy && !slices.ContainsFunc(t.Rows, func(row content.Node) bool {
		return row.Spelling() != "(0, 1)" && row.Spelling() != "(1, 0)"
	})
	isWhole := len(t.Rows) == b.m.States()
	switch {
	case oneHot && isWhole && b.PolicyAs == AsProbabilities:
		return source{}, nil
	case isWhole && (stateEntry && valueAction || oneHot && (stateEntry || valueAction)):
		return source{}, b.Errorf(&t.Rows[0], "two columns of whole numbers can be read in several ways: %s", addHeader)
	case stateEntry && !valueAction:
		return b.column(t, 0, 1)
	case valueAction && b.role == content.Values:
		return b.column(t, -1, 0)
	case valueAction:
		return b.column(t, -1, 1)
	}
	return source{}, nil
}

// byCells reads a table whose columns show what they hold. It returns no entries if they do not.
func (b *binder) byCells(t *content.Table) (source, error) {
	states, width := b.m.States(), t.Width()
	if len(t.Rows)*width == states {
		return source{}, nil // a grid
	}
	hasStates := b.areStates(cells(t, 0))
	isLong := hasStates && width == 3 && len(t.Rows) > states && !t.Distinct(0) &&
		(states != 3 || len(t.Rows) != b.width())
	if b.role != content.Values && isLong {
		return b.grouped(t, 0, 1, 2)
	}

	state := -1
	if hasStates && t.Distinct(0) && (t.Any(0, content.IsWord) || countsRows(t, 0) && width > 2) {
		state = 0
	}
	numbers := columnsWhere(t, func(i int) bool { return i != state && !t.Any(i, content.IsWord) })
	actions := b.columnsOfActions(t, state)
	switch {
	case b.role == content.Policy && len(actions) == 1:
		return b.column(t, state, actions[0])
	case b.role == content.Values && len(numbers) == 1 && len(actions) > 0:
		return b.column(t, state, numbers[0])
	case b.role != content.Values && state == 0 && (t.Any(0, content.IsWord) || width == b.width()+1 && width != states):
		return b.matrix(t, state)
	}
	return source{}, nil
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
	if b.role == content.Policy && len(t.Rows)*t.Width() == b.m.States() { // a grid of actions
		return src, nil
	}
	return src, b.respell(t, entries, b.role == content.Policy)
}
