package parse

import (
	"io"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
)

const (
	matlabScale   = ` *(1\.0+e[-+]\d+) \*`
	matlabColumns = ` *Columns? \d+(?: (?:through|and) \d+)?:?`
)

var (
	// What the prompt shows, or disp, which leaves the name out.
	isMatlabDisplay = begins(`^(?:\s*[A-Za-z]\w* = .*\n)*\s*[A-Za-z]\w* =\s*\n\s*[^\s\[{(]|` +
		`^\s*(?:` + matlabScale + `|` + matlabColumns + `)\s*\n`)

	matlabName   = lazy(`^([A-Za-z]\w*) =(?: (.*))?$`)
	matlabFactor = lazy(`^` + matlabScale + `$`)
	matlabBlock  = lazy(`^` + matlabColumns + `$`)
	matlabType   = lazy(`^ *\d+[×x]\d+ .*(?:vector|matrix|array)$`)
)

// readMatlabDisplay reads variables as MATLAB and Octave show them.
func (p *parser) readMatlabDisplay(text io.Reader) error {
	sections, err := p.readSections(text, matlabName().MatchString)
	if err != nil {
		return err
	}
	p.Form = "MATLAB's or Octave's printout"
	p.FromOne = true
	variables := make([]variable, len(sections))
	for i, s := range sections {
		name, beside, lines := "ans", "", s.lines
		if match := matlabName().FindStringSubmatch(lines[0].text); match != nil {
			name, beside = match[1], match[2]
			lines = lines[1:]
		}
		variables[i] = s.variable(name, func() (content.Node, error) {
			if len(lines) == 0 { // a scalar or a text
				return content.NewAtom(beside, s.lines[0].number), nil
			}
			return p.matlabMatrix(lines)
		})
	}
	return p.setVariables(variables)
}

// matlabMatrix reads rows, which may come in blocks of columns and under a common factor.
func (p *parser) matlabMatrix(lines []line) (content.Node, error) {
	factor := ""
	var blocks [][]content.Node
	for _, l := range lines {
		if match := matlabFactor().FindStringSubmatch(l.text); match != nil {
			factor = match[1][strings.IndexByte(match[1], 'e'):]
			continue
		}
		if matlabType().MatchString(l.text) {
			continue
		}
		if matlabBlock().MatchString(l.text) {
			blocks = append(blocks, nil)
			continue
		}
		if blocks == nil {
			blocks = append(blocks, nil)
		}
		cells := words(l.text)
		for i, cell := range cells {
			if !content.IsUnavailable(cell) {
				cells[i] += factor
			}
		}
		last := len(blocks) - 1
		blocks[last] = append(blocks[last], content.NewList(cells, l.number))
	}
	rows, err := p.joinBlocks(blocks)
	return matrix(rows), err
}
