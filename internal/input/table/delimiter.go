package table

import (
	"bytes"
	"slices"
)

// Delimiters are those that a table may have.
var Delimiters = []byte{',', ';', '\t', '|', Blanks}

// evenDelimiter returns the delimiter of a table without a header: the one with the best evidence.
func evenDelimiter(text, candidates []byte) byte {
	best, most := candidates[0], []int{0}
	for _, delimiter := range candidates {
		if e := evidence(text, delimiter); e != nil && slices.Compare(e, most) > 0 {
			best, most = delimiter, e
		}
	}
	return best
}

// evidence returns what speaks for a delimiter, the weightiest first, or nil if it cuts no row.
func evidence(text []byte, delimiter byte) []int {
	rowsOf := map[int]int{}
	evenRows, keepsBrackets, findsNumber := 0, true, false
	s := Splitter{Delimiter: delimiter, Text: text}
	for row := 0; row < TopRows && len(s.Text) > 0; row++ {
		cells, err := s.Next()
		if err != nil {
			break
		}
		n := len(headings(cells))
		if n < 2 {
			continue
		}
		rowsOf[n]++
		evenRows = max(evenRows, rowsOf[n])
		keepsBrackets = keepsBrackets && !slices.ContainsFunc(cells, hasOpenBracket)
		findsNumber = findsNumber || slices.ContainsFunc(cells, IsNumber)
	}
	if evenRows == 0 {
		return nil
	}
	return []int{
		evenRows,
		point(delimiter != Blanks), // names and padding have blanks
		point(keepsBrackets),       // as in the names (0,1) and [a;b]
		point(findsNumber),
		point(delimiter != ','), // it may be a decimal mark
	}
}

func point(earned bool) int {
	if earned {
		return 1
	}
	return 0
}

// hasOpenBracket reports whether a cell opens more brackets than it closes. An interval such as [0,5) is closed.
func hasOpenBracket(cell []byte) bool {
	depth := 0
	for _, c := range cell {
		depth += point(bytes.IndexByte([]byte("([{"), c) >= 0) - point(bytes.IndexByte([]byte(")]}"), c) >= 0)
	}
	return depth > 0
}
