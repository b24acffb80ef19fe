package csvfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/rat"
)

// open reads the top of the table, and finds its columns.
func (r *reader) open() error {
	if err := r.findColumns(); err != nil {
		return err
	}
	r.layout.unpaid = r.options.DropsRewards()
	switch {
	case r.options.Outcome != "" && !r.layout.has(outcome):
		return r.file.Errorf("there is no column idoutcome: leave out --outcome")
	case r.list != nil && r.layout.pays():
		return r.file.Errorf("this table has its own column of rewards, and other tables were given too: " +
			"give it alone, or remove that column")
	}
	return cmp.Or(r.settleTime(), r.layout.checkSheet(r.file, r.table), r.checkTitles())
}

// checkListed returns an error unless --columns lists those of a table of transitions.
func (r *reader) checkListed() error {
	switch {
	case !r.layout.has(state) || !r.layout.has(next):
		return errors.New("--columns must include state and next")
	case r.options.Reward != "":
		return errors.New("--columns already says where the rewards are: leave out --reward")
	}
	return nil
}

func (r *reader) findColumns() (err error) {
	if r.options.Columns != "" {
		return r.openListed(r.options.Columns, "--columns", 0, r.checkListed)
	}
	r.table, err = r.file.OpenTable(r.b.Limits(), score)
	if err != nil {
		return err
	}
	if r.table.Header == nil {
		return cmp.Or(r.file.CheckAllCells(), r.file.Errorf("%s", describeBare(r.table.Sample())))
	}
	if r.table.IsEmpty() {
		return r.file.Errorf(noTransitions)
	}
	r.options.Rates = r.options.Rates || isRateList(r.table.Header)
	return r.readHeader(func() error { return r.layout.require(r.requiredRoles()) })
}

func (r *reader) requiredRoles() []role {
	switch {
	case r.list != nil:
		return []role{state, next, probability}
	case r.options.DropsRewards():
		return []role{state, action, next, probability}
	}
	return []role{state, action, next, probability, reward}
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

// learnNumbers finds the decimal mark in the first rows, and whether the probabilities are percentages.
func (r *reader) learnNumbers() {
	l := r.layout
	r.learn(!l.rates, l.column[probability])
	r.learn(false, l.column[reward], l.column[rewardRate], l.column[duration])
	r.learn(false, l.others...)
	if l.has(probability) && !l.rates && saysPercent(l.names[l.column[probability]]) {
		l.percent = slices.ContainsFunc(slices.Collect(r.sample(l.column[probability])), isBarePercentage)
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
