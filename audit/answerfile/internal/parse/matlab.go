package parse

import (
	"io"
	"strconv"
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
	isOctaveText = begins(`^(?:# Created by Octave.*\n)?# name: .*\n# type: `)

	octaveFull   = lazy(`^(?:global )?(?:float |bool |u?int\d+ )?matrix$`)
	matlabName   = lazy(`^([A-Za-z]\w*) =(?: .*)?$`)
	matlabFactor = lazy(`^` + matlabScale + `$`)
	matlabBlock  = lazy(`^` + matlabColumns + `$`)
	matlabType   = lazy(`^ *\d+[×x]\d+ .*(?:vector|matrix|array)$`)
)

// readMatlabDisplay reads variables as MATLAB and Octave show them.
func (p *parser) readMatlabDisplay(text io.Reader) error {
	lines, err := p.readLines(text)
	if err != nil {
		return err
	}
	p.Form = "MATLAB's or Octave's printout"
	p.FromOne = true
	var variables []content.Node
	for len(lines) > 0 {
		name := "ans"
		if match := matlabName().FindStringSubmatch(lines[0].text); match != nil {
			name = match[1]
			lines = lines[1:]
		}
		end := 0
		for end < len(lines) && !matlabName().MatchString(lines[end].text) {
			end++
		}
		if end > 0 { // a scalar stands beside its name
			n, err := p.matlabMatrix(lines[:end])
			if err != nil {
				return err
			}
			variables = append(variables, content.Keyed(name, n))
		}
		lines = lines[end:]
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

// readOctaveText reads what Octave's save writes by default: each variable under
// lines such as "# name: V" and "# type: matrix".
func (p *parser) readOctaveText(text io.Reader) error {
	lines, err := p.readLines(text)
	if err != nil {
		return err
	}
	p.Form = "Octave's text file"
	p.FromOne = true
	var variables []content.Node
	for len(lines) > 0 {
		name, isName := strings.CutPrefix(lines[0].text, "# name: ")
		end := 1
		for end < len(lines) && !strings.HasPrefix(lines[end].text, "# name: ") {
			end++
		}
		if isName {
			if n, ok := octaveMatrix(lines[1:end]); ok {
				variables = append(variables, content.Keyed(name, n))
			}
		}
		lines = lines[end:]
	}
	return p.setVariables(variables)
}

// octaveMatrix returns a variable, if it is a full matrix with two dimensions. A matrix
// of doubles comes row by row. The others give their size, and then column after column.
func octaveMatrix(lines []line) (content.Node, bool) {
	facts := map[string]string{}
	var rows []content.Node
	for _, l := range lines {
		if fact, ok := strings.CutPrefix(l.text, "# "); ok {
			name, value, _ := strings.Cut(fact, ": ")
			facts[name] = value
		} else {
			rows = append(rows, content.NewList(strings.Fields(l.text), l.number))
		}
	}
	if !octaveFull().MatchString(facts["type"]) || len(rows) == 0 {
		return content.Node{}, false
	}
	if facts["ndims"] == "" {
		return matrix(rows), true
	}
	size := rows[0].Spellings()
	if len(size) != 2 {
		return content.Node{}, false
	}
	var cells []content.Node
	for _, row := range rows[1:] {
		cells = append(cells, row.Items...)
	}
	height, _ := strconv.Atoi(size[0])
	width, _ := strconv.Atoi(size[1])
	if height < 1 || width < 1 || height > len(cells) || width > len(cells) || height*width != len(cells) {
		return content.Node{}, false
	}
	return byColumns(cells, height), true
}
