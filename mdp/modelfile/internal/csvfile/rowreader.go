package csvfile

import (
	"cmp"
	"fmt"
	"io"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/matrix"
)

// A rowReader reads a table one row at a time.
type rowReader struct {
	input
	above [probability]string // the last name in each column of names
	stage int32               // of the row at hand, as options.Stages numbers it
}

// each calls read on every row that is no comment.
func (r *rowReader) each(read func(cells [][]byte, line int) error) error {
	r.wildcards = wildcards{file: r.file.Name, layout: r.layout}
	r.noteStages()
	for count := 1; ; count++ {
		cells, line, err := r.table.Next()
		if err == io.EOF {
			break
		}
		if err != nil {
			return err
		}
		if len(cells) < r.layout.needed && len(cells[0]) > 0 && cells[0][0] == '#' {
			continue
		}
		if err := cmp.Or(r.layout.checkWidth(cells), r.wildcards.see(cells, line), r.readStage(cells)); err != nil {
			return r.at(line, err)
		}
		if err := read(cells, line); err != nil {
			return r.at(line, err)
		}
		if err := r.b.CheckSize(0, count); err != nil {
			return err
		}
	}
	if line, err := r.numbers.Check(r.table.Delimiter); err != nil {
		return r.at(line, err)
	}
	if len(r.layout.unused) > 0 {
		r.b.Notice(fmt.Sprintf("columns of %s that were not read: %s", r.file.Name, phrase.List(r.layout.unused)))
	}
	return nil
}

// readNames sets r.above to the names of a row. Empty cells at its left are filled
// from above, but the last name must be there.
func (r *rowReader) readNames(cells [][]byte, keys []role) error {
	for _, key := range keys {
		name := table.Name(r.layout.cell(cells, key))
		if len(name) > 0 {
			r.above[key] = string(name)
			continue
		}
		last := true
		for _, other := range keys {
			left := r.layout.column[other] < r.layout.column[key]
			if left && !blank(r.layout.cell(cells, other)) {
				return errBlank(key)
			}
			last = last && r.layout.column[other] <= r.layout.column[key]
		}
		if last || r.above[key] == "" {
			return errBlank(key)
		}
	}
	return nil
}

// keepOnlyState is readNames for a row without an action.
func (r *rowReader) keepOnlyState(cells [][]byte) {
	r.above = [probability]string{state: string(table.Name(r.layout.cell(cells, state)))}
}

// reward reads the reward of a row, which may be empty or infinite.
func (r *rowReader) reward(cells [][]byte, line int) (x matrix.Number, err error) {
	cell := r.layout.cell(cells, reward)
	x.Kind = matrix.Special(cell)
	if blank(cell) {
		x.Kind = matrix.Missing
	}
	if x.Kind != matrix.Finite {
		return x, nil
	}
	x.Value, err = r.numbers.Parse(cell, false, line)
	if err != nil {
		return x, fmt.Errorf("column %q: %w", reward, err)
	}
	return x, nil
}
