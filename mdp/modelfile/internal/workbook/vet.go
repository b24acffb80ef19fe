package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// vet reads every part of a workbook once. The library takes a damaged sheet for a
// shorter one, trusts the counts that it finds, and passes over a formula without a result.
func vet(ctx context.Context, archive *zip.Reader, room budget) error {
	whole := room
	for _, file := range archive.File {
		if err := room.spend(int64(file.UncompressedSize64)); err != nil { // zip holds a member to this size
			return err
		}
	}
	for _, file := range archive.File {
		if err := vetPart(ctx, file, int(whole-room)); err != nil {
			return err
		}
	}
	return nil
}

// A vetter follows the elements of one part.
type vetter struct {
	size       int    // of all parts
	cell, kind string // the place and the type of the cell at hand
	started    bool   // the root element is behind
	inValue    bool
	hasFormula bool
	hasValue   bool
}

func vetPart(ctx context.Context, file *zip.File, size int) error {
	part, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer part.Close()
	v := vetter{size: size}
	decoder := xml.NewDecoder(part)
	isXML := strings.HasSuffix(file.Name, ".xml") && strings.HasPrefix(file.Name, "xl/")
	for count := 0; ; count++ {
		if count%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		token, err := decoder.Token()
		if err == io.EOF || err != nil && !isXML { // such as a picture
			return nil
		}
		if err != nil {
			return damaged(err)
		}
		if err := v.see(token); err != nil {
			return err
		}
	}
}

func (v *vetter) see(token xml.Token) error {
	switch t := token.(type) {
	case xml.StartElement:
		return v.start(t)
	case xml.CharData:
		if v.inValue && v.kind == "s" && bytes.HasPrefix(t, []byte("-")) {
			return damaged(errors.New("a cell refers to no text"))
		}
		v.hasValue = v.hasValue || v.inValue
	case xml.EndElement:
		v.inValue = false
		if t.Name.Local == "c" && v.hasFormula && !v.hasValue && v.kind != "str" {
			return fmt.Errorf("the cell %s has a formula and no result: "+
				"open the workbook in a spreadsheet program and save it, so that its formulas are computed", v.cell)
		}
	}
	return nil
}

func (v *vetter) start(element xml.StartElement) error {
	switch element.Name.Local {
	case "c":
		*v = vetter{size: v.size, started: v.started, cell: attribute(element, "r"), kind: attribute(element, "t")}
	case "f":
		v.hasFormula = true
	case "v":
		v.inValue = true
	}
	// The library makes room for this many texts. Each takes a cell of more than 8 bytes.
	count, err := strconv.Atoi(attribute(element, "count"))
	if err == nil && !v.started && (count < 0 || count > v.size/8) {
		return damaged(errors.New("it counts more texts than it can hold"))
	}
	v.started = true
	return nil
}

func attribute(element xml.StartElement, name string) string {
	for _, a := range element.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}
