// Package workbook reads the sheets of an .xlsx file as tables of cells.
//
// The library excelize opens the file and gives each cell's value. It streams a sheet as bare
// strings and passes over damage, so scan.go follows it for the type, format and formula of each cell.
package workbook

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/xuri/excelize/v2"

	"dmdpcert/mdp"
)

// Claims reports whether a file is a workbook, by the name of the first member of its zip archive.
// head is the start of the file; 64 bytes are enough.
func Claims(head []byte) bool {
	const nameAt, lengthAt = 30, 26
	if len(head) < nameAt || !bytes.HasPrefix(head, []byte("PK\x03\x04")) {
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

// A book is an open workbook.
type book struct {
	file        *excelize.File
	parts       map[string][]byte // by partName
	aliasPath   any               // see rows
	room        budget
	from1904    bool         // its dates count from that year
	recalculate bool         // it asks for its formulas to be computed when it is opened
	dateStyles  map[int]bool // of the styles met so far
}

// Read returns the sheets that are not empty, of which there is at least one. The caller
// bounds the bytes of r, and limits.Bytes what they unpack to. Its errors do not name the file.
func Read(ctx context.Context, r io.Reader, limits mdp.Limits) (sheets []Sheet, err error) {
	packed, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause != nil { // the library indexes by numbers that it finds in the file
			sheets, err = nil, damaged(fmt.Errorf("%v", cause))
		}
	}()
	b := &book{room: newBudget(len(packed), limits), dateStyles: map[int]bool{}}
	entries, err := vet(ctx, packed, &b.room)
	if err != nil {
		return nil, err
	}
	if err := b.open(packed); err != nil {
		return nil, damaged(err)
	}
	defer b.file.Close()
	return b.readSheets(ctx, entries)
}

func (b *book) open(packed []byte) (err error) {
	// vet has bounded the parts. With a lower limit, the library would unpack them to temporary files.
	const unlimited = 1 << 62
	options := excelize.Options{RawCellValue: true, UnzipSizeLimit: unlimited, UnzipXMLSizeLimit: unlimited}
	b.file, err = excelize.OpenReader(bytes.NewReader(packed), options)
	if err != nil {
		return err
	}
	if settings := b.file.WorkBook.WorkbookPr; settings != nil {
		b.from1904 = settings.Date1904
	}
	if settings := b.file.WorkBook.CalcPr; settings != nil && settings.FullCalcOnLoad != nil {
		b.recalculate = *settings.FullCalcOnLoad
	}
	b.parts = map[string][]byte{}
	b.file.Pkg.Range(func(path, stored any) bool {
		content := joinSurrogates(stored.([]byte))
		b.parts[partName(path.(string))] = content
		b.file.Pkg.Store(path, content)
		return true
	})
	return nil
}

// rows has the library stream a sheet, under a name that no file can have. It would refuse
// some of those that scripts give, such as one of over 31 characters.
func (b *book) rows(content []byte) (*excelize.Rows, error) {
	const alias = "\x00"
	if b.aliasPath == nil {
		if _, err := b.file.NewSheet(alias); err != nil {
			return nil, err
		}
		for path := range b.file.Sheet.Range { // only the new sheet is held as a structure
			b.aliasPath = path
		}
		b.file.Sheet.Clear()
	}
	b.file.Pkg.Store(b.aliasPath, content)
	return b.file.Rows(alias)
}

func (b *book) readSheets(ctx context.Context, entries []entry) (sheets []Sheet, err error) {
	for _, e := range entries {
		sheet, err := b.readSheet(ctx, e)
		if err != nil {
			return nil, fmt.Errorf("sheet %q: %w", e.name, err)
		}
		if len(sheet.Cells) > 0 {
			sheets = append(sheets, sheet)
		}
	}
	if len(sheets) == 0 {
		return nil, errors.New("the workbook is empty")
	}
	return sheets, nil
}

func (b *book) readSheet(ctx context.Context, e entry) (Sheet, error) {
	sheet := Sheet{Name: e.name}
	content, found := b.parts[partName(e.path)]
	if !found {
		return sheet, damaged(errors.New("its part is missing"))
	}
	rows, err := b.rows(content)
	if err != nil {
		return sheet, damaged(err)
	}
	defer rows.Close()
	sheet.Cells = make([]Cell, 0, bytes.Count(content, []byte("</v></c>"))) // most cells end so
	current := int32(0)                                                     // the row that the library is at
	err = scanRows(ctx, content, func(row int32, marks []mark) error {
		// The library and Sheet.CSV spend some work on each empty row and cell too.
		if err := b.room.spend(int64(row-current) + int64(marks[len(marks)-1].column)); err != nil {
			return err
		}
		values, err := valuesAfter(rows, row-current)
		if err != nil {
			return damaged(err)
		}
		current = row
		return b.addRow(&sheet, row, marks, values)
	})
	if err != nil {
		return sheet, err
	}
	return sheet, b.room.spend(sheet.area())
}

// valuesAfter moves on by some rows, and returns the values of the last.
func valuesAfter(rows *excelize.Rows, steps int32) (values []string, err error) {
	for range steps {
		if !rows.Next() {
			return nil, errors.New("a row is outside its table")
		}
		values, err = rows.Columns()
		if err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (b *book) addRow(sheet *Sheet, row int32, marks []mark, values []string) error {
	for _, m := range marks {
		c := Cell{Row: row, Column: m.column}
		if int(m.column) <= len(values) {
			c.Text = values[m.column-1]
		}
		if err := b.room.spend(int64(len(c.Text))); err != nil {
			return err
		}
		if err := b.interpret(&c, m); err != nil {
			return damaged(fmt.Errorf("the cell %s %w", c.Place(), err))
		}
		if c.isBlank() {
			continue
		}
		sheet.Cells = append(sheet.Cells, c)
		if m.hasFormula && b.recalculate && !c.isFaulty() {
			sheet.MayBeStale = true
		}
	}
	return nil
}

func damaged(cause error) error {
	return fmt.Errorf("the workbook is damaged, or of a kind that is not read (%v): "+
		"save it again as .xlsx, or save its table as CSV", cause)
}
