package parse

import (
	"io"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// What print("Q-table:", Q) puts in front is words and a colon. A bracket or the end of the line follows.
const (
	captionWords = `\pL[\pL\pN_ *'-]*(?:\([^()\n]*\))?`
	opensValue   = `(?:\[|\{|\(|array\(|tensor\(|defaultdict\()`
)

var (
	caption     = lazy(`^(\s*` + captionWords + `: ?)(?:\s*` + opensValue + `|\s*\n)`)
	captionLine = lazy(`(?m)^(` + captionWords + `):`)
	hasCaptions = begins(`^(?:\s*` + captionWords + `:.*\n)*?\s*` + captionWords + `:\s*` + opensValue)
)

// hasOwnColons reports whether a text is of a form in which a colon marks no caption.
func hasOwnColons(text []byte) bool {
	claims := func(is func([]byte) bool) bool { return is(text) }
	return slices.ContainsFunc([]func([]byte) bool{isPrismList, isPrismLog, isResultLog, isMatlabDisplay}, claims)
}

// leadingCaption returns the caption of a text that has only one, or nil.
func leadingCaption(text []byte) []byte {
	match := caption().FindSubmatch(text[:min(len(text), opening)])
	if match == nil || hasOwnColons(text) || isCaptioned(text) {
		return nil
	}
	return match[1]
}

// isCaptioned reports whether a text is several of Python's values, each after a caption.
func isCaptioned(text []byte) bool {
	return hasCaptions(text) && len(captionLine().FindAllIndex(text, 2)) == 2 && !hasOwnColons(text)
}

// readCaptioned makes each caption the name of a member.
func (p *parser) readCaptioned(text io.Reader) error {
	sections, err := p.readSections(text, captionLine().MatchString)
	if err != nil {
		return err
	}
	p.Tree = &content.Node{Kind: content.Dict}
	for _, s := range sections {
		name, rest, _ := strings.Cut(s.lines[0].text, ":")
		v := s.variable(strings.TrimSpace(name), func() (content.Node, error) {
			s.lines[0].text = rest
			return p.wholeLiteral(strings.NewReader(joined(s.lines)))
		})
		p.Tree.Items = append(p.Tree.Items, v.Node)
	}
	return nil
}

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
func (p *parser) readSentences(text io.Reader) error {
	lines, err := p.readLines(text)
	if err != nil {
		return err
	}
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
