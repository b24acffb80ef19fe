package csvfile

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A rowReader reads a table one row at a time.
type rowReader struct {
	b         *mdp.Builder
	file      source.File
	table     *table.Table
	layout    *layout
	numbers   table.Numbers
	above     [probability]string // the last name in each column of names
	wildcards wildcards
}

func newRowReader(b *mdp.Builder, file source.File, options source.Options) *rowReader {
	numbers := table.Numbers{Limits: b.Limits().Numbers, Mark: options.DecimalMark(), Money: true}
	return &rowReader{b: b, file: file, numbers: numbers}
}

func (r *rowReader) at(line int, err error) error {
	return &mdp.InputError{File: r.file.Name, Line: line, Err: err}
}

// learn finds the decimal mark in some columns of the first rows.
func (r *rowReader) learn(small bool, columns ...int) {
	for rows := r.table.Sample(); len(rows.Text) > 0; {
		cells, err := rows.Next()
		if err != nil {
			return
		}
		for _, i := range columns {
			if 0 <= i && i < len(cells) {
				r.numbers.Learn(cells[i], small)
			}
		}
	}
}

// each calls read on every row that is no comment.
func (r *rowReader) each(read func(cells [][]byte, line int) error) error {
	r.wildcards = wildcards{file: r.file.Name, layout: r.layout}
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
		if err := cmp.Or(r.layout.checkWidth(cells), r.wildcards.see(cells, line)); err != nil {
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
	x.Value, err = r.layout.subtractCost(x.Value, cells, &r.numbers, line)
	return x, err
}

// A keyedArray collects rewards by the names in some columns.
type keyedArray struct {
	matrix.Array
	keys  []role
	names [matrix.MostAxes]matrix.Names
}

func newKeyedArray(file source.File, l *layout) *keyedArray {
	a := &keyedArray{Array: matrix.Array{File: file.Name, Keyed: true, Costs: l.minimize}}
	for key := range probability {
		if l.column[key] >= 0 {
			a.keys = append(a.keys, key)
			a.Order += string("sat"[key])
		}
	}
	return a
}

// add adds the reward of the row whose names r has just read.
func (a *keyedArray) add(r *rowReader, cells [][]byte, line int) error {
	x, err := r.reward(cells, line)
	c := matrix.Cell{Number: x, Line: int32(line)}
	for axis, key := range a.keys {
		c.At[axis] = a.names[axis].Add(r.above[key])
	}
	a.Cells = append(a.Cells, c)
	return err
}

func (a *keyedArray) finish() *matrix.Array {
	for axis := range a.keys {
		a.Labels[axis] = a.names[axis].List
		a.Shape = append(a.Shape, len(a.Labels[axis]))
	}
	return &a.Array
}

// ReadRewards reads a table with a column of rewards, and columns for whichever of the state, the
// action and the successor they depend on. usual is the delimiter of the table of transitions, or 0.
func ReadRewards(b *mdp.Builder, file source.File, options source.Options, usual byte) (*matrix.Array, error) {
	r := newRowReader(b, file, options)
	if err := r.openRewards(options, usual); err != nil {
		return nil, err
	}
	if err := r.layout.checkSheet(file, r.table); err != nil {
		return nil, err
	}
	r.learn(false, r.layout.column[reward], r.layout.minus)
	a := newKeyedArray(file, r.layout)
	err := r.each(func(cells [][]byte, line int) error {
		if r.layout.lacksAction(cells) && r.layout.earnsNothing(cells) { // as for a terminal state
			r.keepOnlyState(cells)
			return nil
		}
		if err := r.readNames(cells, a.keys); err != nil {
			return err
		}
		return a.add(r, cells, line)
	})
	if err == nil && len(a.Cells) == 0 {
		return nil, file.Errorf("the table has no rewards: add one line for each below the header")
	}
	return a.finish(), err
}

func (r *rowReader) openRewards(options source.Options, usual byte) (err error) {
	if options.RewardColumns != "" {
		r.layout, err = fromList(options.RewardColumns, "--reward-columns")
		if err == nil {
			err = r.layout.checkForRewards()
		}
		if err != nil {
			return r.file.Errorf("%w", err)
		}
		r.table, err = r.layout.openListed(r.b, r.file, usual)
		return err
	}
	r.table, err = r.file.OpenTable(r.b.Limits(), score)
	if err != nil {
		return err
	}
	r.layout, err = fromHeader(withRowNames(r.table), options)
	if err == nil {
		err = r.layout.checkForRewards()
	}
	if err != nil {
		return r.at(r.table.HeaderLine, err)
	}
	return nil
}

// checkForRewards returns an error unless these are the columns of a table of rewards.
func (l *layout) checkForRewards() error {
	switch {
	case !l.has(reward) && len(l.unused) > 0:
		return l.require([]role{reward})
	case !l.has(reward) || !slices.ContainsFunc([]role{state, action, next}, l.has):
		return errors.New("a table of rewards needs a column reward or cost, and one of state, action and next")
	case l.has(probability) || l.hasExtras():
		return errors.New("a table of rewards has only the columns state, action, next and reward: " +
			"move the others to the table of transitions")
	}
	return nil
}
