package parse

import (
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
)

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
func (p *parser) readStormpyText(lines []line) error {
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
