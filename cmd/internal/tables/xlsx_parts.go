package tables

import (
	"archive/zip"
	"fmt"
	"io"
	"regexp"
	"strings"
)

// This file has the fixed parts of a workbook (ECMA-376). excelize, which reads workbooks, does not
// write them here: it alters names that have control characters or look like escapes, and uses temporary files.

const (
	declaration = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas     = "http://schemas.openxmlformats.org/"
	relations   = schemas + "officeDocument/2006/relationships"
	mediaType   = "application/vnd.openxmlformats-officedocument.spreadsheetml."

	sheetStart = declaration + `<worksheet xmlns="` + schemas + `spreadsheetml/2006/main">` +
		`<cols><col min="1" max="%d" width="18" customWidth="1"/></cols><sheetData>`
	sheetEnd = `</sheetData></worksheet>`
	textCell = `<c r="%s" t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>`

	contentTypes = declaration + `<Types xmlns="` + schemas + `package/2006/content-types">` +
		`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
		`<Default Extension="xml" ContentType="application/xml"/>` +
		`<Override PartName="/xl/workbook.xml" ContentType="` + mediaType + `sheet.main+xml"/>` +
		`<Override PartName="/xl/styles.xml" ContentType="` + mediaType + `styles+xml"/>%s</Types>`
	sheetType = `<Override PartName="/xl/%s" ContentType="` + mediaType + `worksheet+xml"/>`

	relationList = declaration + `<Relationships xmlns="` + schemas + `package/2006/relationships">%s</Relationships>`
	relation     = `<Relationship Id="rId%d" Type="` + relations + `/%s" Target="%s"/>`

	sheetList = declaration + `<workbook xmlns="` + schemas + `spreadsheetml/2006/main" xmlns:r="` + relations + `">` +
		`<sheets>%s</sheets></workbook>`
	sheetEntry = `<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`

	plainStyle = declaration + `<styleSheet xmlns="` + schemas + `spreadsheetml/2006/main">` +
		`<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>` +
		`<fills count="1"><fill><patternFill patternType="none"/></fill></fills>` +
		`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>` +
		`<cellXfs count="1"><xf xfId="0"/></cellXfs>` +
		`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`
)

func sheetPath(number int) string { return fmt.Sprintf("worksheets/sheet%d.xml", number) }

// writeIndex writes every part but the sheets, which are called "title", "title 2" and so on.
func writeIndex(archive *zip.Writer, title string, sheets int) error {
	var types, links, entries strings.Builder
	for number := 1; number <= sheets; number++ {
		name := title
		if number > 1 {
			name = fmt.Sprint(title, " ", number)
		}
		fmt.Fprintf(&types, sheetType, sheetPath(number))
		fmt.Fprintf(&links, relation, number, "worksheet", sheetPath(number))
		fmt.Fprintf(&entries, sheetEntry, name, number)
	}
	fmt.Fprintf(&links, relation, sheets+1, "styles", "styles.xml")
	for _, part := range []struct{ path, text string }{
		{"[Content_Types].xml", fmt.Sprintf(contentTypes, types.String())},
		{"_rels/.rels", fmt.Sprintf(relationList, fmt.Sprintf(relation, 1, "officeDocument", "xl/workbook.xml"))},
		{"xl/workbook.xml", fmt.Sprintf(sheetList, entries.String())},
		{"xl/_rels/workbook.xml.rels", fmt.Sprintf(relationList, links.String())},
		{"xl/styles.xml", plainStyle},
	} {
		member, err := archive.Create(part.path)
		if err != nil {
			return err
		}
		if _, err := io.WriteString(member, part.text); err != nil {
			return err
		}
	}
	return nil
}

// escapeStart matches text that a reader would take for the start of the format's own escape, _x000D_.
// Its last underscore may come from the next escape.
var escapeStart = regexp.MustCompile(`^_x[[:xdigit:]]{4}`)

// escapeCell spells what XML cannot hold as it is.
func escapeCell(text string) string {
	var escaped strings.Builder
	for i, c := range text {
		isControl := c < ' ' && c != '\t' && c != '\n'
		isNoCharacter := c == 0xfffe || c == 0xffff
		mimicsEscape := c == '_' && escapeStart.MatchString(text[i:])
		switch {
		case c == '&' || c == '<' || c == '>':
			fmt.Fprintf(&escaped, "&#%d;", c)
		case isControl || isNoCharacter || mimicsEscape:
			fmt.Fprintf(&escaped, "_x%04X_", c)
		default:
			escaped.WriteRune(c)
		}
	}
	return escaped.String()
}
