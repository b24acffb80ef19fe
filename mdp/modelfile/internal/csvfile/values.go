package csvfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// valueKeys are the usual headings of terminal values, as [table.Key] spells them.
var valueKeys = strings.Fields(`value values v terminal terminalvalue terminalvalues terminalreward terminalcost
	finalvalue salvage salvagevalue reward cost`)

func isValueHeading(heading string) bool {
	heading, _, _ = strings.Cut(heading, "(") // a unit
	return slices.Contains(valueKeys, table.Key(heading))
}

// valueScore finds the header of a table of values: a row of words, of which some are usual there.
func valueScore(cells []string) (points int) {
	if slices.Equal(cells, []string{"", "0"}) { // as pandas heads a series with no name
		return 1
	}
	for _, cell := range cells {
		switch {
		case cell != "" && isNumeric([]byte(cell)):
			return 0
		case roleOf(cell) == state || isValueHeading(cell):
			points++
		}
	}
	return points
}

// HasValues reports whether a text begins as a table of states and their values does.
func HasValues(head []byte) bool {
	t, err := table.Open(strings.NewReader(string(head)), "", mdp.Limits{}, valueScore)
	isValue := func(heading string) bool { return isValueHeading(heading) && table.Key(heading) != "terminal" }
	return err == nil && slices.ContainsFunc(t.Header, isValue)
}

// A valueReader reads terminal values: a column of them, with or without one of states, or a single row.
type valueReader struct {
	input
	values       *source.Terminal
	state, value int // their columns; state may be -1
	width        int
}

// ReadTerminal reads a table of states and their terminal values, or a bare list of the values.
func ReadTerminal(b *mdp.Builder, file source.File, options source.Options) (_ *source.Terminal, err error) {
	r := &valueReader{input: newInput(b, file, options)}
	r.table, err = file.OpenTable(b.Limits(), valueScore)
	if err != nil {
		return nil, err
	}
	if err := r.findColumns(); err != nil {
		return nil, r.at(r.table.HeaderLine, err)
	}
	if err := file.CheckCells(func(_, column int) bool { return column == r.state || column == r.value }); err != nil {
		return nil, err
	}
	r.learn(false, r.value)
	for {
		cells, line, err := r.table.Next()
		if err == io.EOF {
			break
		}
		if err != nil {
			return nil, err
		}
		if err := r.readRow(cells, line); err != nil {
			return nil, r.at(line, err)
		}
	}
	if line, err := r.numbers.Check(r.table.Delimiter); err != nil {
		return nil, r.at(line, err)
	}
	return r.values, nil
}

func (r *valueReader) findColumns() error {
	if r.table.Header == nil {
		return r.findBareColumns()
	}
	header := withRowNames(r.table)
	r.width = len(header)
	r.state = findRole(header, state)
	var usual, others []int
	for i, heading := range header {
		switch {
		case i == r.state:
		case isValueHeading(heading):
			usual = append(usual, i)
		case !slices.Contains(indexKeys, table.Key(heading)):
			others = append(others, i)
		}
	}
	if usual == nil {
		usual = others
	}
	if len(usual) != 1 || r.state < 0 && len(header) > 2 {
		return fmt.Errorf("the columns %s do not tell the states and their terminal values: "+
			"call them state and value", phrase.List(header))
	}
	r.value = usual[0]
	if r.state < 0 && len(header) == 2 {
		r.state = 1 - r.value
	}
	r.values = source.NewTerminal(r.file.Name, header[r.value])
	return nil
}

// findBareColumns goes by the first rows: they have a value, or a state and a value, or all values.
func (r *valueReader) findBareColumns() error {
	r.values = source.NewTerminal(r.file.Name, "")
	var first [][]byte
	count := 0
	for rows := r.table.Sample(); len(rows.Text) > 0 && count < 2; {
		cells, err := rows.Next()
		if err != nil || table.Empty(cells) || isComment(cells) {
			continue
		}
		if count == 0 {
			first = slices.Clone(cells)
		}
		count++
	}
	for len(first) > 0 && blank(first[len(first)-1]) {
		first = first[:len(first)-1]
	}
	r.width = len(first)
	r.value = r.width - 1
	r.state = r.width - 2
	switch {
	case count == 0:
		return errors.New("there are no terminal values: give a line with each state and its value")
	case count == 1 && isNumeric(first[0]):
		r.state = -1
		r.value = 0
	case r.width > 2:
		return errors.New("terminal values are one column, or two with the states: add the header state,value")
	}
	return nil
}

func isComment(cells [][]byte) bool {
	return len(cells[0]) > 0 && cells[0][0] == '#' && !isNumeric(cells[len(cells)-1])
}

func (r *valueReader) readRow(cells [][]byte, line int) error {
	switch {
	case isComment(cells):
		return nil
	case len(cells) > r.width && !table.Empty(cells[r.width:]):
		return fmt.Errorf("the line has %d cells and the table %s: put quotes around a name or a "+
			"decimal comma that holds the delimiter", len(cells), phrase.Count(r.width, "column"))
	case r.state < 0:
		return r.addAll(cells[:min(len(cells), r.width)], line)
	case r.state >= len(cells) || blank(cells[r.state]):
		return errBlank(state)
	}
	name := string(table.Name(cells[r.state]))
	if r.value >= len(cells) || blank(cells[r.value]) {
		return fmt.Errorf("state %q has no terminal value: write one, also if it is 0", name)
	}
	r.values.States = append(r.values.States, name)
	return r.addAll(cells[r.value:r.value+1], line)
}

func (r *valueReader) addAll(cells [][]byte, line int) error {
	for _, cell := range cells {
		if matrix.Special(cell) != matrix.Finite {
			return fmt.Errorf("the terminal value %s is not a finite number: write one", cell)
		}
		x, err := r.numbers.Parse(cell, false, line)
		if err != nil {
			return fmt.Errorf("the terminal value: %w; if this line is a header, write state,value", err)
		}
		r.values.Values = append(r.values.Values, x)
		r.values.Lines = append(r.values.Lines, line)
	}
	return r.b.CheckSize(len(r.values.Values), 0)
}
