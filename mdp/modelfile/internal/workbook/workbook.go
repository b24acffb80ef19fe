// Package workbook turns the sheets of an .xlsx file into CSV texts, so that they
// are read as any other table is.
package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/thedatashed/xlsxreader"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Claims reports whether the start of a zip archive is that of a workbook, by the name of its first member.
func Claims(head []byte) bool {
	const nameAt, lengthAt = 30, 26
	if len(head) < nameAt {
		return false
	}
	name := head[nameAt:min(len(head), nameAt+int(binary.LittleEndian.Uint16(head[lengthAt:])))]
	for _, prefix := range []string{"[Content_Types].xml", "_rels/", "docProps/", "xl/"} {
		if bytes.HasPrefix(name, []byte(prefix)) {
			return true
		}
	}
	return false
}

// A Sheet is a sheet as CSV. Its lines are the rows of the sheet, from the first
// column that has anything in it.
type Sheet struct {
	Name string
	Text []byte
}

// The limits of the format.
const (
	mostRows    = 1 << 20
	mostColumns = 1 << 14
)

// Read returns the sheets that are not empty. Its errors do not name the file.
func Read(ctx context.Context, r io.Reader, limits mdp.Limits) ([]Sheet, error) {
	packed, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no path is ever used
		return nil, damaged(err)
	}
	// Real workbooks inflate about ten times, and this leaves room for dull ones.
	room := budget(min(limits.Bytes, 16<<20+100*int64(len(packed))))
	if err := vet(ctx, archive, room); err != nil {
		return nil, err
	}
	book, err := xlsxreader.NewReaderZip(archive)
	if err != nil {
		return nil, damaged(err)
	}
	var sheets []Sheet
	for _, name := range book.Sheets {
		text, err := readSheet(ctx, book, name, &room)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", name, err)
		}
		if len(text) > 0 {
			sheets = append(sheets, Sheet{name, text})
		}
	}
	if len(sheets) == 0 {
		return nil, errors.New("the workbook is empty")
	}
	return sheets, nil
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged, or of a kind that is not read (%v): "+
		"save it again as .xlsx, or save its table as CSV", cause)
}

// A budget is the bytes that a workbook may still turn into.
type budget int64

func (b *budget) spend(n int64) error {
	if n < 0 || n > int64(*b) {
		return fmt.Errorf("the workbook is %w: it unpacks to more than --max-bytes, or to far more than its size; "+
			"save its sheets as CSV", rat.ErrLimit)
	}
	*b -= budget(n)
	return nil
}

// A cell is a cell that is not empty, as CSV spells it.
type cell struct {
	row, column int32 // from 0
	text        string
}

func readSheet(ctx context.Context, book *xlsxreader.XlsxFile, name string, room *budget) ([]byte, error) {
	var cells []cell
	var err error
	// The library's goroutine ends only when all rows are taken, so they are taken even after an error.
	for row := range book.ReadRows(name) {
		if err == nil {
			err = ctx.Err()
		}
		if err == nil {
			cells, err = appendRow(cells, row, room)
		}
	}
	if err != nil || len(cells) == 0 {
		return nil, err
	}
	return asText(cells, room)
}

func appendRow(cells []cell, row xlsxreader.Row, room *budget) ([]cell, error) {
	if row.Error != nil {
		return nil, damaged(row.Error)
	}
	for _, c := range row.Cells {
		if strings.TrimSpace(c.Value) == "" {
			continue
		}
		if row.Index < 1 || row.Index > mostRows || len(c.Column) > 3 || uint(c.ColumnIndex()) >= mostColumns {
			return nil, damaged(errors.New("a cell has no place"))
		}
		next := cell{int32(row.Index - 1), int32(c.ColumnIndex()), spell(c)}
		if len(cells) > 0 && !cells[len(cells)-1].isBefore(next) {
			return nil, damaged(errors.New("its cells are out of order"))
		}
		if err := room.spend(int64(len(next.text))); err != nil {
			return nil, err
		}
		cells = append(cells, next)
	}
	return cells, nil
}

func (c cell) isBefore(d cell) bool { return c.row < d.row || c.row == d.row && c.column < d.column }

// escaper keeps a text within its quotes and on its line.
var escaper = strings.NewReplacer(`"`, `""`, "\n", " ", "\r", "")

// spell writes a cell for CSV. A number is a binary float, which Excel saves with 17
// digits, so it stands for the shortest decimal that reads back as it.
func spell(c xlsxreader.Cell) string {
	x, err := strconv.ParseFloat(c.Value, 64)
	if c.Type != xlsxreader.TypeNumerical || err != nil {
		return `"` + escaper.Replace(c.Value) + `"`
	}
	text := strconv.FormatFloat(x, 'f', -1, 64)
	if len(text) > 40 {
		return strconv.FormatFloat(x, 'e', -1, 64)
	}
	if point := strings.IndexByte(text, '.'); point >= 0 && point == len(text)-4 && text[0] != '0' {
		return text + "0" // 1.234 alone might be taken for a number of thousands
	}
	return text
}

// asText lays cells out as lines of equal length.
func asText(cells []cell, room *budget) ([]byte, error) {
	left, right := cells[0].column, cells[0].column
	for _, c := range cells {
		left = min(left, c.column)
		right = max(right, c.column)
	}
	var text []byte
	for row := int32(0); len(cells) > 0; row++ {
		if cells[0].row == row {
			if err := room.spend(int64(right - left)); err != nil {
				return nil, err
			}
			text, cells = appendLine(text, cells, left, right)
		}
		text = append(text, '\n')
	}
	return text, nil
}

// appendLine appends the first row of cells, and returns the others.
func appendLine(text []byte, cells []cell, left, right int32) (longer []byte, rest []cell) {
	row := cells[0].row
	for column := left; column <= right; column++ {
		if column > left {
			text = append(text, ',')
		}
		if len(cells) > 0 && cells[0].row == row && cells[0].column == column {
			text = append(text, cells[0].text...)
			cells = cells[1:]
		}
	}
	return text, cells
}
