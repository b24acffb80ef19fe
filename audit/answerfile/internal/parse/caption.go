package parse

import (
	"bytes"
	"io"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
)

// What print("Q-table:", Q) puts in front is words and a colon. A bracket or the end of the line follows.
const (
	captionWords = `\pL[\pL\pN_ *'-]*(?:\([^()\n]*\))?`
	opensValue   = `(?:\[|\{|\(|array\(|tensor\(|defaultdict\()`
)

var (
	caption = lazy(`^(\s*` + captionWords + `: ?)(?:\s*` + opensValue + `|\s*\n)`)
	// A line such as a table has, which shows that colons above it are those of its titles.
	plainLine   = lazy(`(?m)^[^\s:()\[\]{}][^:()\[\]{}\n]*$`)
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
	if bytes.HasSuffix(match[0], []byte(" (")) && hasPlainLine(text) {
		return nil
	}
	return match[1]
}

func hasPlainLine(text []byte) bool { return plainLine().Match(text[:min(len(text), opening)]) }

// isCaptioned reports whether a text is several of Python's values, each after a caption.
func isCaptioned(text []byte) bool {
	hasSeveral := hasCaptions(text) && len(captionLine().FindAllIndex(text, 2)) == 2
	return hasSeveral && !hasOwnColons(text) && !hasPlainLine(text)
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
