package bind

import (
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
)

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

	isNumber := func(text string) bool { return text != "" && !content.IsWord(text) }
	isKnown := func(text string) bool { return text != "" && b.isKnown(text) }
	switch {
	case slices.ContainsFunc(first, isNumber):
		return nil
	case slices.ContainsFunc(first, isKnown):
		if !b.headsNumbers(first, second) {
			return nil
		}
	case !slices.ContainsFunc(second, isNumber) && !slices.ContainsFunc(second, isKnown):
		return nil
	case len(first) == 1 && len(second) == 1 && len(rest.Rows) < b.m.States():
		return nil // more likely a wrong name
	case len(first) == 1 || len(first) != len(second):
		b.place = append(b.place, "a first line of text")
		return rest
	}
	if rest.Width() > len(first) {
		return nil
	}
	rest.Header = first
	return rest
}

// headsNumbers reports whether a row names actions or states, over a row of numbers.
// Its first cell may head the labels of the rows.
func (b *binder) headsNumbers(row, below []string) bool {
	if len(row) < 2 || slices.ContainsFunc(below[1:], content.IsWord) {
		return false
	}
	mayBePolicy := b.role != content.Q && b.isState(row[0]) // as "low go" over "mid -"
	return all(row[1:], b.isState) || all(row[1:], b.actions.has) && !mayBePolicy
}

// numbersColumns reports whether a row is 0, 1, 2, …, as pandas heads columns that have
// no names, and the model has room only for the rows below it.
func (b *binder) numbersColumns(row []string, below int) bool {
	if !countsFromZero(row) {
		return false
	}
	states := b.m.States()
	switch {
	case below+1 == states || (below+1)*len(row) == states: // it fits as it is
		return false
	case below == states:
		return true
	case len(row) != states: // perhaps a row for each state and action
		return b.role == content.Q && below == b.m.Actions()
	case b.role == content.Values:
		return below == 1
	}
	// A column for each state, and a row for each action or one row of actions.
	isRowOfActions := below == 1 && b.role == content.Policy && b.width() != 2
	return below == b.width() || isRowOfActions
}

// withPairHeadings heads the columns of states and of actions in a table with a row for
// each pair, if only their cells show them, as with the Var1 and Var2 of R's expand.grid.
func (b *binder) withPairHeadings(t *content.Table) *content.Table {
	if b.role != content.Q || t.Column(content.Policy) >= 0 {
		return t
	}
	isName := func(text string) bool { return content.IsName(text) && b.isState(text) }
	states := []int{t.Column(content.State)}
	if states[0] < 0 {
		states = columnsWhere(t, func(i int) bool { return t.Any(i, isName) })
	}
	if len(states) != 1 || t.Distinct(states[0]) {
		return t
	}
	actions := b.columnsOfActions(t, states[0])
	if len(actions) != 1 {
		return t
	}
	headed := &content.Table{Header: slices.Clone(t.Header), Rows: t.Rows, Delimiter: t.Delimiter}
	headed.Header[states[0]] = "state"
	headed.Header[actions[0]] = "action"
	return headed
}

// withWholeNames puts the heading back in front of each cell of sentences, if the model's
// name has it: in "state 3 takes action 1", the state may be called "state 3".
func (b *binder) withWholeNames(t *content.Table) *content.Table {
	whole := &content.Table{Header: t.Header, Delimiter: t.Delimiter}
	for _, row := range t.Rows {
		texts := row.Spellings()
		for i, text := range texts {
			if name := t.Header[i] + " " + text; b.isKnown(name) {
				texts[i] = name
			}
		}
		whole.Rows = append(whole.Rows, content.NewList(texts, int(row.Line)))
	}
	return whole
}
