package csvfile

import (
	"iter"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// An input is a table that is being read, whatever its kind.
type input struct {
	b         *mdp.Builder
	file      source.File
	options   source.Options
	table     *table.Table
	layout    *layout
	numbers   table.Numbers
	wildcards wildcards
}

func newInput(b *mdp.Builder, file source.File, options source.Options) input {
	numbers := table.Numbers{Limits: b.Limits().Numbers, Mark: options.DecimalMark(), Money: true}
	return input{b: b, file: file, options: options, numbers: numbers}
}

func (r *input) at(line int, err error) error {
	return &mdp.InputError{File: r.file.Name, Line: line, Err: err}
}

// readHeader finds the columns by the header of the open table. They must pass a check.
func (r *input) readHeader(check func() error) (err error) {
	r.layout, err = fromHeader(withRowNames(r.table), r.options)
	if err == nil {
		err = check()
	}
	if err != nil {
		return r.at(r.table.HeaderLine, err)
	}
	return nil
}

// sample gives the cells in some columns of the first rows. A column may be -1, for none.
func (r *input) sample(columns ...int) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for rows := r.table.Sample(); len(rows.Text) > 0; {
			cells, err := rows.Next()
			if err != nil {
				return
			}
			for _, i := range columns {
				if 0 <= i && i < len(cells) && !yield(cells[i]) {
					return
				}
			}
		}
	}
}

// learn finds the decimal mark in some columns. small says that their numbers cannot be in the thousands.
func (r *input) learn(small bool, columns ...int) {
	for cell := range r.sample(columns...) {
		r.numbers.Learn(cell, small)
	}
}
