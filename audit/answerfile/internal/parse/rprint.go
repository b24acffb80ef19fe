package parse

import (
	"io"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
)

var (
	isRPrintout = begins(`^\s*(?:\[1\] +\S|\[,1\]|\$[\w.` + "`" + `]+ *\n|\S.*\n *\[1,\] )`)

	rVectorLine = lazy(`^\s*\[(\d+)\] (.*)$`)
	rRowLabel   = lazy(`^\s*(\[\d+,\])`)
)

// readRPrintout reads a vector, a factor or a matrix as R prints it, or a list of these.
func (p *parser) readRPrintout(text io.Reader) error {
	isName := func(text string) bool { return text[0] == '$' }
	sections, err := p.readSections(text, isName)
	if err != nil {
		return err
	}
	p.Form = "R's printout"
	p.FromOne = true
	var root content.Node
	p.Tree = &root
	if first := sections[0]; !isName(first.lines[0].text) {
		if first.tooLong {
			return p.tooLong(first.lines[0].number)
		}
		if len(sections) > 1 {
			return p.ErrorAt(sections[1].lines[0].number, "a list follows the first value: print one of them")
		}
		root, err = p.rValue(first.lines)
		return err
	}

	variables := make([]variable, len(sections))
	for i, s := range sections {
		variables[i] = s.variable(strings.Trim(s.lines[0].text, "$`"), func() (content.Node, error) {
			if len(s.lines) == 1 {
				return content.NewUnread("is a list within the list: print it by itself", s.lines[0].number), nil
			}
			return p.rValue(s.lines[1:])
		})
	}
	root, err = p.members(variables)
	return err
}

func (p *parser) rValue(lines []line) (content.Node, error) {
	if rVectorLine().MatchString(lines[0].text) {
		return p.rVector(lines)
	}
	if len(lines) > 1 && len(words(lines[0].text)) == len(words(lines[1].text)) {
		return p.rNamedVector(lines)
	}
	return p.rMatrix(lines)
}

// rVector reads lines that each begin with the place of their first entry, as "[1] 6 2".
func (p *parser) rVector(lines []line) (content.Node, error) {
	vector := content.Node{Kind: content.List, Line: int32(lines[0].number)}
	for _, l := range lines {
		if strings.Contains(l.text, "Levels: ") {
			break
		}
		match := rVectorLine().FindStringSubmatch(l.text)
		place := 0
		if match != nil {
			place, _ = content.Integer(match[1])
		}
		if place != len(vector.Items)+1 {
			return vector, p.ErrorAt(l.number, "expected the entries from [%d] on, and found %s: print one vector",
				len(vector.Items)+1, textin.Quote(l.text))
		}
		vector.Items = append(vector.Items, content.NewList(words(match[2]), l.number).Items...)
	}
	return vector, nil
}

// rNamedVector reads lines of names and lines of entries, in turn.
func (p *parser) rNamedVector(lines []line) (content.Node, error) {
	vector := content.Node{Kind: content.Dict, Line: int32(lines[0].number)}
	for i := 0; i < len(lines) && !strings.Contains(lines[i].text, "Levels: "); i += 2 {
		names := words(lines[i].text)
		if i+1 == len(lines) || len(words(lines[i+1].text)) != len(names) {
			return vector, p.ErrorAt(lines[i].number, "expected an entry under each of these names")
		}
		entries := content.NewList(words(lines[i+1].text), lines[i+1].number)
		vector.Items = append(vector.Items, content.Named(entries, names).Items...)
	}
	return vector, nil
}

// rMatrix reads a matrix whose rows and columns have names, or places such as [1,] and [,1].
func (p *parser) rMatrix(lines []line) (content.Node, error) {
	for i, l := range lines {
		lines[i].text = rRowLabel().ReplaceAllString(l.text, "$1") // [9,] is indented above [10,]
	}
	t, err := p.frame(lines)
	if err != nil {
		return content.Node{}, err
	}
	n := content.Node{Kind: content.Dict, Line: int32(lines[0].number)}
	if rRowLabel().MatchString(t.Cell(0, 0).Text) {
		n.Kind = content.List
	}
	for _, cells := range t.Rows {
		row := content.Node{Kind: content.List, Line: cells.Line, Items: cells.Items[1:]}
		if n.Kind == content.Dict {
			row.Key = cells.Items[0].Text
		}
		if len(t.Header) > 1 && t.Header[1] != "[,1]" {
			row = content.Named(row, t.Header[1:])
		}
		n.Items = append(n.Items, row)
	}
	return n, nil
}
