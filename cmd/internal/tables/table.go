// Package tables writes long results as CSV, as Excel workbooks and as NumPy archives.
package tables

import (
	"context"
	"io"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/par"
)

// A Kind says how a format must treat a cell.
type Kind int

// The kinds of cell.
const (
	Plain   Kind = iota // our own text, which needs no quotes and must keep all its digits
	Name                // text from a model, which may look like a formula or a date
	Decimal             // a number that a spreadsheet may round
)

// A Cell is an entry of a table. The zero value is an empty one.
type Cell struct {
	Kind Kind
	Text string
}

// A Table makes its rows on demand.
type Table struct {
	Title  string
	Header []string
	Rows   int
	Grain  int                       // rows that are worth a goroutine
	Row    func(i int, cells []Cell) // sets every cell of row i; called concurrently

	parts *backward // nil if Row can make any row at any time
}

// ready lets Row make the rows from one on, and returns where those end. It is called in order, from 0.
func (t *Table) ready(ctx context.Context, first int) (end int, err error) {
	if t.parts == nil {
		return t.Rows, nil
	}
	return t.parts.load(ctx, first)
}

func (t *Table) release() {
	if t.parts != nil {
		t.parts.stack.Close()
	}
}

// WriteCSV writes the table with commas.
func (t *Table) WriteCSV(ctx context.Context, w io.Writer) error {
	defer t.release()
	if _, err := io.WriteString(w, strings.Join(t.Header, ",")+"\n"); err != nil {
		return err
	}
	for first := 0; first < t.Rows; {
		end, err := t.ready(ctx, first)
		if err != nil {
			return err
		}
		if err := t.writeLines(ctx, w, first, end); err != nil {
			return err
		}
		first = end
	}
	return nil
}

func (t *Table) writeLines(ctx context.Context, w io.Writer, first, end int) error {
	return par.Write(ctx, w, end-first, t.Grain, func(buf []byte, lo, hi int) []byte {
		cells := make([]Cell, len(t.Header))
		for i := lo; i < hi; i++ {
			t.Row(first+i, cells)
			buf = appendLine(buf, cells)
		}
		return buf
	})
}

func appendLine(buf []byte, cells []Cell) []byte {
	for k, cell := range cells {
		if k > 0 {
			buf = append(buf, ',')
		}
		if cell.Kind == Name {
			buf = table.AppendName(buf, cell.Text)
		} else {
			buf = append(buf, cell.Text...)
		}
	}
	return append(buf, '\n')
}
