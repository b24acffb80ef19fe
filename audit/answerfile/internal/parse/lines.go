package parse

import (
	"bufio"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
)

// A line of a printout keeps its indentation, which tells a header from a row.
type line struct {
	text   string
	number int
}

func (l line) isIndented() bool { return l.text[0] == ' ' }

// shortened matches the marks that pandas, NumPy, R and Julia leave where they skip entries.
var shortened = lazy(`(?:^|\s)(?:\.\.\.?|[…⋮⋯⋱])(?:\s|$)|^\[\d+ rows x \d+ columns\]|` +
	`reached .*max|rows? omitted|more (?:rows?|variables?)`)

const cutShort = "the printout is shortened, and leaves entries out: save the data itself, for example as CSV"

// A section is the lines of one variable in a printout.
type section struct {
	lines   []line // the first may name the variable
	words   int
	tooLong bool // only its first line is kept
}

// readLines returns the lines of a printout that are not blank.
func (p *parser) readLines(text io.Reader) ([]line, error) {
	sections, err := p.readSections(text, nil)
	if err != nil {
		return nil, err
	}
	return sections[0].lines, nil
}

// readSections is like readLines, and begins a section at each line that opens one, unless that is nil.
func (p *parser) readSections(text io.Reader, opens func(text string) bool) ([]section, error) {
	scanner := bufio.NewScanner(text)
	scanner.Buffer(nil, textin.Longest(p.Limits))
	var sections []section
	for number := 1; scanner.Scan(); number++ {
		l := line{strings.TrimRight(string(textin.Plain(scanner.Bytes())), " \t"), number}
		if l.text == "" {
			continue
		}
		if sections == nil || opens != nil && opens(l.text) {
			sections = append(sections, section{})
		}
		last := &sections[len(sections)-1]
		if err := p.addLine(last, l); err != nil {
			return nil, err
		}
		if last.tooLong && opens == nil || !p.fits(len(sections), 0) {
			return nil, p.tooLong(number)
		}
	}
	err := scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = textin.TooLong(p.Limits)
	}
	if err != nil {
		return nil, p.Errorf(nil, "%w", err)
	}
	if len(sections) == 0 {
		return nil, p.Errorf(nil, "the file is empty")
	}
	return sections, nil
}

func (p *parser) addLine(s *section, l line) error {
	if s.tooLong {
		return nil
	}
	words := 0
	for range strings.FieldsFuncSeq(l.text, func(c rune) bool { return strings.ContainsRune(" \t,;", c) }) {
		words++
	}
	s.lines = append(s.lines, l)
	s.words += words
	if !p.fits(len(s.lines), s.words) {
		s.lines = []line{s.lines[0]}
		s.tooLong = true
		return nil
	}
	if shortened().MatchString(l.text) {
		return p.ErrorAt(l.number, cutShort)
	}
	return p.keep(1 + words)
}

// variable returns what read makes of a section. A fault in it matters only if the variable is wanted.
func (s section) variable(name string, read func() (content.Node, error)) variable {
	if s.tooLong {
		return known(name, content.NewUnread(overlong, s.lines[0].number))
	}
	n, err := read()
	if fault, ok := errors.AsType[*mdp.InputError](err); ok {
		n = unreadable(fault.Err, fault.Line)
	}
	return known(name, n)
}

// joined returns lines as a text in which each has its number.
func joined(lines []line) string {
	var text strings.Builder
	number := 1
	for _, l := range lines {
		text.WriteString(strings.Repeat("\n", l.number-number) + l.text)
		number = l.number
	}
	return text.String()
}

// split cuts text at the separators that are outside quotes and brackets, and drops the empty pieces.
func split(text, separators string) []string {
	var pieces []string
	start, depth, quoted := 0, 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case quoted && c == '\\':
			i++
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(' || c == '[':
			depth++
		case c == ')' || c == ']':
			depth--
		case depth <= 0 && strings.IndexByte(separators, c) >= 0:
			pieces = append(pieces, strings.TrimSpace(text[start:i]))
			start = i + 1
		}
	}
	pieces = append(pieces, strings.TrimSpace(text[start:]))
	return slices.DeleteFunc(pieces, func(piece string) bool { return piece == "" })
}

// words returns the words of a line, without their quotes.
func words(text string) []string {
	all := split(text, " \t")
	for i, word := range all {
		all[i] = unquote(word)
	}
	return all
}

func unquote(word string) string {
	isQuoted := len(word) >= 2 && word[0] == word[len(word)-1] && strings.ContainsAny(word[:1], `"'`)
	if !isQuoted {
		return word
	}
	if text, err := strconv.Unquote(word); err == nil {
		return text
	}
	return word[1 : len(word)-1]
}

// joinBlocks sets side by side the blocks of rows into which a wide matrix was wrapped.
func (p *parser) joinBlocks(blocks [][]content.Node) ([]content.Node, error) {
	if len(blocks) == 0 {
		return nil, nil
	}
	rows := blocks[0]
	for _, block := range blocks[1:] {
		if len(block) != len(rows) {
			return nil, p.Errorf(nil, "the blocks of columns differ in their number of rows: the printout is cut short")
		}
		for i := range rows {
			rows[i].Items = append(rows[i].Items, block[i].Items...)
		}
	}
	return rows, nil
}
