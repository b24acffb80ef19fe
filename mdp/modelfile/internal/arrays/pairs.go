package arrays

import (
	"cmp"
	"slices"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp/modelfile/internal/layout"
)

// A pairList is QuantEcon's list of pairs: a state and an action for each row.
type pairList struct {
	state   []int32
	action  []int
	actions int // 1 + the largest
}

// readPairs reads QuantEcon's s_indices and a_indices, if they are there.
func (r *reader) readPairs() error {
	vector := func(a *npy.Array) bool { return len(a.Shape) == 1 }
	s := r.optional([]string{"s_indices"}, true, vector)
	a := r.optional([]string{"a_indices"}, true, vector)
	q := r.transitions
	switch {
	case s == nil && a == nil:
		return nil
	case s == nil || a == nil || len(q.shape) != 2:
		return q.errorf("QuantEcon's list of pairs needs s_indices, a_indices and a matrix Q with a row for each pair")
	case r.options.Axes != "" || r.options.RewardAxes != "":
		return q.errorf("s_indices and a_indices fix the order of the axes: leave out --axes and --reward-axes")
	}
	r.Reading = layout.Reading{Order: "lt", Grid: layout.Grid{States: q.shape[1], Rows: q.shape[0]}}
	if err := r.b.CheckSize(r.States, r.Rows); err != nil {
		return err
	}
	r.pairs = new(pairList)
	return together(func() (err error) {
		r.pairs.state, err = indices[int32](r.ctx, s.dense, r.Rows, 0, r.States)
		return s.blame(err)
	}, func() (err error) {
		r.pairs.action, err = indices[int](r.ctx, a.dense, r.Rows, 0, mostExact)
		if len(r.pairs.action) > 0 {
			r.pairs.actions = 1 + slices.Max(r.pairs.action)
		}
		return a.blame(err)
	})
}

// compare orders two rows by state and then by action.
func (p *pairList) compare(i, j int32) int {
	if p.state[i] != p.state[j] {
		return cmp.Compare(p.state[i], p.state[j])
	}
	return cmp.Compare(p.action[i], p.action[j])
}

// rise reports whether each of the rows has a later pair than the one before it.
func (p *pairList) rise(rows []int32) bool {
	for k := 1; k < len(rows); k++ {
		if p.compare(rows[k-1], rows[k]) >= 0 {
			return false
		}
	}
	return true
}

func (r *reader) stateOf(row int) int {
	if r.pairs != nil {
		return int(r.pairs.state[row])
	}
	return row / r.Actions
}

func (r *reader) actionOf(row int) int {
	if r.pairs != nil {
		return r.pairs.action[row]
	}
	return row % r.Actions
}

// actionNumbers returns a bound on the number of an action.
func (r *reader) actionNumbers() int {
	if r.pairs != nil {
		return r.pairs.actions
	}
	return r.Actions
}
