package csvfile

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/rat"
)

// This file reads the top of a table whose columns the user has listed, with --columns or --reward-columns.

// fromList reads the columns from an option. stage is the word of --stage, or "".
func fromList(list, flag, stage string) (*layout, error) {
	names := strings.Split(list, ",")
	meaning := make([]role, len(names))
	for i, name := range names {
		meaning[i] = anyRoleOf(name)
		if stage != "" && (name == stage || name == "stage") {
			meaning[i] = staging
		}
		if meaning[i] == ignored && table.Key(name) != "" {
			return nil, fmt.Errorf("%s has %q: use state, action, next, probability, reward, cost, idoutcome, "+
				"terminated, discount, rate, reward_rate, cost_rate, duration, the word of --stage, "+
				"or - to skip a column",
				flag, name)
		}
	}
	l, err := newLayout(names, meaning)
	if err == nil {
		l.flag = flag
	}
	return l, err
}

// ListsRewards reports whether the option --columns has a column of rewards or costs.
func ListsRewards(columns string) bool {
	pays := func(name string) bool { return slices.Contains(moneyRoles, anyRoleOf(name)) }
	return slices.ContainsFunc(strings.Split(columns, ","), pays)
}

func noHeader([]string) int { return 0 }

// openListed opens a table whose columns a flag lists, and passes over its titles and header if it has any.
// The columns must pass a check. usual is the delimiter of the model's other table, or 0.
func (r *input) openListed(list, flag string, usual byte, check func() error) (err error) {
	r.layout, err = fromList(list, flag, r.options.Question.Stage)
	if err == nil {
		r.layout.rates = r.layout.rates || r.options.Rates
		err = check()
	}
	if err != nil {
		return r.file.Errorf("%w", err)
	}
	r.table, err = r.file.OpenTable(r.b.Limits(), noHeader)
	if err != nil {
		return err
	}
	if r.table.Guessed {
		if err := r.layout.fitDelimiter(r.table, usual); err != nil {
			return r.file.Errorf("%w", err)
		}
	}
	if line, what := r.layout.findTop(r.table.Sample()); line > 0 {
		r.table.SkipHeader(line)
		r.b.Notice(fmt.Sprintf("line %d of %s was taken as a %s", line, r.file.Name, what))
	}
	return nil
}

// fitDelimiter gives t the delimiter that cuts the most rows into these columns.
func (l *layout) fitDelimiter(t *table.Table, usual byte) error {
	var best []byte
	most := 1
	for _, delimiter := range table.Delimiters {
		rows := t.Sample()
		rows.Delimiter = delimiter
		switch count := l.countFitting(rows); {
		case count > most:
			best, most = []byte{delimiter}, count
		case count == most && (delimiter != table.Blanks || best == nil): // blanks include tabs and padding
			best = append(best, delimiter)
		}
	}
	switch {
	case len(best) == 1:
		t.Delimiter = best[0]
	case slices.Contains(best, usual):
		t.Delimiter = usual
	case len(best) > 1:
		return fmt.Errorf("both %q and %q cut the lines into the columns %s: give the one that is meant, "+
			"as in --delimiter comma or --delimiter semicolon", best[0], best[1], strings.Join(l.names, ","))
	}
	return nil
}

func (l *layout) countFitting(rows table.Splitter) (count int) {
	for row := 0; row < table.TopRows && len(rows.Text) > 0; row++ {
		cells, err := rows.Next()
		if err == nil && l.fits(cells) {
			count++
		}
	}
	return count
}

// fits reports whether a row has these columns, with a probability and a reward where they belong.
func (l *layout) fits(cells [][]byte) bool {
	if l.checkWidth(cells) != nil || table.Empty(cells) {
		return false
	}
	if l.has(reward) && !isNumeric(l.cell(cells, reward)) {
		return false
	}
	if !l.has(probability) {
		return true
	}
	p, ok := smallNumber(l.cell(cells, probability))
	return ok && (l.rates || p.Cmp(rat.Int(1)) <= 0)
}

// smallNumber reads a cell alone, as a number that is not in the thousands.
func smallNumber(cell []byte) (x rat.Num, ok bool) {
	numbers := table.Numbers{Limits: table.ProbeLimits, Money: true}
	x, err := numbers.Parse(cell, true, 0)
	return x, err == nil
}

// isNumeric reports whether a cell holds a number, NaN or an infinity.
func isNumeric(cell []byte) bool {
	return table.IsNumber(cell) || matrix.Special(cell) != matrix.Finite
}

// findTop returns the last line above the data, or 0, and whether it is a "header" or a "title".
func (l *layout) findTop(rows table.Splitter) (line int, what string) {
	areTitles := true // the rows so far, even if no header follows
	for row := 0; row < table.TopRows && len(rows.Text) > 0; row++ {
		cells, err := rows.NextTitle()
		if err == nil && table.Empty(cells) {
			continue
		}
		isFull := l.checkWidth(cells) == nil && !table.Empty(cells[l.needed-1:])
		switch {
		case isFull && l.isHeader(cells):
			return rows.Line, "header"
		case isFull || l.hasNumbers(cells):
			return line, "title"
		}
		isLone := len(cells) > 0 && table.Empty(cells[1:])
		areTitles = areTitles && isLone && l.needed > 2 // in two columns, it may be a name that lacks its number
		if areTitles {
			line = rows.Line
		}
	}
	return 0, ""
}

func (l *layout) hasNumbers(cells [][]byte) bool {
	return isNumeric(l.cell(cells, probability)) || isNumeric(l.cell(cells, reward))
}

// isHeader reports whether a row has words where numbers belong, or names its columns.
func (l *layout) isHeader(cells [][]byte) bool {
	if numbers := slices.Concat(l.cell(cells, probability), l.cell(cells, reward)); len(numbers) > 0 {
		isWord := !bytes.ContainsAny(numbers, "0123456789") && bytes.ContainsFunc(numbers, unicode.IsLetter)
		return isWord && !l.hasNumbers(cells) && !slices.ContainsFunc(cells, table.IsErrorValue)
	}
	successor := string(l.cell(cells, next))
	return roleOf(string(l.cell(cells, state))) == state && roleOf(successor) == next && len(successor) > 2
}
