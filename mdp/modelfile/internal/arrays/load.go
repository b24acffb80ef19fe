package arrays

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
)

// loadTransitions loads the probabilities that are not 0.
func (r *reader) loadTransitions() (err error) {
	switch m := r.transitions; {
	case r.Order == bySuccessors:
		r.entries, err = r.loadSuccessors()
	case r.isCompressedRows(m):
		r.entries, err = r.loadCompressedRows(m)
	default:
		r.entries, err = r.collect(m, r.Order, func(int, int, npy.Value) bool { return true })
	}
	return err
}

// collect loads the elements of any member that are not 0, and that are wanted.
func (r *reader) collect(m *member, order string, wanted func(row, t int, v npy.Value) bool) (*rowTable, error) {
	// Where the successor varies fastest, a whole line of the array has one row.
	byLines := strings.HasSuffix(order, "t")
	var line span
	var row int
	var c collector
	most := r.b.Limits().Transitions
	err := r.nonzeros(m, func(flat int, v npy.Value) error {
		t := flat - line.first
		if flat < line.first || flat >= line.end {
			row, t = r.Split(order, flat)
			if byLines {
				line = span{flat - t, flat - t + r.States}
			}
		}
		if wanted(row, t, v) {
			c.add(row, t, v)
		}
		if c.len() > most {
			return r.b.CheckSize(0, c.len())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return c.finish(r.Rows), nil
}

// isCompressedRows reports whether m is a matrix of SciPy that is already stored as a rowTable is.
func (r *reader) isCompressedRows(m *member) bool {
	inOrder := r.Order == "lt" || r.Order == "sat"
	if m.parts == nil || m.parts["coords"] != nil || len(m.parts["data"].Shape) != 1 {
		return false
	}
	if !inOrder || !slices.Equal(m.shape, []int{r.Rows, r.States}) {
		return false
	}
	format, err := r.sparseFormat(m)
	return err == nil && format == "csr"
}

// loadCompressedRows takes the three arrays of the matrix as they are, on two cores.
func (r *reader) loadCompressedRows(m *member) (*rowTable, error) {
	data := m.parts["data"]
	if err := r.b.CheckSize(0, data.Len()); err != nil {
		return nil, err
	}
	t := new(rowTable)
	var hasZero bool
	err := together(func() (err error) {
		t.starts, t.next, err = r.compressedIndices(m, r.Rows, r.States)
		return err
	}, func() (err error) {
		t.values, err = data.Load(r.ctx)
		hasZero = t.values.HasZero()
		return err
	})
	if err != nil || !hasZero {
		return t, m.blame(err)
	}
	var c collector
	for row := range r.Rows {
		own := t.entries(row)
		for i := own.first; i < own.end; i++ {
			if v := t.values.At(i); !v.IsZero() {
				c.add(row, int(t.next[i]), v)
			}
		}
	}
	return c.finish(r.Rows), nil
}

// together runs two steps at once. If both fail, it returns the error of the first.
func together(first, second func() error) error {
	var done sync.WaitGroup
	var errSecond error
	done.Go(func() { errSecond = second() })
	errFirst := first()
	done.Wait()
	return cmp.Or(errFirst, errSecond)
}

// loadSuccessors loads a deterministic model, in which -1 ends the episode.
func (r *reader) loadSuccessors() (*rowTable, error) {
	m := r.transitions
	successors, err := r.wholeNumbers(m.dense, r.Rows)
	if err != nil {
		return nil, m.blame(err)
	}
	table := &rowTable{next: make([]int32, r.Rows)}
	table.values.Grow(r.Rows)
	for row, t := range successors {
		if t < mdp.Stop || t >= r.States {
			return nil, m.errorf("the successor %d is neither one of the %d states nor -1", t, r.States)
		}
		table.next[row] = int32(t)
		table.values.Append(npy.Float(1))
	}
	return table, nil
}

// paidByTransition reports whether the rewards are on transitions, and not on rows or states.
func (r *reader) paidByTransition() bool { return strings.Contains(r.rewardOrder, "t") }

// loadRewards keeps the rewards that matter: on a transition, only if it can happen.
func (r *reader) loadRewards() (err error) {
	m := r.rewards
	isDenseByRow := m.dense != nil && m.dense.Len() == r.Rows
	inOrder := r.rewardOrder == "l" || r.rewardOrder == "sa"
	switch {
	case m.absent:
		r.paid = new(collector).finish(r.Rows)
		return nil
	case inOrder && isDenseByRow && r.Rows <= 16*r.entries.values.Len():
		r.paid = new(rowTable) // with one entry for each row, 0 or not
		r.paid.values, err = m.dense.Load(r.ctx)
		return m.blame(err)
	case !r.paidByTransition():
		r.paid, err = r.collect(m, r.rewardOrder, func(int, int, npy.Value) bool { return true })
		return err
	}
	r.entries.sortBySuccessor()
	transitions := cursor{rowTable: r.entries}
	r.paid, err = r.collect(m, r.rewardOrder, func(row, t int, v npy.Value) bool {
		return r.forbids(v) || transitions.leadingTo(transitions.find(row), int32(t)).len() > 0
	})
	if err == nil {
		r.paid.sortBySuccessor()
	}
	return err
}
