package parse

import (
	"bytes"
	"io"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
)

// stormBounds is what Storm 2 says after a number.
const stormBounds = `\. (?:Exact solution|Solution bounds: \[[^\]\n]*\])\.`

// resultLine matches the value of the start as PRISM and Storm print it, perhaps with
// a remark in brackets: "Result: 0.4062 (+/- 1e-6 estimated)".
var resultLine = lazy(`(?m)^Result(?: \(for initial states\))?: +(\[[^\]\n]*\]|\S+?)(?: +\(.*\))?` +
	`(?:` + stormBounds + `)?\s*$`)

// isResultLog reports whether a text has a result, and is no list with a state called Result.
func isResultLog(text []byte) bool {
	if !bytes.Contains(text, []byte("Result")) || !resultLine().Match(text) {
		return false
	}
	return !isPrismList(text) || len(bytes.TrimSpace(resultLine().ReplaceAll(text, nil))) == 0
}

// noteResult keeps the result on a line of a log, if there is one.
func (p *parser) noteResult(in *textin.Lines) error {
	match := resultLine().FindSubmatch(in.Text())
	if match == nil {
		return nil
	}
	p.Results = append(p.Results, content.NewAtom(string(match[1]), in.Line()))
	if !p.fits(len(p.Results), 0) {
		return p.tooLong(in.Line())
	}
	return p.keep(1)
}

// A number, and the ways in which stormpy prints one. Each has it as its one group.
const stormpyNumber = `(-?(?:inf|\d[\d./]*(?:e[-+]?\d+)?))`

var (
	stormpyWrappers = []string{
		`<Rational +\(\w+\)` + stormpyNumber + `>`,
		`BoundedValue\(` + stormpyNumber + `, lower=[^,]*, upper=[^)]*\)`,
		stormpyNumber + ` \(approx\. [^)]*\)`,
		stormpyNumber + stormBounds,
		`(?m)^` + stormpyNumber + ` \[[^\s,]+, [^\s,]+\] *$`,
	}
	isStormpyText = begins(`<Rational +\(\w+\)|BoundedValue\(|` + stormBounds +
		`|^\s*` + stormpyNumber + `(?: \(approx\. | \[[^\s,]+, [^\s,]+\] *(?:\n|$))`)
)

// readStormpyText reads values as stormpy prints them, or a list of them. It passes over their bounds.
func (p *parser) readStormpyText(text io.Reader) error {
	lines, err := p.readLines(text)
	if err != nil {
		return err
	}
	plain := joined(lines)
	if strings.Contains(plain, "(range)") {
		return p.Errorf(nil, "Storm prints only the range of many values: save result.get_value_vector() instead")
	}
	for _, wrapper := range stormpyWrappers {
		plain = lazy(wrapper)().ReplaceAllString(plain, "$1")
	}
	p.Form = "stormpy's printout"
	p.Tree = &content.Node{Kind: content.Dict}
	if entries := strings.Fields(strings.Trim(plain, "{}\n")); len(entries) == 1 && !strings.Contains(plain, "[") {
		p.Results = content.NewList(entries, lines[0].number).Items
		return nil
	}
	switch {
	case strings.Contains(plain, "[") || strings.Contains(plain, ":"): // a list or a dictionary of Python's
	case strings.Contains(plain, "{"):
		plain = strings.NewReplacer("{", "[", "}", "]").Replace(plain)
	default:
		plain = "[" + plain + "]"
	}
	values, err := p.wholeLiteral(strings.NewReader(plain))
	p.Tree.Items = []content.Node{content.Keyed("values", values)}
	return err
}
