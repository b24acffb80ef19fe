package workbook

import (
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"io"
	"strconv"

	"github.com/xuri/excelize/v2"
)

// A mark is what the library does not say of a cell while it streams a sheet.
type mark struct {
	column     int32
	kind       string // the attribute t
	style      int
	shared     int // the number of its text, if its kind is s, or -1
	hasValue   bool
	hasFormula bool
}

// A scanner follows the elements of a sheet.
type scanner struct {
	row     int32
	cell    mark // the last that began in this row
	inValue bool
	marks   []mark
}

// scanRows calls visit on each row that has a value or a formula, with the marks of those cells.
// Rows and cells come in order and within the limits of the format.
func scanRows(ctx context.Context, sheet []byte, visit func(row int32, marks []mark) error) error {
	var s scanner
	return eachToken(ctx, bytes.NewReader(sheet), func(token xml.Token) error {
		switch t := token.(type) {
		case xml.StartElement:
			if err := s.start(t); err != nil {
				return damaged(err)
			}
		case xml.CharData:
			s.text(t)
		case xml.EndElement:
			if marks := s.end(t); len(marks) > 0 {
				return visit(s.row, marks)
			}
		}
		return nil
	})
}

var errOrder = errors.New("its cells are out of order, or have no place")

// start takes in an element. A row or a cell that does not say where it is follows the last.
func (s *scanner) start(element xml.StartElement) error {
	switch element.Name.Local {
	case "row":
		row, err := intAttribute(element, "r", int(s.row)+1)
		if err != nil || row <= int(s.row) || row > excelize.TotalRows {
			return errOrder
		}
		*s = scanner{row: int32(row), marks: s.marks[:0]}
	case "c":
		return s.startCell(element)
	case "f":
		s.cell.hasFormula = true
	case "v":
		s.inValue = true
	case "is":
		s.cell.hasValue = true
	}
	return nil
}

func (s *scanner) startCell(element xml.StartElement) (err error) {
	column := int(s.cell.column) + 1
	if place := attribute(element, "r"); place != "" {
		column, _, err = excelize.CellNameToCoordinates(place)
	}
	inOrder := int(s.cell.column) < column && column <= excelize.MaxColumns
	if err != nil || !inOrder {
		return errOrder
	}
	s.cell = mark{column: int32(column), kind: attribute(element, "t"), shared: -1}
	s.cell.style, err = intAttribute(element, "s", 0)
	return err
}

func (s *scanner) text(text []byte) {
	if !s.inValue {
		return
	}
	s.cell.hasValue = true
	if s.cell.kind != "s" {
		return
	}
	if n, err := strconv.Atoi(string(bytes.TrimSpace(text))); err == nil {
		s.cell.shared = n
	}
}

// end returns the marks of a row when it ends.
func (s *scanner) end(element xml.EndElement) (marks []mark) {
	s.inValue = false
	switch element.Name.Local {
	case "c":
		if s.cell.hasValue || s.cell.hasFormula {
			s.marks = append(s.marks, s.cell)
		}
	case "row":
		marks, s.marks = s.marks, s.marks[:0]
	}
	return marks
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

func intAttribute(element xml.StartElement, name string, otherwise int) (int, error) {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return strconv.Atoi(a.Value)
		}
	}
	return otherwise, nil
}

// eachToken calls see on the tokens of a part, which must be well formed.
func eachToken(ctx context.Context, part io.Reader, see func(xml.Token) error) error {
	const longestText = 1 << 18 // a cell holds 32,767 characters, and an escape takes 7 bytes
	decoder := xml.NewDecoder(part)
	length := noText // the library's time for a text is quadratic
	for count := 0; ; count++ {
		if count%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		token, err := decoder.Token()
		if err == io.EOF {
			return nil
		}
		if err != nil {
			return damaged(err)
		}
		length = textLength(length, token)
		if length > longestText {
			return damaged(errors.New("a text is longer than a cell can hold"))
		}
		if err := see(token); err != nil {
			return err
		}
	}
}

// noText is the length outside any cell or shared string.
const noText = -1

// textLength adds a token to the length of the text at hand.
func textLength(length int, token xml.Token) int {
	holdsText := func(name xml.Name) bool { return name.Local == "c" || name.Local == "si" }
	switch t := token.(type) {
	case xml.StartElement:
		if holdsText(t.Name) {
			return max(length, 0)
		}
	case xml.EndElement:
		if holdsText(t.Name) {
			return noText
		}
	case xml.CharData:
		if length != noText {
			return length + len(t)
		}
	}
	return length
}
