// Package table reads delimited text as spreadsheets and people write it, and
// writes cells that a spreadsheet keeps as text.
//
// [Open] finds the delimiter and the header. Rows then come one by one from
// [Table.Next], or in blocks that can be split in parallel from [Table.Block].
// [Name] and [Numbers] read the cells.
package table

import (
	"bytes"
	"cmp"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
)

const (
	firstBlock = 32 << 10
	blockSize  = 64 << 10
)

// TopRows is how many rows are searched for a header, and tried with each delimiter.
const TopRows = 50

// A Table is delimited text after its header. Its errors are [*mdp.InputError].
type Table struct {
	Delimiter  byte
	Guessed    bool     // neither the caller nor the text states the delimiter
	Header     []string // nil if there is none
	HeaderLine int
	Titles     Splitter // the rows above the header

	text    io.Reader
	file    string
	limits  mdp.Limits
	pending []byte // read, and not yet in a block
	line    int    // before pending
	err     error
	rows    Splitter
}

// Open reads the start of text, which comes from [textin.Decode] and is called
// file in messages. The header is the row near the top, and the delimiter the
// one, for which score is highest; the rows above are titles and are skipped. If
// no score is positive, there is no header, and the first rows show the delimiter.
func Open(text io.Reader, file string, limits mdp.Limits, score func(cells []string) int) (*Table, error) {
	return OpenWith(0, text, file, limits, score)
}

// OpenWith is [Open] for a delimiter that is known, unless it is 0.
func OpenWith(
	delimiter byte, text io.Reader, file string, limits mdp.Limits, score func(cells []string) int,
) (*Table, error) {
	t := &Table{text: text, file: file, limits: limits}
	t.pending = t.read(nil, firstBlock)
	if t.err != nil && t.err != io.EOF {
		return nil, &mdp.InputError{File: file, Err: t.err}
	}
	first, rest, _ := bytes.Cut(t.pending, []byte("\n"))
	if len(first) == 5 && bytes.EqualFold(first[:4], []byte("sep=")) { // Excel's hint
		delimiter = cmp.Or(delimiter, first[4])
		t.pending = rest
		t.line = 1
	}
	candidates := []byte{delimiter}
	if delimiter == 0 {
		candidates = Delimiters
		t.Guessed = true
	}
	data := t.findHeader(candidates, score)
	if data.Delimiter == Blanks && len(t.Header) > 1 && t.Header[0] == "#" { // as numpy.savetxt writes it
		t.Header = t.Header[1:]
	}
	t.Delimiter = data.Delimiter
	t.pending = data.Text
	t.line = data.NextLine() - 1
	return t, nil
}

// findHeader sets the header and the titles, and returns the rows below them.
func (t *Table) findHeader(candidates []byte, score func(cells []string) int) Splitter {
	best := 0
	data := Splitter{Delimiter: evenDelimiter(t.pending, candidates), Text: t.pending, Line: t.line}
	for _, delimiter := range candidates {
		s := Splitter{Delimiter: delimiter, Text: t.pending, Line: t.line}
		for row := 0; row < TopRows && len(s.Text) > 0; row++ {
			above := t.pending[:len(t.pending)-len(s.Text)]
			cells, err := s.NextTitle()
			if err != nil {
				continue
			}
			names := headings(cells)
			if points := score(names); points > best {
				best = points
				data = s
				t.Header = names
				t.HeaderLine = s.Line
				t.Titles = Splitter{Delimiter: delimiter, Text: bytes.Clone(above), Line: t.line}
			}
		}
	}
	return data
}

func headings(cells [][]byte) []string {
	names := make([]string, len(cells))
	for i, cell := range cells {
		names[i] = string(trim(cell))
	}
	for len(names) > 0 && names[len(names)-1] == "" {
		names = names[:len(names)-1]
	}
	return names
}

// Key reduces a heading to its letters and digits, in lower case.
func Key(heading string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return unicode.ToLower(c)
		}
		return -1
	}, width.Fold.String(heading))
}

// read appends to buf until it has size bytes or the text ends.
func (t *Table) read(buf []byte, size int) []byte {
	buf, t.err = textin.AppendFrom(t.text, buf, max(0, size-len(buf)))
	return buf
}

// Sample returns the first rows without consuming them. Call it right after Open.
func (t *Table) Sample() Splitter {
	text := t.pending
	if t.err == nil {
		text = text[:wholeRows(text, t.Delimiter)]
	}
	return Splitter{Delimiter: t.Delimiter, Text: text, Line: t.line}
}

// IsEmpty reports whether nothing follows the header. Call it right after Open.
func (t *Table) IsEmpty() bool { return t.err == io.EOF && len(bytes.TrimSpace(t.pending)) == 0 }

// SkipHeader passes over the rows up to the one at a line of the sample. Call it right after Open.
func (t *Table) SkipHeader(line int) {
	rows := Splitter{Delimiter: t.Delimiter, Text: t.pending, Line: t.line}
	for rows.NextLine() <= line && len(rows.Text) > 0 {
		_, _ = rows.NextTitle() // it moves on even after an error
	}
	t.HeaderLine = line
	t.pending = rows.Text
	t.line = rows.NextLine() - 1
}

// Block returns the next whole rows, or io.EOF. It stores them in *buf.
func (t *Table) Block(buf *[]byte) (Splitter, error) {
	text := append((*buf)[:0], t.pending...)
	whole := 0
	for size := blockSize; whole == 0 && t.err == nil; size *= 2 {
		if len(text) >= textin.Longest(t.limits) {
			t.err = textin.TooLong(t.limits)
			if bytes.IndexByte(text, '\n') >= 0 {
				t.err = errOpenQuote
			}
			break
		}
		text = t.read(text, min(size, textin.Longest(t.limits)))
		whole = wholeRows(text, t.Delimiter)
	}
	switch {
	case t.err == io.EOF && len(text) == 0:
		return Splitter{}, io.EOF
	case t.err == io.EOF:
		whole = len(text)
	case t.err != nil:
		return Splitter{}, &mdp.InputError{File: t.file, Line: t.line + 1, Err: t.err}
	}
	rows := Splitter{Delimiter: t.Delimiter, Text: text[:whole], Line: t.line}
	t.pending = append(t.pending[:0], text[whole:]...)
	*buf = text
	t.line += bytes.Count(rows.Text, []byte("\n"))
	return rows, nil
}

// Next returns the cells of the next row that is not empty and its line, or
// io.EOF. The cells are valid until the next call.
func (t *Table) Next() (cells [][]byte, line int, err error) {
	for Empty(cells) {
		if len(t.rows.Text) == 0 {
			t.rows, err = t.Block(new([]byte))
			if err != nil {
				return nil, 0, err
			}
		}
		cells, err = t.rows.Next()
		if err != nil {
			return nil, 0, &mdp.InputError{File: t.file, Line: t.rows.Line, Err: err}
		}
	}
	return cells, t.rows.Line, nil
}
