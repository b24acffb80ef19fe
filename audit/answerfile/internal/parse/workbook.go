package parse

import (
	"errors"
	"io"
	"slices"
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/workbook"
	"dmdpcert/rat"
)

// A workbook is unpacked before its rows can be counted, so its bytes are bounded.
const (
	spareBytes = 1 << 24
	rowBytes   = 1 << 16 // a cell holds up to 2^15 characters
)

// readWorkbook reads each sheet of an .xlsx file as a table.
func (p *parser) readWorkbook(r io.Reader) error {
	limits := p.Limits
	if p.Longest > 0 {
		limits.Bytes = min(limits.Bytes, spareBytes+rowBytes*int64(min(p.Longest, limits.Transitions)))
	}
	sheets, err := workbook.Read(p.ctx, r, limits)
	if errors.Is(err, rat.ErrLimit) && limits != p.Limits {
		return p.tooLong(0)
	}
	if err != nil {
		return p.Errorf(nil, "%w", err)
	}
	p.Form = "workbook"
	for _, sheet := range sheets {
		t, err := p.sheetTable(sheet)
		if err != nil {
			return err
		}
		if sheet.MayBeStale {
			p.notice = "the workbook asks for its formulas to be computed again, and their stored results are read"
		}
		p.addSheet(content.Sheet{Name: sheet.Name, Table: t})
	}
	return nil
}

// addSheet joins the sheets "values", "values 2" and so on, over which solve spreads a long table.
func (p *parser) addSheet(sheet content.Sheet) {
	const fullSheet = 1<<20 - 1 // rows below a header
	if len(p.Sheets) == 1 {
		first := p.Sheets[0]
		next := first.Name + " " + strconv.Itoa(len(first.Rows)/fullSheet+1)
		if sheet.Name == next && slices.Equal(sheet.Header, first.Header) {
			first.Rows = append(first.Rows, sheet.Rows...)
			return
		}
	}
	p.Sheets = append(p.Sheets, sheet)
}

func (p *parser) sheetTable(sheet workbook.Sheet) (*content.Table, error) {
	t := &content.Table{Delimiter: ',', Exact: true}
	for number, cells := range sheet.Rows() {
		texts := make([]string, len(cells))
		for i, cell := range cells {
			if cell.Kind == workbook.Uncomputed {
				return nil, p.Errorf(nil, "sheet %q: %w", sheet.Name, cell.Err())
			}
			texts[i] = cell.Text
		}
		if err := p.keep(len(texts) + 1); err != nil {
			return nil, err
		}
		t.Rows = append(t.Rows, content.NewList(withoutEmptyEnd(texts), number))
	}
	header, best := -1, 0
	for i, row := range t.Rows[:min(len(t.Rows), table.TopRows)] {
		if score := p.headerScore(row.Spellings()); score > best {
			header, best = i, score
		}
	}
	if header >= 0 {
		t.Header = t.Rows[header].Spellings()
		t.Rows = t.Rows[header+1:]
	}
	return t, nil
}
