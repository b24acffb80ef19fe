package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/rat"
)

// open reads the top of the table, and finds its columns.
func (r *reader) open() (err error) {
	headerScore := score
	if r.options.Columns != "" {
		headerScore = noHeader // learn looks for one, in the first row only
	}
	r.table, err = table.Open(r.file, r.file.Name, r.b.Limits(), headerScore)
	if err != nil {
		return err
	}
	r.layout, err = r.findColumns()
	switch {
	case err != nil:
		return r.at(r.table.HeaderLine, err)
	case r.options.Columns != "" && r.options.Reward != "":
		return r.file.Errorf("--columns already says where the rewards are: leave out --reward")
	case r.options.Outcome != "" && r.layout.column[outcome] < 0:
		return r.file.Errorf("there is no column idoutcome: leave out --outcome")
	case r.list != nil && r.layout.column[reward] >= 0:
		return r.file.Errorf("this table has its own column of rewards, and other tables were given too: " +
			"give it alone, or remove that column")
	}
	return r.checkTitles()
}

func noHeader([]string) int { return 0 }

func (r *reader) findColumns() (*layout, error) {
	if r.options.Columns != "" {
		l, err := fromList(r.options.Columns, "--columns")
		if err == nil && (l.column[state] < 0 || l.column[next] < 0) {
			return nil, errors.New("--columns must include state and next")
		}
		return l, err
	}
	if r.table.Header == nil {
		return nil, errors.New(describeBare(r.table.Sample()))
	}
	required := []role{state, action, next, probability, reward}
	if r.list != nil {
		required = []role{state, next, probability}
	} else if r.options.DropsRewards() {
		required = []role{state, action, next, probability}
	}
	l, err := fromHeader(withRowNames(r.table), r.options)
	if err != nil {
		return nil, err
	}
	return l, l.require(required)
}

// checkTitles refuses data above the header, as sorting the lines of a file leaves it.
func (r *reader) checkTitles() error {
	isNumber := func(cells [][]byte, of role) bool {
		_, err := new(table.Numbers).Parse(r.layout.cell(cells, of), true, 0)
		return err == nil || r.layout.column[of] < 0
	}
	for rows := r.table.Titles; len(rows.Text) > 0; {
		comment := rows.Text[0] == '#'
		cells, err := rows.Next()
		if err != nil {
			break
		}
		if isNumber(cells, probability) && isNumber(cells, reward) && !comment {
			return r.at(rows.Line, fmt.Errorf("this line looks like a transition, and the header is on line %d: "+
				"move the header to the top", r.table.HeaderLine))
		}
	}
	return nil
}

// withRowNames returns the header of a table. R's write.table numbers the rows in a
// column with no heading, which then gets an empty one.
func withRowNames(t *table.Table) []string {
	rows := t.Sample()
	if t.Delimiter == ',' && (len(rows.Text) == 0 || rows.Text[0] != '"') {
		return t.Header // an extra cell may come from a decimal comma
	}
	width := len(t.Header)
	count := 0
	for len(rows.Text) > 0 {
		cells, err := rows.Next()
		if err == nil && table.Empty(cells) {
			continue
		}
		count++
		if err != nil || len(cells) != width+1 {
			return t.Header
		}
		if table.Empty(cells[width:]) || string(cells[0]) != strconv.Itoa(count) {
			return t.Header
		}
	}
	if count == 0 {
		return t.Header
	}
	return append([]string{""}, t.Header...)
}

// learn finds the decimal mark in the first rows, and whether the probabilities are
// percentages. With --columns, it also passes over a header.
func (r *reader) learn() {
	l := r.layout
	mayBeHeader := r.options.Columns != ""
	mayBePercent := l.column[probability] >= 0 && saysPercent(l.names[l.column[probability]])
	for rows := r.table.Sample(); len(rows.Text) > 0; {
		cells, err := rows.Next()
		if err != nil {
			return
		}
		if table.Empty(cells) {
			continue
		}
		if mayBeHeader && l.isHeader(cells) {
			r.firstLine = rows.Line + 1
			r.b.Notice(fmt.Sprintf("line %d was taken as a header", rows.Line))
		}
		mayBeHeader = false
		r.numbers.Learn(l.cell(cells, probability), true)
		r.numbers.Learn(l.cell(cells, reward), false)
		l.percent = l.percent || mayBePercent && isBarePercentage(l.cell(cells, probability))
	}
}

func saysPercent(heading string) bool {
	key := table.Key(heading)
	return strings.ContainsAny(heading, "%％") || strings.Contains(key, "percent") || strings.HasSuffix(key, "pct")
}

func hasPercentSign(cell []byte) bool { return bytes.ContainsAny(cell, "%％") }

// isBarePercentage reports whether a cell is too large to be a probability, and has no
// percent sign. A spreadsheet holds 0.7 where it shows 70%, so a heading is not enough.
func isBarePercentage(cell []byte) bool {
	x, err := new(table.Numbers).Parse(cell, true, 0)
	return err == nil && !hasPercentSign(cell) && x.Cmp(rat.New(101, 100)) > 0
}
