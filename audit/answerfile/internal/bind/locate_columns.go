package bind

import (
	"math"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// columnsWhere returns the columns of a table that pass a test.
func columnsWhere(t *content.Table, test func(column int) bool) []int {
	var columns []int
	for column := range max(len(t.Header), t.Width()) {
		if test(column) {
			columns = append(columns, column)
		}
	}
	return columns
}

// pickedColumn returns the column that the user named, if it can be meant for this part.
func (b *binder) pickedColumn(t *content.Table) ([]int, bool) {
	column := slices.Index(t.Header, b.Member)
	if b.Member == "" || column < 0 {
		return nil, false
	}
	if !b.mayHold(t, column) && len(b.namedColumnsFor(t)) > 0 {
		return nil, false
	}
	b.usedMember = true
	b.notice("the column %q is read as the %s", b.Member, b.role)
	return []int{column}, true
}

// mayHold reports whether the heading and the cells of a column allow that it holds the part.
func (b *binder) mayHold(t *content.Table, column int) bool {
	if r := content.RoleOf(t.Header[column]); r != "" {
		return r == b.role || r == content.Values && b.role == content.Q
	}
	if b.role != content.Policy {
		return !t.Any(column, content.IsWord)
	}
	return t.All(column, func(text string) bool {
		return content.IsInteger(text) || content.IsName(text) || content.IsUndecided(text)
	})
}

// namedColumnsFor returns the columns whose headings say that they may hold the part.
func (b *binder) namedColumnsFor(t *content.Table) []int {
	named := func(r content.Role) []int {
		return columnsWhere(t, func(i int) bool { return content.RoleOf(t.Header[i]) == r })
	}
	suggested := func(atEnd bool) []int {
		return columnsWhere(t, func(i int) bool {
			return content.Suggests(t.Header[i], b.role, atEnd) && !b.actions.has(t.Header[i]) && b.mayHold(t, i)
		})
	}
	if own := columnsWhere(t, func(i int) bool { return b.Quantity.IsNamed(t.Header[i]) }); own != nil {
		return own
	}
	exact := named(b.role)
	if b.role == content.Q && exact == nil {
		exact = named(content.Values)
	}
	others := suggested(true)
	if len(exact)+len(others) == 0 {
		others = suggested(false)
	}
	if b.role == content.Policy {
		return b.policyColumns(t, exact, others)
	}
	// A "cost" or a "utility" may be that of one step.
	isPlain := func(i int) bool { return !slices.Contains([]string{"cost", "utility"}, table.Key(t.Header[i])) }
	if slices.ContainsFunc(exact, isPlain) {
		return exact
	}
	return slices.Concat(exact, others)
}

// policyColumns chooses between the columns that are named for the policy, and others
// whose headings suggest it. One without any action may be a label, as "strategy" over
// "greedy" is, but it gives way only to a heading that speaks of the policy too.
func (b *binder) policyColumns(t *content.Table, exact, others []int) []int {
	isActionOrNumber := func(text string) bool { return content.IsInteger(text) || b.actions.has(text) }
	hasNoAction := func(i int) bool { return !t.Any(i, isActionOrNumber) }
	isLabel := func(i int) bool {
		return hasNoAction(i) && slices.Contains([]string{"policy", "strategy"}, table.Key(t.Header[i]))
	}
	others = slices.DeleteFunc(others, hasNoAction)
	named := slices.DeleteFunc(slices.Clone(exact), isLabel)
	switch {
	case len(named) == 1 && len(others) > 0:
		b.notice("the column %q is read as the policy: add --answer %q to audit that column",
			t.Header[named[0]], t.Header[others[0]])
		return named
	case len(named) > 0:
		return named
	case len(others) > 0:
		return others
	}
	return exact
}

// columnsOfActions returns the columns that hold nothing but names of actions.
func (b *binder) columnsOfActions(t *content.Table, state int) []int {
	isActionName := func(text string) bool { return content.IsWord(text) && b.actions.has(text) }
	isDecision := func(text string) bool { return isActionName(text) || content.IsUndecided(text) }
	return columnsWhere(t, func(i int) bool { return i != state && t.Any(i, isActionName) && t.All(i, isDecision) })
}

// unnamedColumnsFor returns the columns that may hold the part when no heading says so.
func (b *binder) unnamedColumnsFor(t *content.Table, state int) []int {
	if b.role == content.Policy {
		if columns := b.columnsOfActions(t, state); columns != nil {
			return columns
		}
	}
	rest := columnsWhere(t, func(i int) bool {
		return i != state && !content.IsIndex(t.Header[i]) && content.RoleOf(t.Header[i]) == ""
	})
	if len(rest) != 1 {
		return nil
	}
	// Numbers under another name may be rewards, or anything else.
	heading := t.Header[rest[0]]
	mayBePolicy := b.role == content.Policy && b.mayHold(t, rest[0]) && t.Column(content.Values) < 0
	namesAction := b.actions.has(heading) && content.IsWord(heading)
	if content.IsPlaceholder(heading) || mayBePolicy && !namesAction {
		return rest
	}
	return nil
}

// stateColumn returns the column that names the states, or -1 if the rows are in the
// model's order. It is none of own.
func (b *binder) stateColumn(t *content.Table, own []int) (int, error) {
	if column := t.Column(content.State); column >= 0 {
		return column, nil
	}
	for column, heading := range t.Header {
		mayBeOwn := slices.Contains(own, column) || len(own) == 0 && column == len(t.Header)-1
		namesPart := content.RoleOf(heading) != "" || suggestsPart(heading)
		if mayBeOwn || namesPart || !t.Distinct(column) {
			continue
		}
		isIndex := content.IsIndex(heading)
		areStates := b.areStates(cells(t, column))
		switch {
		case increases(t, column):
			// With gaps and with fewer rows than states, an index names those that are there.
			hasGaps := len(t.Rows) < b.m.States() && !countsRows(t, column)
			if isIndex && areStates && hasGaps {
				return column, nil
			}
		case areStates && (isIndex || t.Any(column, content.IsName)):
			return column, nil
		case areStates || isIndex:
			return 0, b.undecided("the column %s may give the order of the rows: call it state, or remove it",
				textin.Quote(heading))
		}
	}
	return -1, nil
}

func cells(t *content.Table, column int) []string {
	texts := make([]string, len(t.Rows))
	for row := range texts {
		texts[row] = t.Cell(row, column).Text
	}
	return texts
}

// increases reports whether a column holds integers in increasing order.
func increases(t *content.Table, column int) bool {
	last := math.MinInt
	return t.All(column, func(text string) bool {
		n, ok := content.Integer(text)
		isGreater := ok && n > last
		last = n
		return isGreater
	})
}
