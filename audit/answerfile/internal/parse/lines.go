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

// readLines returns the lines of a printout that are not blank.
func (p *parser) readLines(text io.Reader) ([]line, error) {
	scanner := bufio.NewScanner(text)
	scanner.Buffer(nil, textin.Longest(p.Limits))
	var lines []line
	for number := 1; scanner.Scan(); number++ {
		l := line{strings.TrimRight(string(textin.Plain(scanner.Bytes())), " \t"), number}
		if l.text == "" {
			continue
		}
		if shortened().MatchString(l.text) {
			return nil, p.ErrorAt(number, cutShort)
		}
		if err := p.keep(1 + len(strings.Fields(l.text))); err != nil {
			return nil, err
		}
		lines = append(lines, l)
	}
	err := scanner.Err()
	if errors.Is(err, bufio.ErrTooLong) {
		err = textin.TooLong(p.Limits)
	}
	if err != nil {
		return nil, p.Errorf(nil, "%w", err)
	}
	if len(lines) == 0 {
		return nil, p.Errorf(nil, "the file is empty")
	}
	return lines, nil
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
	if len(word) < 2 || word[0] != word[len(word)-1] || word[0] != '"' && word[0] != '\'' {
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

// matrix returns rows as a node: a plain list if there is one row or one column.
func matrix(rows []content.Node) content.Node {
	n := content.Node{Kind: content.List, Items: rows}
	switch {
	case len(rows) == 1:
		return rows[0]
	case n.IsMatrix() && len(rows[0].Items) == 1:
		return n.Transposed().Items[0]
	}
	return n
}

// byColumns returns the matrix whose cells are listed column by column. It has at least one.
func byColumns(cells []content.Node, rows int) content.Node {
	columns := content.Node{Kind: content.List}
	for column := range slices.Chunk(cells, rows) {
		columns.Items = append(columns.Items, content.Node{Kind: content.List, Items: column})
	}
	return matrix(columns.Transposed().Items)
}
