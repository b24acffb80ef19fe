package parse

import (
	"bytes"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
)

// pandas and R print a data frame alike: a header that is indented over the labels
// of the rows, and further blocks of columns if the page is too narrow.

var (
	seriesFooter = lazy(`^(?:Name: (.*?), )?(?:Length: \d+, )?dtype: \w+$`)
	wideGap      = lazy(`\s{2,}`)
)

// isFrame reports whether the header has a heading less than the rows have cells, or
// is followed by the name of the index. R's write.table quotes it instead of indenting.
func isFrame(text []byte) bool {
	lines := strings.SplitN(strings.TrimLeft(string(text[:min(len(text), opening)]), "\n"), "\n", 4)
	if len(lines) < 2 || strings.TrimSpace(lines[0]) == "" || strings.TrimSpace(lines[1]) == "" {
		return false
	}
	if len(split(lines[0], ",;\t|")) > 1 || lines[1][0] == ' ' {
		return false
	}
	headings := len(words(strings.TrimSuffix(lines[0], `\`)))
	if len(lines) > 2 && namesIndex(lines[1], lines[2]) {
		return len(strings.TrimSuffix(lines[0], `\`)) <= len(lines[1]) // pandas pads it to the width of the frame
	}
	return (lines[0][0] == ' ' || lines[0][0] == '"') && len(words(lines[1])) > headings
}

// namesIndex reports whether a line has only the names of the index, and so fewer cells than the next.
func namesIndex(text, next string) bool {
	names := words(text)
	return len(names) < len(words(next)) && !slices.ContainsFunc(names, func(name string) bool {
		return !content.IsName(name)
	})
}

func (p *parser) readFrame(lines []line) (err error) {
	p.Form = "printed table"
	p.Table, err = p.frame(lines)
	p.FromOne = err == nil && hasRowNamesOfR(p.Table)
	return err
}

// frame joins the blocks of a printed frame. All have the same number of lines.
func (p *parser) frame(lines []line) (*content.Table, error) {
	height := frameHeight(lines)
	var whole *content.Table
	for block := range slices.Chunk(lines, height) {
		t, labels, err := p.frameBlock(block)
		if err != nil {
			return nil, err
		}
		if whole == nil {
			whole = t
			continue
		}
		if len(t.Rows) != len(whole.Rows) {
			return nil, p.ErrorAt(block[0].number, "this block of columns has fewer rows than the first")
		}
		whole.Header = append(whole.Header, t.Header[labels:]...)
		for i, row := range t.Rows {
			whole.Rows[i].Items = append(whole.Rows[i].Items, row.Items[labels:]...)
		}
	}
	return whole, nil
}

// frameHeight returns the number of lines up to the next header, which is followed
// by the same label as the first header is.
func frameHeight(lines []line) int {
	label := func(l line) string { return strings.Fields(l.text + " .")[0] }
	for i := 2; i+1 < len(lines); i++ {
		afterBreak := lines[i].isIndented() || lines[i].number > lines[i-1].number+1
		if afterBreak && !lines[i+1].isIndented() && label(lines[i+1]) == label(lines[1]) {
			return i
		}
	}
	return len(lines)
}

// frameBlock reads a header and its rows. It also returns how many columns label the rows.
func (p *parser) frameBlock(lines []line) (t *content.Table, labels int, err error) {
	if len(lines) < 2 {
		return nil, 0, p.ErrorAt(lines[0].number, "the table has a header and no rows")
	}
	headings := words(strings.TrimSuffix(lines[0].text, `\`))
	index, body := cutIndex(lines[1:])
	if index != nil && !lines[0].isIndented() && len(headings) > 0 { // the first word names the columns as a whole
		headings = headings[1:]
	}
	misfit := p.ErrorAt(lines[0].number, "the headings do not match the columns: save the table as CSV")
	t, err = p.labelledTable(index, headings, body, misfit)
	if err != nil {
		return nil, 0, err
	}
	return t, len(t.Header) - len(headings), nil
}

// cutIndex takes off a first line that has only the names of the index. They are nil if there is none.
func cutIndex(lines []line) (index []string, rest []line) {
	if len(lines) > 1 && namesIndex(lines[0].text, lines[1].text) {
		return words(lines[0].text), lines[1:]
	}
	return nil, lines
}

// labelledTable reads rows that each have labels, and then a cell for each heading. Otherwise it returns misfit.
func (p *parser) labelledTable(index, headings []string, body []line, misfit error) (*content.Table, error) {
	rows, err := p.labelledRows(body)
	if err != nil {
		return nil, err
	}
	labels := len(rows[0].Items) - len(headings)
	if labels < 1 || index != nil && len(index) != labels {
		return nil, misfit
	}
	if index == nil {
		index = make([]string, labels)
	}
	return &content.Table{Header: append(index, headings...), Rows: rows, Delimiter: table.Blanks}, nil
}

// labelledRows cuts lines into the same number of cells: at any blank or, if names
// have blanks in them, at two or more.
func (p *parser) labelledRows(lines []line) ([]content.Node, error) {
	atWideGaps := func(text string) []string { return wideGap().Split(strings.TrimSpace(text), -1) }
	rows, uneven := evenRows(lines, words)
	wideRows, wideUneven := evenRows(lines, atWideGaps)
	hasWideGaps := wideUneven == nil && len(wideRows[0].Items) > 1
	switch {
	case hasWideGaps && (uneven != nil || joinsLabels(wideRows, rows)):
		return wideRows, nil
	case uneven != nil:
		return nil, p.ErrorAt(uneven.number, "the row %s has another number of cells than the first: "+
			"save the table as CSV", textin.Quote(uneven.text))
	}
	return rows, nil
}

// joinsLabels reports whether the wide rows differ from the others only in that their
// label is one cell, as with "state 1". pandas sets two blanks after a label.
func joinsLabels(wide, narrow []content.Node) bool {
	label := wide[0].Items[0].Text
	last := len(narrow[0].Items) - len(wide[0].Items)
	if last <= 0 || len(words(label)) != last+1 {
		return false
	}
	endsInEntry := strings.ContainsAny(narrow[0].Items[last].Text, `.-"`)
	return content.IsName(narrow[0].Items[0].Text) && !endsInEntry && !strings.Contains(label, `"`)
}

// evenRows cuts each line into cells, or returns the first line that has a different
// number. An indented line takes the labels that it lacks from the row above.
func evenRows(lines []line, cut func(string) []string) ([]content.Node, *line) {
	var rows []content.Node
	var above []string
	for i, l := range lines {
		cells := cut(l.text)
		if lacking := len(above) - len(cells); lacking > 0 && l.isIndented() {
			cells = slices.Concat(above[:lacking], cells)
		}
		if i > 0 && len(cells) != len(above) {
			return nil, &lines[i]
		}
		rows = append(rows, content.NewList(cells, l.number))
		above = cells
	}
	return rows, nil
}

// isSeries reports whether the last line is the one that pandas prints under a Series.
func isSeries(text []byte) bool {
	text = bytes.TrimSpace(text)
	return seriesFooter().Match(text[bytes.LastIndexByte(text, '\n')+1:])
}

func (p *parser) readSeries(lines []line) (err error) {
	footer := seriesFooter().FindStringSubmatch(strings.TrimSpace(lines[len(lines)-1].text))
	lines = lines[:len(lines)-1]
	if footer == nil || len(lines) == 0 {
		return p.Errorf(nil, "the Series has no entries, or text follows it")
	}
	name := footer[1]
	if content.RoleOf(name) == "" && name != p.Member || name == "" {
		name = "0" // as pandas heads a Series that has no name
	}
	p.Form = "printed Series"
	index, body := cutIndex(lines)
	misfit := p.ErrorAt(body[0].number, "expected a label and an entry on each line: save the Series as CSV")
	p.Table, err = p.labelledTable(index, []string{name}, body, misfit)
	return err
}
