package arrays

import (
	"errors"
	"slices"

	"dmdpcert/internal/input/npy"
)

// sparseNonzeros is nonzeros for a matrix of SciPy.
func (r *reader) sparseNonzeros(m *member, visit func(flat int, v npy.Value) error) error {
	data := m.parts["data"]
	if err := r.b.CheckSize(0, data.Len()); err != nil {
		return err
	}
	place, err := r.placer(m)
	if err != nil {
		return m.blame(err)
	}
	return m.blame(data.Nonzeros(r.ctx, func(i int, v npy.Value) error {
		if row, column := place(i); row >= 0 {
			return visit(row*m.shape[len(m.shape)-1]+column, v)
		}
		return nil
	}))
}

// A placer gives the row and the column of an element of the data, or a row of -1 for padding.
// With three axes, the first two count the rows together.
type placer func(i int) (row, column int)

var errSparse = errors.New("the parts of the sparse matrix are missing or do not fit each other: " +
	"save it with scipy.sparse.save_npz")

// sparseFormat returns SciPy's name for the way that the matrix is stored.
func (r *reader) sparseFormat(m *member) (string, error) {
	if m.format != "" {
		return m.format, nil
	}
	if part := m.parts["format"]; part != nil && part.Len() == 1 {
		names, err := part.Strings(r.ctx)
		if err != nil {
			return "", errSparse
		}
		m.format = names[0] // a file of its own can be read only once
		return m.format, nil
	}
	starts := m.parts["indptr"]
	switch {
	case starts == nil:
		return "coo", nil
	case m.shape[0] == m.shape[1]:
		return "", errors.New(`the matrix is square and has no member "format", so it may be stored ` +
			`by rows or by columns: add one that holds "csr" or "csc"`)
	case starts.Len() == m.shape[1]+1:
		return "csc", nil
	}
	return "csr", nil
}

func (r *reader) placer(m *member) (placer, error) {
	data := m.parts["data"]
	rank := len(data.Shape)
	if m.parts["coords"] != nil && rank == 1 {
		return r.byCoordinates(m)
	}
	if len(m.shape) != 2 {
		return nil, errSparse
	}
	format, err := r.sparseFormat(m)
	switch {
	case err != nil:
		return nil, err
	case format == "coo" && rank == 1:
		return r.byRowAndColumn(m)
	case format == "csr" && rank == 1:
		return r.byRows(m, m.shape[0], m.shape[1], 1, 1)
	case format == "bsr" && rank == 3 && data.Shape[1]*data.Shape[2] > 0:
		return r.byRows(m, m.shape[0], m.shape[1], data.Shape[1], data.Shape[2])
	case format == "csc" && rank == 1:
		place, err := r.byRows(m, m.shape[1], m.shape[0], 1, 1)
		return func(i int) (row, column int) {
			column, row = place(i)
			return row, column
		}, err
	case format == "dia" && rank == 2:
		return r.byDiagonals(m)
	}
	return nil, errSparse
}

// byCoordinates reads coords[axis, i] as the place of element i, with any number of axes.
func (r *reader) byCoordinates(m *member) (placer, error) {
	n := m.parts["data"].Len()
	coordinates, err := r.integers(m.parts["coords"], len(m.shape)*n, slices.Max(m.shape))
	if err != nil {
		return nil, err
	}
	for axis, size := range m.shape {
		if n > 0 && slices.Max(coordinates[axis*n:][:n]) >= size {
			return nil, errSparse
		}
	}
	last := len(m.shape) - 1
	return func(i int) (row, column int) {
		for axis, size := range m.shape[:last] {
			row = row*size + coordinates[axis*n+i]
		}
		return row, coordinates[last*n+i]
	}, nil
}

func (r *reader) byRowAndColumn(m *member) (placer, error) {
	n := m.parts["data"].Len()
	rows, err := r.integers(m.parts["row"], n, m.shape[0])
	if err != nil {
		return nil, err
	}
	columns, err := r.integers(m.parts["col"], n, m.shape[1])
	return func(i int) (int, int) { return rows[i], columns[i] }, err
}

// byRows reads compressed rows of blocks, each of height × width elements.
func (r *reader) byRows(m *member, rows, columns, height, width int) (placer, error) {
	if err := r.b.CheckSize(0, rows/height/3); err != nil {
		return nil, err
	}
	starts, column, err := r.compressedIndices(m, rows/height, columns/width)
	row := 0
	moveTo := func(block int) {
		if block < int(starts[row]) || block >= int(starts[row+1]) {
			after, _ := slices.BinarySearch(starts, int32(block+1))
			row = after - 1
		}
	}
	if height*width == 1 { // the usual case, which needs no division
		return func(i int) (int, int) {
			moveTo(i)
			return row, int(column[i])
		}, err
	}
	return func(i int) (int, int) {
		block := i / (height * width)
		within := i % (height * width)
		moveTo(block)
		return row*height + within/width, int(column[block])*width + within%width
	}, err
}

// byDiagonals reads data[k, j] as the element in column j of diagonal k.
func (r *reader) byDiagonals(m *member) (placer, error) {
	shape := m.parts["data"].Shape
	offsets, err := r.wholeNumbers(m.parts["offsets"], shape[0])
	return func(i int) (int, int) {
		column := i % shape[1]
		row := column - offsets[i/shape[1]]
		if column < m.shape[1] && 0 <= row && row < m.shape[0] {
			return row, column
		}
		return -1, 0
	}, err
}
