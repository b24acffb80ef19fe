package tables

import (
	"context"
	"fmt"
	"io"
	"math"
	"strconv"
	"unicode/utf16"

	"github.com/xuri/excelize/v2"
)

// tooLong stands for a fraction that a cell cannot hold. A shortened one would be a wrong number.
const tooLong = "(too long for a cell)"

// WriteXLSX writes the table as a workbook, and returns notices on what Excel's limits did to it.
func (t *Table) WriteXLSX(ctx context.Context, w io.Writer) (notices []string, err error) {
	return t.writeXLSX(ctx, w, excelize.TotalRows-1)
}

func (t *Table) writeXLSX(ctx context.Context, w io.Writer, sheetRows int) (notices []string, err error) {
	book := workbook{Table: t, file: excelize.NewFile()}
	defer book.file.Close() // removes its temporary files
	for lo := 0; lo == 0 || lo < t.Rows; lo += sheetRows {
		if err := book.addSheet(ctx, lo, min(lo+sheetRows, t.Rows)); err != nil {
			return nil, err
		}
	}
	if book.sheets > 1 {
		const format = "a sheet holds %d rows below its header, so the table goes on over %d sheets"
		notices = append(notices, fmt.Sprintf(format, sheetRows, book.sheets))
	}
	if book.leftOut {
		notices = append(notices, "some numbers are too long for a cell, and have only their decimal: "+
			"a .csv or .npz table holds them in full")
	}
	return notices, book.file.Write(w)
}

type workbook struct {
	*Table
	file    *excelize.File
	sheets  int
	leftOut bool // some number was too long
}

// addSheet writes the header, and the rows from lo up to hi.
func (b *workbook) addSheet(ctx context.Context, lo, hi int) error {
	sheet, err := b.newSheet()
	if err != nil {
		return err
	}
	entries := make([]any, len(b.Header))
	for k, title := range b.Header {
		entries[k] = title
	}
	if err := sheet.SetRow("A1", entries); err != nil {
		return err
	}
	cells := make([]Cell, len(b.Header))
	for i := lo; i < hi; i++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.Row(i, cells)
		for k, cell := range cells {
			entries[k], err = b.entry(cell)
			if err != nil {
				return err
			}
		}
		if err := sheet.SetRow("A"+strconv.Itoa(i-lo+2), entries); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

func (b *workbook) newSheet() (*excelize.StreamWriter, error) {
	const columnWidth = 18
	b.sheets++
	name := b.Title
	var err error
	if b.sheets == 1 {
		err = b.file.SetSheetName(b.file.GetSheetName(0), name)
	} else {
		name += " " + strconv.Itoa(b.sheets)
		_, err = b.file.NewSheet(name)
	}
	if err != nil {
		return nil, err
	}
	sheet, err := b.file.NewStreamWriter(name)
	if err != nil {
		return nil, err
	}
	return sheet, sheet.SetColWidth(1, len(b.Header), columnWidth)
}

// entry returns a float for a decimal that one can hold, and else text, which a sheet never runs.
func (b *workbook) entry(cell Cell) (any, error) {
	if cell.Kind == Decimal {
		if x, err := strconv.ParseFloat(cell.Text, 64); err == nil && !math.IsInf(x, 0) {
			return x, nil
		}
	}
	const most = excelize.TotalCellChars
	switch {
	case cell.Text == "":
		return nil, nil
	case len(cell.Text) <= most || len(utf16.Encode([]rune(cell.Text))) <= most:
		return cell.Text, nil
	case cell.Kind == Name:
		return nil, fmt.Errorf("a name is longer than the %d characters of a cell: write a .csv table", most)
	}
	b.leftOut = true
	return tooLong, nil
}
