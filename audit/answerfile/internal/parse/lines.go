package parse

import (
	"errors"
	"io"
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

// byLines returns a reader that gives read the lines of a printout that are not blank. There is at least one.
func byLines(read func(*parser, []line) error) func(*parser, io.Reader) error {
	return func(p *parser, text io.Reader) error {
		sections, err := p.readSections(text, nil)
		if err != nil {
			return err
		}
		return read(p, sections[0].lines)
	}
}

// readSections returns the lines that are not blank. It begins a section at each that opens one, unless that is nil.
func (p *parser) readSections(text io.Reader, opens func(text string) bool) ([]section, error) {
	in := textin.NewLines(text, p.Options.Name, p.Limits)
	var sections []section
	for in.Next() {
		l := line{strings.TrimRight(string(in.Untrimmed()), " \t"), in.Line()}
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
			return nil, p.tooLong(l.number)
		}
	}
	if in.Err() == nil && len(sections) == 0 {
		return nil, p.Errorf(nil, "the file is empty")
	}
	return sections, in.Err()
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
