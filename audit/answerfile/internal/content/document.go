// Package content is what an answer file holds, whatever its form, and the words
// by which files name things. Package parse makes it, and package bind fits it to a model.
package content

import (
	"fmt"
	"slices"

	"dmdpcert/mdp"
)

// A Document is a parsed file.
type Document struct {
	Name  string // of the file, for messages
	Form  string // such as "R's printout", for the line that says how it was read
	Title string // the caption or the name of the only value in it, or ""

	// One of these is not nil.
	Tree      *Node
	Table     *Table
	Sheets    []Sheet
	Scheduler *Scheduler

	Results []Node // the values of the start that a log prints, beside its Tree

	FromOne bool // it was written by a language that counts from 1
	Prism   bool // it has PRISM's state=entry lines
	Sparse  bool // it leaves out the values that are 0
}

// Errorf returns an error at a node, or about the whole file for nil.
func (d *Document) Errorf(at *Node, format string, args ...any) error {
	if at == nil {
		return d.ErrorAt(0, format, args...)
	}
	return d.ErrorAt(int(at.Line), format, args...)
}

// ErrorAt returns an error at a line.
func (d *Document) ErrorAt(line int, format string, args ...any) error {
	return &mdp.InputError{File: d.Name, Line: line, Err: fmt.Errorf(format, args...)}
}

// A Table is rows of atoms, with or without a header. An empty heading marks an index.
type Table struct {
	Header    []string
	Rows      []Node
	Delimiter byte
	Exact     bool // its numbers are as a program stores them, whatever the language
	Sentences bool // each cell stood after its heading, as in "state 3"
}

// A Sheet is a table in a workbook.
type Sheet struct {
	Name string
	*Table
}

// Column returns the place of the first column that is named for a role, or -1.
func (t *Table) Column(r Role) int {
	return slices.IndexFunc(t.Header, func(heading string) bool { return RoleOf(heading) == r })
}

// Cell returns a cell, which is empty past the end of a short row.
func (t *Table) Cell(row, column int) Node {
	if cells := t.Rows[row].Items; column < len(cells) {
		return cells[column]
	}
	return NewAtom("", int(t.Rows[row].Line))
}

// All reports whether each cell of a column passes a test.
func (t *Table) All(column int, test func(text string) bool) bool {
	for row := range t.Rows {
		if !test(t.Cell(row, column).Text) {
			return false
		}
	}
	return true
}

// Any reports whether some cell of a column passes a test.
func (t *Table) Any(column int, test func(text string) bool) bool {
	return !t.All(column, func(text string) bool { return !test(text) })
}

// Distinct reports whether no two cells of a column are the same.
func (t *Table) Distinct(column int) bool {
	seen := map[string]bool{}
	return t.All(column, func(text string) bool {
		isNew := !seen[text]
		seen[text] = true
		return isNew
	})
}

// Width returns the number of cells in the longest row.
func (t *Table) Width() int {
	width := 0
	for _, row := range t.Rows {
		width = max(width, len(row.Items))
	}
	return width
}

// A Scheduler is a memoryless scheduler as Storm prints it.
type Scheduler struct {
	Decisions []Decision
	Complete  bool // it calls itself fully defined
	Skipped   int  // states with one action that it says it leaves out
}

// A Decision is what a scheduler does in one state. It has no choices where it is undefined.
type Decision struct {
	Line      int
	State     int
	Variables map[string]string // nil if they are not printed
	Choices   []Choice
}

// A Choice is an action in a Decision.
type Choice struct {
	Position    int      // within the state, or -1 if only its labels tell
	Labels      []string // nil if they are not printed
	Probability string
}
