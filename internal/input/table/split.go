package table

import (
	"bytes"
	"errors"
)

// Blanks, as a delimiter, stands for any run of spaces and tabs.
const Blanks = ' '

var (
	errOpenQuote  = errors.New(`a quote is never closed: close it, and write a quote inside a cell as ""`)
	errAfterQuote = errors.New(`there is text after a closing quote: write a quote inside a cell as ""`)
)

// A Splitter cuts text into rows and cells. Cells may be quoted as in RFC 4180,
// and padded outside their quotes.
type Splitter struct {
	Delimiter byte
	Text      []byte // what is left
	Line      int    // of the row that Next returned last

	inside int // line ends within that row
	cells  [][]byte
}

// Next returns the cells of the next row, without quotes or the spaces around
// them, valid until the next call. Text must not be empty.
func (s *Splitter) Next() ([][]byte, error) {
	s.Line = s.NextLine()
	s.inside = 0
	text := s.Text
	cells := s.cells[:0]
	delimiter := s.Delimiter
	other := delimiter
	if delimiter == Blanks {
		other = '\t'
	}
	endsCell := func(c byte) bool { return c == delimiter || c == '\n' || c == other }
	for i := 0; ; i++ {
		i = s.skipPadding(i)
		start := i
		if i < len(text) && text[i] == '"' {
			cell, end, err := s.quoted(i)
			if err != nil {
				return nil, err
			}
			cells = append(cells, cell)
			i = end
		} else {
			for i < len(text) && !endsCell(text[i]) {
				i++
			}
			end := i
			for end > start && (text[end-1] == ' ' || text[end-1] == '\t') {
				end--
			}
			cells = append(cells, text[start:end])
		}
		if i == len(text) || text[i] == '\n' {
			s.Text = text[min(i+1, len(text)):]
			s.cells = cells
			return cells, nil
		}
		if len(cells) > mostCells {
			return nil, errWide
		}
	}
}

// NextTitle is Next for a row that may be a title, which uses quotes as prose does.
// After an error it has passed over one line.
func (s *Splitter) NextTitle() ([][]byte, error) {
	cells, err := s.Next()
	if err != nil {
		_, s.Text, _ = bytes.Cut(s.Text, []byte("\n"))
		s.inside = 0
	}
	return cells, err
}

// NextLine returns the line at which Text begins.
func (s *Splitter) NextLine() int { return s.Line + s.inside + 1 }

// Skip passes over the first n bytes of Text, which the caller has read as so many lines.
func (s *Splitter) Skip(n, lines int) {
	s.Text = s.Text[n:]
	s.Line = s.NextLine() - 1 + lines
	s.inside = 0
}

// mostCells keeps a line of bare delimiters from filling the memory.
const mostCells = 1 << 20

var errWide = errors.New("the row has over a million cells: check the line ends of the file")

func (s *Splitter) skipPadding(i int) int {
	isPadding := func(c byte) bool { return c == ' ' || c == '\t' && s.Delimiter != '\t' }
	for i < len(s.Text) && isPadding(s.Text[i]) {
		i++
	}
	return i
}

// quoted reads the cell whose quote is at Text[open], and returns where it ends.
func (s *Splitter) quoted(open int) (cell []byte, end int, err error) {
	text := s.Text
	doubled := false
	for end = open + 1; ; end++ {
		if end == len(text) {
			return nil, 0, errOpenQuote
		}
		if text[end] == '\n' {
			s.inside++
		} else if text[end] == '"' {
			if end+1 == len(text) || text[end+1] != '"' {
				break
			}
			doubled = true
			end++
		}
	}
	cell = text[open+1 : end]
	if doubled {
		cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
	}
	next := s.skipPadding(end + 1)
	switch {
	case next == len(text) || text[next] == '\n' || text[next] == s.Delimiter:
		return cell, next, nil
	case s.Delimiter == Blanks && next > end+1:
		return cell, next - 1, nil
	}
	return nil, 0, errAfterQuote
}

// wholeRows returns the length of the rows that end within text.
func wholeRows(text []byte, delimiter byte) int {
	lines := text[:bytes.LastIndexByte(text, '\n')+1]
	if bytes.IndexByte(lines, '"') < 0 {
		return len(lines)
	}
	for s := (Splitter{Delimiter: delimiter, Text: lines}); len(s.Text) > 0; {
		if _, err := s.Next(); err == errOpenQuote {
			return len(lines) - len(s.Text)
		} else if err != nil {
			break // whoever splits these rows reports it
		}
	}
	return len(lines)
}

// Empty reports whether a row has nothing in its cells.
func Empty(cells [][]byte) bool {
	for _, cell := range cells {
		if len(cell) > 0 && len(trim(cell)) > 0 {
			return false
		}
	}
	return true
}
