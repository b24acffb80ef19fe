package parse

import (
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/rat"
)

// Values in the syntax of MATLAB, Julia and R: [1 2; 3 4], Float32[1, 2], [:a, :b],
// Dict("a" => 1), c(a = 1) and list(V = c(1, 2)).

const assignedTo = `^\s*(?:[A-Za-z_][\w.]*\s*(?:=|<-)\s*)?`

var (
	isInline = begins(assignedTo + `(?:\[[^\[\]{}"'#]*(?:;|\]\s*;)|\[:\w|\[-?\d+//\d|` +
		`(?:Any|Real|Bool|U?Int\d*|Float\d+|Symbol|String|Rational\{\w+\})\[|(?:Dict(?:\{.*?\})?|c)\(|list\(\w)`)

	inlineTarget = lazy(assignedTo)
	inlineArray  = lazy(`(?s)^[\w{}, ]*\[(.*)\]$`)
	inlineCall   = lazy(`(?s)^(?:\w*Dict(?:\{[^()]*\})?|c|list)\((.*)\)$`)
	inlineKey    = lazy(`(?s)^\s*("[^"]*"|` + "`[^`]*`" + `|\([^()]*\)|[^\s="(\[]+)\s*=>?\s*(.*)$`)
	inlineBreak  = lazy(`,\n+`)
	rInteger     = lazy(`^(-?\d+)L$`)
)

func (p *parser) readInline(lines []line) error {
	value := strings.TrimRight(inlineTarget().ReplaceAllString(joined(lines), ""), "; \n")
	n, err := p.inlineValue(value, lines[0].number, 0)
	p.Tree = &n
	p.FromOne = true
	return err
}

func (p *parser) inlineValue(text string, number, depth int) (content.Node, error) {
	if depth > min(p.Limits.Nesting, 8) { // each level scans its text again
		return content.Node{}, p.ErrorAt(number, "the input is %w: brackets nest too deep", rat.ErrLimit)
	}
	if err := p.keep(1); err != nil {
		return content.Node{}, err
	}
	text = strings.TrimSpace(text)
	if match := inlineCall().FindStringSubmatch(text); match != nil {
		return p.inlineItems(split(match[1], ","), number, depth)
	}
	if match := inlineArray().FindStringSubmatch(text); match != nil {
		return p.inlineMatrix(match[1], number, depth)
	}
	if word := unquote(text); word != text {
		return content.NewAtom(word, number), nil
	}
	return content.NewAtom(rInteger().ReplaceAllString(juliaAtom(text), "$1"), number), nil
}

// inlineMatrix reads what stands between square brackets. A semicolon or a line end closes a row.
func (p *parser) inlineMatrix(text string, number, depth int) (content.Node, error) {
	var rows []content.Node
	for _, cells := range split(inlineBreak().ReplaceAllString(text, ","), ";\n") {
		row, err := p.inlineItems(split(cells, ", \t"), number, depth)
		if err != nil {
			return row, err
		}
		rows = append(rows, row)
	}
	return matrix(rows), nil
}

// inlineItems returns a list, or a dictionary if the first item has a key.
func (p *parser) inlineItems(texts []string, number, depth int) (content.Node, error) {
	n := content.Node{Kind: content.List, Line: int32(number)}
	if len(texts) > 0 && inlineKey().MatchString(texts[0]) {
		n.Kind = content.Dict
	}
	if !p.fits(len(texts), 0) {
		return content.NewUnread(overlong, number), nil
	}
	for _, text := range texts {
		item, err := p.inlineMember(text, number, depth+1)
		if err != nil {
			return n, err
		}
		if n.Kind == content.List && item.Key != "" {
			return n, p.ErrorAt(number, "only some of the entries have names: name all, or none")
		}
		n.Items = append(n.Items, item)
	}
	return n, nil
}

// inlineMember reads a value, perhaps after "key =>" or "key =".
func (p *parser) inlineMember(text string, number, depth int) (content.Node, error) {
	match := inlineKey().FindStringSubmatch(text)
	if match == nil {
		return p.inlineValue(text, number, depth)
	}
	n, err := p.inlineValue(match[2], number, depth)
	key := unquote(strings.Trim(strings.TrimPrefix(match[1], ":"), "`"))
	return content.Keyed(key, n), err
}
