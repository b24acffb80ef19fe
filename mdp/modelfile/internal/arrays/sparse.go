package arrays

import (
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/input/npy"
)

// nonzeros calls visit on the elements that are not 0, by their place in C order.
// A sparse matrix may repeat a place, and then its elements add up.
func (r *reader) nonzeros(m *member, visit func(flat int, v npy.Value) error) error {
	if m.dense != nil {
		return m.blame(m.dense.Nonzeros(r.ctx, visit))
	}
	for a, layer := range m.layers {
		err := r.nonzeros(layer, func(flat int, v npy.Value) error { return visit(a*m.shape[1]*m.shape[2]+flat, v) })
		if err != nil || a == len(m.layers)-1 {
			return err
		}
	}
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
			return visit(row*m.shape[1]+column, v)
		}
		return nil
	}))
}

// A placer gives the row and the column of an element of the data, or a row of -1 for padding.
type placer func(i int) (row, column int)

var errSparse = errors.New("the parts of the sparse matrix are missing or do not fit each other: save it with scipy.sparse.save_npz")

func (r *reader) placer(m *member) (placer, error) {
	format := "coo"
	if part := m.parts["format"]; part != nil && part.Len() == 1 {
		names, err := part.Strings(r.ctx)
		if err != nil {
			return nil, errSparse
		}
		format = names[0]
	} else if starts := m.parts["indptr"]; starts != nil {
		if format = "csr"; m.shape[0] == m.shape[1] {
			return nil, errors.New(`the matrix is square and has no member "format", so it may be stored by rows or by columns: add one that holds "csr" or "csc"`)
		} else if starts.Len() == m.shape[1]+1 {
			format = "csc"
		}
	}
	data := m.parts["data"]
	switch rank := len(data.Shape); {
	case format == "coo" && rank == 1:
		return r.byCoordinates(m)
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

func (r *reader) byCoordinates(m *member) (placer, error) {
	n := m.parts["data"].Len()
	if m.parts["coords"] != nil {
		both, err := r.integers(m.parts["coords"], 2*n, max(m.shape[0], m.shape[1]))
		if err == nil && n > 0 && (slices.Max(both[:n]) >= m.shape[0] || slices.Max(both[n:]) >= m.shape[1]) {
			err = errSparse
		}
		return func(i int) (int, int) { return both[i], both[n+i] }, err
	}
	rows, err := r.integers(m.parts["row"], n, m.shape[0])
	if err != nil {
		return nil, err
	}
	columns, err := r.integers(m.parts["col"], n, m.shape[1])
	return func(i int) (int, int) { return rows[i], columns[i] }, err
}

// byRows reads compressed rows of blocks, each of height × width elements.
func (r *reader) byRows(m *member, rows, columns, height, width int) (placer, error) {
	blocks := m.parts["data"].Shape[0]
	starts, err := r.integers(m.parts["indptr"], rows/height+1, blocks+1)
	if err != nil {
		return nil, err
	}
	if starts[0] != 0 || starts[len(starts)-1] != blocks || !slices.IsSorted(starts) {
		return nil, errSparse
	}
	indices, err := r.integers(m.parts["indices"], blocks, columns/width)
	row := 0
	return func(i int) (int, int) {
		block, within := i/(height*width), i%(height*width)
		if block < starts[row] || block >= starts[row+1] {
			after, _ := slices.BinarySearch(starts, block+1)
			row = after - 1
		}
		return row*height + within/width, indices[block]*width + within%width
	}, err
}

// byDiagonals reads data[k, j] as the element in column j of diagonal k.
func (r *reader) byDiagonals(m *member) (placer, error) {
	shape := m.parts["data"].Shape
	offsets, err := r.wholeNumbers(m.parts["offsets"], shape[0])
	return func(i int) (int, int) {
		column := i % shape[1]
		if row := column - offsets[i/shape[1]]; column < m.shape[1] && 0 <= row && row < m.shape[0] {
			return row, column
		}
		return -1, 0
	}, err
}

// wholeNumbers reads an array that must have so many whole numbers.
func (r *reader) wholeNumbers(a *npy.Array, count int) ([]int, error) {
	if a == nil {
		return nil, errSparse
	}
	if a.Len() != count {
		return nil, fmt.Errorf("it has %d indices where %d are needed", a.Len(), count)
	}
	if err := r.b.CheckSize(0, count/2); err != nil {
		return nil, err
	}
	values, err := a.Values(r.ctx)
	numbers := make([]int, len(values))
	for i, v := range values {
		var ok bool
		if numbers[i], ok = v.Int(); !ok {
			return nil, fmt.Errorf("the index %v is not a whole number", v.Float64())
		}
	}
	return numbers, err
}

// integers is wholeNumbers for indices from 0 to below bound.
func (r *reader) integers(a *npy.Array, count, bound int) ([]int, error) {
	numbers, err := r.wholeNumbers(a, count)
	if i := slices.IndexFunc(numbers, func(n int) bool { return n < 0 || n >= bound }); err == nil && i >= 0 {
		return nil, fmt.Errorf("the index %d is not from 0 to %d: indices count from 0", numbers[i], bound-1)
	}
	return numbers, err
}
