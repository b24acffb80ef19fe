package parse

import (
	"io"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// readDelimited reads CSV and its relatives, with or without a header.
func (p *parser) readDelimited(text io.Reader) error {
	in, err := table.Open(text, p.Options.Name, p.Limits, p.headerScore)
	if err != nil {
		return err
	}
	t := &content.Table{Header: in.Header, Delimiter: in.Delimiter}
	if rows := dataAbove(in); rows != nil {
		t.Header = nil
		t.Rows = append(rows, content.NewList(in.Header, in.HeaderLine))
	}
	for entries := 0; ; {
		cells, number, err := in.Next()
		if err == io.EOF {
			break
		}
		if err != nil {
			return err
		}
		entries += len(cells)
		if !p.fits(max(len(t.Rows), len(cells)), entries) {
			return p.tooLong(number)
		}
		if err := p.keep(len(cells) + 1); err != nil {
			return err
		}
		row := newRow(cells, number)
		if slices.ContainsFunc(row.Items, isEllipsis) {
			return p.ErrorAt(number, cutShort)
		}
		if !isRule(&row) && (t.Header != nil || !isRemark(row.Items[0].Text)) {
			t.Rows = append(t.Rows, row)
		}
	}
	p.Table = t
	p.FromOne = hasRowNamesOfR(t)
	return nil
}

// dataAbove returns the rows above a doubtful header, if they show that it is a row of data: one with a
// missing number in its first cell, or one of a state called s and an action called a. Otherwise it returns nil.
func dataAbove(in *table.Table) []content.Node {
	isLongWord := func(heading string) bool { return len(heading) > 1 && content.IsWord(heading) }
	if len(in.Header) == 0 || slices.ContainsFunc(in.Header, isLongWord) {
		return nil
	}
	hasLetters := slices.ContainsFunc(in.Header, content.IsWord)
	if !hasLetters && in.Header[0] != "" {
		return nil
	}
	var rows []content.Node
	for above := in.Titles; len(above.Text) > 0; {
		cells, err := above.Next()
		if err != nil {
			return nil
		}
		if row := newRow(cells, above.Line); !table.Empty(cells) && !isRemark(row.Items[0].Text) {
			rows = append(rows, row)
		}
	}
	isData := func(row content.Node) bool {
		if hasLetters {
			return len(row.Items) > 1 && len(row.Items) == len(in.Header) && in.Delimiter != table.Blanks
		}
		return len(row.Items) > 1 && !slices.ContainsFunc(row.Spellings()[1:], content.IsWord)
	}
	if !slices.ContainsFunc(rows, isData) {
		return nil
	}
	return rows
}

// newRow returns cells as atoms, without the empty ones at the end.
func newRow(cells [][]byte, number int) content.Node {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = strings.TrimSpace(string(textin.Plain(cell)))
	}
	return content.NewList(withoutEmptyEnd(texts), number)
}

func withoutEmptyEnd(texts []string) []string {
	for len(texts) > 1 && texts[len(texts)-1] == "" {
		texts = texts[:len(texts)-1]
	}
	return texts
}

func isEllipsis(cell content.Node) bool { return cell.Text == "..." || cell.Text == ".." }

// isRemark reports whether a line is a comment, or the count that ends a planner's solution.
func isRemark(first string) bool {
	return strings.HasPrefix(first, "#") || strings.HasPrefix(first, "iterations")
}

// isRule reports whether a row only underlines the header, as in MATLAB's tables.
func isRule(row *content.Node) bool {
	return row.All(func(cell *content.Node) bool {
		isDash := func(c rune) bool { return c == '_' || c == '-' || c == '=' }
		return len(cell.Text) > 1 && strings.TrimLeftFunc(cell.Text, isDash) == "" || cell.Text == "_"
	})
}

// hasRowNamesOfR reports whether an unnamed first column holds 1 to n in some order.
func hasRowNamesOfR(t *content.Table) bool {
	if len(t.Header) < 2 || t.Header[0] != "" || t.Header[1] == "0" { // only pandas heads a column 0
		return false
	}
	inRange := func(text string) bool {
		n, ok := content.Integer(text)
		return ok && 1 <= n && n <= len(t.Rows)
	}
	return t.All(0, inRange) && t.Distinct(0)
}

// headerScore counts the roles that a row names. A lone letter is more likely an action.
func (p *parser) headerScore(cells []string) int {
	found := map[content.Role]bool{}
	longest := 0
	for _, cell := range cells {
		if r := content.RoleOf(cell); r != "" {
			found[r] = true
			longest = max(longest, len(cell))
		} else if cell == p.Member && cell != "" {
			found["member"] = true
			longest = max(longest, 2)
		}
	}
	hasCapital := slices.Contains(cells, "V") || slices.Contains(cells, "Q")
	isMadeUp := func(cell string) bool { return len(cell) > 2 && content.IsPlaceholder(cell) } // as Var1
	isLone := len(found) == 1 && longest == 1 && !hasCapital
	isProse := len(cells) > 1 && cells[0] == "#" && len(found) < len(cells)-1
	leadsWithIndex := len(cells) > 1 && cells[0] == "" // as pandas heads its index
	switch {
	case slices.ContainsFunc(cells, endsInDelimiter): // the row was cut at another delimiter than its own
		return 0
	case len(found) == 0 && leadsWithIndex && !slices.ContainsFunc(cells, isFraction):
		return 1
	case isLone && !slices.ContainsFunc(cells, isMadeUp), isProse:
		return 0
	}
	return len(found)
}

func isFraction(text string) bool { return strings.Contains(text, ".") && !content.IsWord(text) }

func endsInDelimiter(text string) bool {
	return strings.HasSuffix(text, ",") || strings.HasSuffix(text, ";")
}
