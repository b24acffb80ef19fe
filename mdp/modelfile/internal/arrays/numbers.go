package arrays

import (
	"errors"
	"math"

	"dmdpcert/internal/input/matfile"
	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/rat"
)

// An element travels as an npy.Value, and only its member knows the number that it
// stands for. In a NumPy array it is that number. A number from a text may have any
// length, so there it is a handle: the place of its cell.

func handle(cell int) npy.Value { return npy.Float(float64(cell)) }

func (m *member) cell(v npy.Value) *matrix.Cell { return &m.written.Cells[int(v.Float64())] }

// nonzeros calls visit on the elements that are not 0, by their place in C order.
// A sparse matrix may repeat a place, and then its elements add up.
func (r *reader) nonzeros(m *member, visit func(flat int, v npy.Value) error) error {
	switch {
	case m.dense != nil:
		return m.blame(m.dense.Nonzeros(r.ctx, visit))
	case m.parts != nil:
		return r.sparseNonzeros(m, visit)
	case m.mat != nil && m.mat.Class == matfile.Sparse:
		return r.matNonzeros(m, visit)
	case m.written != nil:
		for i := range m.written.Cells {
			c := &m.written.Cells[i]
			if c.IsZero() {
				continue
			}
			if err := visit(m.written.Flat(c), handle(i)); err != nil {
				return err
			}
		}
		return r.ctx.Err()
	}
	for a, layer := range m.layers {
		first := a * m.shape[1] * m.shape[2]
		err := r.nonzeros(layer, func(flat int, v npy.Value) error { return visit(first+flat, v) })
		if err != nil {
			return err
		}
	}
	return nil
}

// approximate returns about the number that v stands for. It is infinite or NaN only if that is.
func (m *member) approximate(v npy.Value) float64 {
	if m.written == nil {
		return v.Float64()
	}
	c := m.cell(v)
	if c.Kind != matrix.Finite {
		return c.Float64()
	}
	return max(-math.MaxFloat64, min(c.Float64(), math.MaxFloat64))
}

// exact returns the number that v stands for.
func (m *member) exact(v npy.Value, converter *npy.Converter) (rat.Num, error) {
	if m.written != nil {
		return m.exactWritten(m.cell(v))
	}
	return converter.Num(v)
}

func (m *member) exactWritten(c *matrix.Cell) (rat.Num, error) {
	switch {
	case c.Kind == matrix.Finite:
		return c.Value, nil
	case m.matched != nil:
		return rat.Num{}, m.matched.NotFinite(c)
	}
	return rat.Num{}, errors.New("a probability is not a finite number")
}
