package bind

import (
	"slices"
	"strconv"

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

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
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
