package workbook

import (
	"fmt"
	"iter"
	"strings"

	"github.com/xuri/excelize/v2"

	"dmdpcert/internal/input/table"
)

// A Kind is what a cell holds.
type Kind uint8

// The kinds of cell, and what each has in [Cell.Text].
const (
	Text       Kind = iota // all its runs, verbatim
	Number                 // the shortest decimal that reads back as its float, with a decimal point
	Boolean                // TRUE or FALSE
	Date                   // 2026-01-31, or 2026-01-31T12:00:00Z
	Error                  // such as #REF!
	Uncomputed             // a formula without a result: #VALUE!
)

// A Cell is a cell that is not empty.
type Cell struct {
	Row, Column int32 // from 1, as the sheet counts
	Kind        Kind
	Text        string
}

// Place returns the name of a cell, such as B7.
func (c Cell) Place() string {
	place, _ := excelize.CoordinatesToCellName(int(c.Column), int(c.Row)) // scanRows has checked both
	return place
}

// Err returns why a cell cannot be used, or nil. Whoever uses a cell must ask.
func (c Cell) Err() error {
	switch c.Kind {
	case Error:
		return fmt.Errorf("the cell %s holds the error %s: correct its formula, or write its value", c.Place(), c.Text)
	case Uncomputed:
		return fmt.Errorf("the cell %s has a formula and no result that can be trusted: open the workbook in a "+
			"spreadsheet program, recalculate it (Ctrl+Shift+F9 in LibreOffice) and save it", c.Place())
	}
	return nil
}

func (c Cell) isFaulty() bool { return c.Kind == Error || c.Kind == Uncomputed }

func (c Cell) isBlank() bool { return c.Kind == Text && strings.TrimSpace(c.Text) == "" }

// A Sheet is a table of cells.
type Sheet struct {
	Name  string
	Cells []Cell // by rows, and from left to right

	// MayBeStale says that the sheet has results of formulas, and the workbook asks for them to be computed again.
	MayBeStale bool
}

// Faults are what the text of [Sheet.CSV] does not show. The zero value is none.
type Faults struct {
	Cells      []Cell // those with an error from [Cell.Err]
	Left       int32  // the column at which the text begins
	MayBeStale bool
}

// Faults returns the faults of a sheet.
func (s Sheet) Faults() Faults {
	faults := Faults{MayBeStale: s.MayBeStale}
	faults.Left, _ = s.Columns()
	for _, c := range s.Cells {
		if c.isFaulty() {
			faults.Cells = append(faults.Cells, c)
		}
	}
	return faults
}

// Columns returns the first and the last column that have a cell.
func (s Sheet) Columns() (left, right int32) {
	left = excelize.MaxColumns
	for _, c := range s.Cells {
		left = min(left, c.Column)
		right = max(right, c.Column)
	}
	return left, right
}

// area counts the cells that Rows gives.
func (s Sheet) area() (cells int64) {
	left, right := s.Columns()
	for i, c := range s.Cells {
		if i == 0 || c.Row != s.Cells[i-1].Row {
			cells += int64(right - left + 1)
		}
	}
	return cells
}

// Rows gives the number of each row that is not empty, and its cells in the range of [Sheet.Columns].
// An empty cell is the zero Cell. The slice is valid until the next row.
func (s Sheet) Rows() iter.Seq2[int, []Cell] {
	return func(yield func(int, []Cell) bool) {
		left, right := s.Columns()
		row := make([]Cell, max(0, right-left+1))
		for i, c := range s.Cells {
			row[c.Column-left] = c
			if i+1 < len(s.Cells) && s.Cells[i+1].Row == c.Row {
				continue
			}
			if !yield(int(c.Row), row) {
				return
			}
			clear(row)
		}
	}
}

// CSV returns the sheet as text for package table, with commas. Line n holds row n, and only
// texts and dates are in quotes. It does not ask [Cell.Err].
func (s Sheet) CSV() (text []byte) {
	line := 1
	for number, row := range s.Rows() {
		for ; line < number; line++ {
			text = append(text, '\n')
		}
		for i, c := range row {
			if i > 0 {
				text = append(text, ',')
			}
			text = c.appendCSV(text)
		}
	}
	return append(text, '\n')
}

// escaper keeps a text within its quotes and on its line.
var escaper = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", "", "\x00", "")

func (c Cell) appendCSV(text []byte) []byte {
	switch {
	case c.Text == "":
		return text
	case c.Kind == Number || c.Kind == Boolean:
		return table.AppendTyped(text, c.Text)
	case c.isFaulty() && !strings.ContainsAny(c.Text, ",\"\n"):
		return append(text, c.Text...)
	}
	text = append(text, '"')
	text = append(text, escaper.Replace(c.Text)...)
	return append(text, '"')
}
