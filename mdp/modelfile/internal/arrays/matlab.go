package arrays

import (
	"slices"

	"dmdpcert/internal/input/matfile"
	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp/modelfile/internal/source"
)

// openMat adds the variables of a MAT-file.
func (r *reader) openMat(file source.File) error {
	variables, err := matfile.Open(r.ctx, file, r.b.Limits())
	if err != nil {
		return file.Errorf("%w", err)
	}
	for _, v := range variables {
		matrix, err := v.Load(r.ctx)
		if err == nil {
			err = r.addMat(file.Name, v.Name, matrix)
		}
		if err != nil {
			return file.Errorf("variable %q: %w", v.Name, err)
		}
	}
	return nil
}

// addMat adds a matrix or, for a structure, each field under a name such as mdp.P.
func (r *reader) addMat(file, name string, matrix *matfile.Matrix) error {
	if matrix.Class != matfile.Struct {
		m, err := matMember(file, name, matrix)
		r.members = append(r.members, m)
		return err
	}
	for _, field := range matrix.Members {
		if err := r.addMat(file, name+"."+field.Name, field); err != nil {
			return err
		}
	}
	return nil
}

// matMember gives no shape to a scalar, which MATLAB calls 1 × 1, nor to what holds no numbers.
func matMember(file, name string, matrix *matfile.Matrix) (m *member, err error) {
	m = &member{name: name, file: file, mat: matrix}
	switch {
	case matrix.Class == matfile.Full:
		m.dense, err = matrix.Numbers()
		if matrix.Len() != 1 {
			m.shape = matrix.Shape
		}
	case matrix.Class == matfile.Sparse:
		m.shape = matrix.Shape
	case holdsActions(matrix):
		m.shape = append([]int{len(matrix.Members)}, matrix.Members[0].Shape...)
		m.byAction = true
		for _, cell := range matrix.Members {
			layer, err := matMember(file, name, cell)
			if err != nil {
				return nil, err
			}
			m.layers = append(m.layers, layer)
		}
	}
	return m, err
}

// holdsActions reports whether a matrix is a row or a column of cells, with square matrices of one size.
func holdsActions(matrix *matfile.Matrix) bool {
	cells := matrix.Members
	if matrix.Class != matfile.Cell || len(cells) == 0 || len(cells) != slices.Max(matrix.Shape) {
		return false
	}
	size := cells[0].Shape[0]
	return !slices.ContainsFunc(cells, func(cell *matfile.Matrix) bool {
		hasNumbers := cell.IsNumeric()
		return !hasNumbers || !slices.Equal(cell.Shape, []int{size, size})
	})
}

// matNonzeros is nonzeros for a sparse matrix of MATLAB, which is stored column by column.
func (r *reader) matNonzeros(m *member, visit func(flat int, v npy.Value) error) error {
	data, err := m.mat.Numbers()
	if err != nil {
		return m.blame(err)
	}
	column := 0
	return m.blame(data.Nonzeros(r.ctx, func(i int, v npy.Value) error {
		for i >= m.mat.Starts[column+1] {
			column++
		}
		return visit(m.mat.Rows[i]*m.shape[1]+column, v)
	}))
}
