package parse

import (
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
)

// The first line of what Julia's prompt and display show: an array, a dictionary or a data frame.
const juliaTitle = `^\s*(?:(\d+)-element .*:|(\d+)×(\d+) (?:.*:|DataFrame)|\w*Dict\{.*\} with (\d+) entr(?:y|ies):)`

var (
	isJuliaDisplay = begins(juliaTitle + `\s*\n`)
	juliaSize      = lazy(juliaTitle + `$`)
	juliaFloat32   = lazy(`^(-?[\d.]+)f(-?\d+)$`)
	juliaRational  = lazy(`^-?\d+//\d+$`)
)

func (p *parser) readJuliaDisplay(lines []line) error {
	p.Form = "Julia's printout"
	p.FromOne = true
	title := juliaSize().FindStringSubmatch(lines[0].text)
	if title == nil {
		return p.ErrorAt(lines[0].number, "expected the size and the type that Julia shows first")
	}
	isFrame := strings.HasSuffix(title[0], "DataFrame")
	body := lines[1:]
	if isFrame { // the names, the types and a rule
		body = lines[min(4, len(lines)):]
	}
	if rows, _ := content.Integer(title[1] + title[2] + title[4]); rows != len(body) {
		return p.ErrorAt(lines[0].number, "the printout announces %d rows and has %d", rows, len(body))
	}
	if isFrame {
		return p.juliaFrame(lines[min(1, len(lines)-1)], body)
	}

	p.Tree = &content.Node{Kind: content.List}
	if title[4] != "" {
		p.Tree.Kind = content.Dict
	}
	for _, l := range body {
		entry := l.text
		if title[2] != "" {
			entry = "[" + entry + "]" // a row of a matrix
		}
		n, err := p.inlineMember(entry, l.number, 0)
		if err != nil {
			return err
		}
		p.Tree.Items = append(p.Tree.Items, n)
	}
	return nil
}

// juliaFrame reads the cells to the right of the bar that follows the number of each row.
func (p *parser) juliaFrame(header line, body []line) error {
	cells := func(l line) []string {
		_, right, _ := strings.Cut(l.text, "│")
		return words(right)
	}
	p.Table = &content.Table{Header: cells(header), Delimiter: table.Blanks}
	for _, l := range body {
		row := content.NewList(cells(l), l.number)
		if len(row.Items) != len(p.Table.Header) || len(row.Items) == 0 {
			return p.ErrorAt(l.number, "the cells do not match the headings: save the frame with CSV.write")
		}
		p.Table.Rows = append(p.Table.Rows, row)
	}
	return nil
}

// juliaAtom spells a symbol, a Float32 or a Rational as other languages do.
func juliaAtom(word string) string {
	if juliaRational().MatchString(word) {
		return strings.Replace(word, "//", "/", 1)
	}
	return strings.TrimPrefix(juliaFloat32().ReplaceAllString(word, "${1}e$2"), ":")
}
