package tables

import (
	"archive/zip"
	"bufio"
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
)

// Excel's limits.
const (
	mostRows       = 1 << 20
	mostCharacters = 1<<15 - 1 // in a cell
)

// tooLong stands for a fraction that a cell cannot hold. A shortened one would be a wrong number.
const tooLong = "(too long for a cell)"

// WriteXLSX writes the table as a workbook, and returns notices on what Excel's limits did to it.
func (t *Table) WriteXLSX(ctx context.Context, w io.Writer) (notices []string, err error) {
	return t.writeXLSX(ctx, w, mostRows-1)
}

func (t *Table) writeXLSX(ctx context.Context, w io.Writer, sheetRows int) (notices []string, err error) {
	defer t.release()
	book := workbook{Table: t, archive: zip.NewWriter(w)}
	sheets := max(1, (t.Rows+sheetRows-1)/sheetRows)
	if err := writeIndex(book.archive, t.Title, sheets); err != nil {
		return nil, err
	}
	for k := range sheets {
		if err := book.addSheet(ctx, k+1, k*sheetRows, min((k+1)*sheetRows, t.Rows)); err != nil {
			return nil, err
		}
	}
	if sheets > 1 {
		const format = "a sheet holds %d rows below its header, so the table goes on over %d sheets"
		notices = append(notices, fmt.Sprintf(format, sheetRows, sheets))
	}
	if book.leftOut {
		notices = append(notices, "some numbers are too long for a cell, and have only their decimal: "+
			"a .csv or .npz table holds them in full")
	}
	return notices, book.archive.Close()
}

type workbook struct {
	*Table
	archive *zip.Writer
	leftOut bool // some number was too long
	loaded  int  // the rows below this have been made ready
}

// makeRow sets the cells of row i, which follows the one before.
func (b *workbook) makeRow(ctx context.Context, i int, cells []Cell) (err error) {
	if i == b.loaded {
		b.loaded, err = b.ready(ctx, i)
	}
	if err != nil {
		return err
	}
	b.Row(i, cells)
	return ctx.Err()
}

// addSheet writes the header, and the rows from lo up to hi.
func (b *workbook) addSheet(ctx context.Context, number, lo, hi int) error {
	member, err := b.archive.Create("xl/" + sheetPath(number))
	if err != nil {
		return err
	}
	w := bufio.NewWriter(member) // keeps its first error for Flush
	fmt.Fprintf(w, sheetStart, len(b.Header))
	cells := make([]Cell, len(b.Header))
	for k, title := range b.Header {
		cells[k] = Cell{Kind: Name, Text: title}
	}
	err = b.writeRow(w, 1, cells)
	for i := lo; i < hi && err == nil; i++ {
		if err := b.makeRow(ctx, i, cells); err != nil {
			return err
		}
		err = b.writeRow(w, i-lo+2, cells)
	}
	if err != nil {
		return err
	}
	fmt.Fprint(w, sheetEnd)
	return w.Flush()
}

// writeRow writes a decimal as a number if a float can hold it, and all else as text,
// which a sheet never runs.
func (b *workbook) writeRow(w io.Writer, row int, cells []Cell) error {
	fmt.Fprintf(w, `<row r="%d">`, row)
	for k, cell := range cells {
		place := string(rune('A'+k)) + strconv.Itoa(row) // our tables have few columns
		x, isFloat := asFloat(cell)
		switch {
		case cell.Text == "":
		case isFloat:
			fmt.Fprintf(w, `<c r="%s"><v>%v</v></c>`, place, x)
		case fitsCell(cell.Text):
			fmt.Fprintf(w, textCell, place, escapeCell(cell.Text))
		case cell.Kind == Name:
			return fmt.Errorf("a name is longer than the %d characters of a cell: write a .csv table", mostCharacters)
		default:
			b.leftOut = true
			fmt.Fprintf(w, textCell, place, tooLong)
		}
	}
	_, err := io.WriteString(w, "</row>")
	return err
}

// asFloat returns the value of a decimal, unless it is too large or too small for a spreadsheet.
func asFloat(cell Cell) (x float64, ok bool) {
	if cell.Kind != Decimal {
		return 0, false
	}
	x, err := strconv.ParseFloat(cell.Text, 64)
	const smallest = 0x1p-1022
	underflows := math.Abs(x) < smallest && strings.ContainsAny(cell.Text, "123456789")
	return x, err == nil && !math.IsInf(x, 0) && !underflows
}

func fitsCell(text string) bool {
	return len(text) <= mostCharacters || len(utf16.Encode([]rune(text))) <= mostCharacters
}
