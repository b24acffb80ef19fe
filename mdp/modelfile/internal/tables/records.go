package tables

import (
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/matrix"
)

// records turns objects such as {"state": 0, "action": 1, …} into the lines of a CSV text.
type records struct {
	headings matrix.Names
	rows     [][]string
}

// mostHeadings keeps objects that each have their own keys from making a huge table.
const mostHeadings = 64

func (t *records) read(in *pylit.Reader) error {
	return t.readFields(in, nil, func(_, _ string) {})
}

// readFields adds a line that begins with the cells of row. It shows each field to see.
func (t *records) readFields(in *pylit.Reader, row []string, see func(key, value string)) error {
	keyed := in.Peek() == pylit.Dict
	err := in.Each(func(key string) error {
		column := len(row)
		if keyed {
			column = int(t.headings.Add(key))
		}
		isRepeated := column < len(row) && row[column] != ""
		if in.Peek() == pylit.Dict || column >= mostHeadings || isRepeated {
			return in.Errorf("expected one transition or reward in each object, as in " +
				`{"state": 0, "action": 0, "next": 1, "probability": 0.5, "reward": 2}`)
		}
		value, err := in.Name()
		see(key, value)
		row = append(row, make([]string, max(0, column+1-len(row)))...)
		if value != "null" && value != "None" {
			row[column] = quote(value)
		}
		return err
	})
	t.rows = append(t.rows, row)
	return err
}

// withoutState returns the first object that lacks the state which others have, or -1.
// As a line of a table, it would take the state of the one above.
func (t *records) withoutState() int {
	column := slices.IndexFunc(t.headings.List, func(key string) bool { return csvfile.Role(key) == "state" })
	if column < 0 {
		return -1
	}
	return slices.IndexFunc(t.rows, func(row []string) bool { return column >= len(row) || row[column] == "" })
}

func quote(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err == nil {
		return cell
	}
	return `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
}

func (t *records) text() []byte {
	var text []byte
	appendLine := func(cells []string) {
		text = append(text, strings.Join(cells, ",")...)
		text = append(text, strings.Repeat(",", max(0, len(t.headings.List)-max(1, len(cells))))...)
		text = append(text, '\n')
	}
	var header []string
	for _, heading := range t.headings.List {
		header = append(header, quote(heading))
	}
	if header != nil {
		appendLine(header)
	}
	for _, row := range t.rows {
		appendLine(row)
	}
	return text
}
