package parse

import (
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// field matches a word for a role and what it introduces, as in "state 3", "action=go" or "value is 2.5".
var field = lazy(`(?i)\b(state|action|value|probability)(?: is | *[:=] *| +)(\([^()]*\)|"[^"]*"|'[^']*'|\S*[^\s,.;:])`)

// sentence returns the words that name the fields of a line, the fields, and the line without them.
func sentence(text string) (headings, cells []string, pattern string) {
	for _, match := range field().FindAllStringSubmatch(text, -1) {
		headings = append(headings, match[1])
		cells = append(cells, unquote(match[2]))
	}
	return headings, cells, strings.Join(strings.Fields(field().ReplaceAllString(text, "$1")), " ")
}

// isSentences reports whether the first two lines are one sentence, said of two states.
func isSentences(text []byte) bool {
	lines := strings.SplitN(strings.TrimSpace(string(text[:min(len(text), opening)])), "\n", 3)
	if len(lines) < 2 {
		return false
	}
	headings, _, first := sentence(lines[0])
	_, _, second := sentence(lines[1])
	isState := func(heading string) bool { return content.RoleOf(heading) == content.State }
	return len(headings) > 1 && first == second && slices.ContainsFunc(headings, isState)
}

// readSentences reads lines such as "In state 3 take action left" as a table.
func (p *parser) readSentences(lines []line) error {
	headings, _, first := sentence(lines[0].text)
	p.Form = "a sentence for each state"
	p.Table = &content.Table{Header: headings, Delimiter: table.Blanks, Sentences: true}
	for _, l := range lines {
		_, cells, pattern := sentence(l.text)
		if pattern != first {
			return p.ErrorAt(l.number, "the line %s is not worded as the first is: "+
				"remove it, or save a table with a header such as state,action,value", textin.Quote(l.text))
		}
		p.Table.Rows = append(p.Table.Rows, content.NewList(cells, l.number))
	}
	return nil
}
