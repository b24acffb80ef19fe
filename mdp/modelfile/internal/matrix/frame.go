package matrix

import (
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/layout"
)

// A block is the rows of one matrix, told apart from the names around them.
type block struct {
	title       string
	header      []string // the names of the columns of numbers, or nil
	rows        []row
	labelled    int // 1 if the first column holds names, else 0
	width       int // with that column
	countingTop bool
	costs       bool
}

func (k block) shape() [2]int { return [2]int{len(k.rows), k.width - k.labelled} }

// corners are what people write above a column of states, as [table.Key] spells it.
var corners = strings.Fields(`state states s from fromto fromstate currentstate idstate stateid
	id index unnamed0 action`)

// frame finds the titles, the header and the names of the rows.
func (r *textReader) frame(rows []row) block {
	k := block{rows: rows}
	for _, below := range rows[len(rows)/2:] {
		k.width = max(k.width, below.filled)
	}
	for len(k.rows) > 1 && r.isTitle(k) {
		k.title = strings.Join(r.names(k.rows[0]), " ")
		k.rows = k.rows[1:]
	}
	top := r.names(k.rows[0])
	column := firstColumn(k.rows[1:])
	if r.splitter.Delimiter != table.Blanks { // elsewhere a row may end in empty cells
		for _, next := range k.rows {
			k.width = max(k.width, next.filled)
		}
	}
	if len(column) == 0 || !isHeader(top, column, k.width) {
		// One word among numbers is a slip, and makes no column of names.
		if isName(top[0]) && allNames(column) {
			k.labelled = 1
		}
		countsFromZero := top[0] == "0" && Counts(top)
		k.countingTop = len(column) > 0 && k.labelled == 0 && countsFromZero
		return k
	}
	k.rows = k.rows[1:]
	switch {
	case len(top) < k.width: // R and pandas leave out the corner
		k.labelled = 1
		top = append([]string{""}, top...)
	case slices.ContainsFunc(column, isName) && (allNames(column) || slices.Contains(top[1:], column[0])):
		k.labelled = 1
	case len(top) > 1 && beginsWithCorner(top, column):
		k.labelled = 1
	}
	k.setHeader(top[k.labelled:])
	return k
}

// beginsWithCorner reports whether the first cell of a header names no column of numbers.
func beginsWithCorner(top, column []string) bool {
	return top[0] == "" || isCorner(top, column) || !slices.ContainsFunc(top[1:], isName)
}

func (r *textReader) names(of row) []string {
	names := make([]string, of.filled)
	for i, cell := range r.cells(of)[:of.filled] {
		names[i] = label(cell)
	}
	return names
}

func firstColumn(rows []row) []string {
	column := make([]string, len(rows))
	for i, next := range rows {
		column[i] = next.first
	}
	return column
}

func isName(cell string) bool {
	return cell != "" && !table.IsErrorValue([]byte(cell)) && !isNumber([]byte(cell))
}

func allNames(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return !isName(cell) })
}

// isTitle reports whether the first row of k is words that name no columns.
func (r *textReader) isTitle(k block) bool {
	top := r.names(k.rows[0])
	if !slices.ContainsFunc(top, isName) {
		return false
	}
	next := r.names(k.rows[1])
	switch {
	case !r.hasNumber(k.rows[1]) && len(next) >= len(top): // the header is further down
		return true
	case len(top) == k.width-1: // a header without its corner has names or row numbers beside it
		column := firstColumn(k.rows[1:])
		isPrinted := strings.ContainsRune(" \t\"", rune(k.rows[0].rest.Text[0])) // indented, or quoted by R
		lacksCorner := isPrinted && Counts(column) || allNames(column)
		return !lacksCorner && !r.mayEndEmpty(k, top)
	case len(top) < k.width:
		return !r.mayEndEmpty(k, top)
	}
	return len(top) > k.width && r.splitter.Delimiter == table.Blanks
}

// mayEndEmpty reports whether a short first row is names or numbers with empty cells after them.
func (r *textReader) mayEndEmpty(k block, top []string) bool {
	return len(top) > 1 && len(r.cells(k.rows[0])) >= k.width && !slices.ContainsFunc(top[1:], isName)
}

// isHeader reports whether the top row names the columns. column is the first cells below it.
func isHeader(top, column []string, width int) bool {
	if slices.ContainsFunc(top[1:], isName) || len(top) == 1 && isName(top[0]) {
		return true
	}
	// Numbers name the columns only if the rows have names too.
	if !allDifferent(column) {
		return false
	}
	switch {
	case len(top) < width:
		labelsRows := Counts(column) || isName(column[0])
		return len(top) == width-1 && Counts(top) && labelsRows
	case len(top) == 1 || !allDifferent(top[1:]) || !allWhole(top[1:]):
		return false
	case top[0] == "":
		hasSeveralCells := len(top) > 2 || len(column) > 1
		return isName(column[0]) || allWhole(column) && hasSeveralCells
	}
	return isName(top[0]) && (allWhole(column) || isCorner(top, column))
}

// isCorner reports whether the first cell of the top row heads a column of states.
func isCorner(top, column []string) bool {
	numbersRows := allWhole(column) && allDifferent(column)
	return slices.Contains(corners, table.Key(top[0])) && (len(top[0]) > 1 || numbersRows)
}

func allWhole(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool {
		_, ok := textin.Whole([]byte(strings.TrimPrefix(cell, "-")))
		return !ok
	})
}

func allDifferent(cells []string) bool {
	sorted := slices.Sorted(slices.Values(cells))
	return len(slices.Compact(sorted)) == len(cells) && !slices.Contains(cells, "")
}

// setHeader keeps the names of the columns, unless they are those that R and MATLAB make up.
func (k *block) setHeader(names []string) {
	k.width = len(names) + k.labelled
	k.costs = len(names) == 1 && slices.Contains(layout.CostNames, table.Key(names[0]))
	for _, prefix := range []string{"V", "X", "x", "Var", "Column"} {
		madeUp := true
		for i, name := range names {
			madeUp = madeUp && name == prefix+strconv.Itoa(i+1)
		}
		if madeUp && (k.labelled == 0 || !slices.Contains(names, k.rows[0].first)) {
			return
		}
	}
	k.header = names
}
