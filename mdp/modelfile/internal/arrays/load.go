package arrays

import (
	"cmp"
	"slices"
	"strings"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
)

// readPairs reads QuantEcon's s_indices and a_indices, if they are there.
func (r *reader) readPairs(q *member) error {
	vector := func(a *npy.Array) bool { return len(a.Shape) == 1 }
	s, a := r.optional([]string{"s_indices"}, true, vector), r.optional([]string{"a_indices"}, true, vector)
	if s == nil && a == nil {
		return nil
	}
	if s == nil || a == nil || len(q.shape) != 2 {
		return q.errorf("QuantEcon's list of pairs needs s_indices, a_indices and a matrix Q with a row for each pair")
	}
	if r.options.Axes != "" || r.options.RewardAxes != "" {
		return q.errorf("s_indices and a_indices fix the order of the axes: leave out --axes and --reward-axes")
	}
	r.grid, r.order = grid{states: q.shape[1], rows: q.shape[0]}, "lt"
	if err := r.b.CheckSize(r.states, r.rows); err != nil {
		return err
	}
	states, err := r.integers(s.dense, r.rows, r.states)
	if err != nil {
		return s.blame(err)
	}
	actions, err := r.integers(a.dense, r.rows, 1<<53)
	if err != nil {
		return a.blame(err)
	}
	for row := range r.rows {
		r.pairs = append(r.pairs, pair{states[row], actions[row], row})
	}
	return nil
}

// layOut finds the size of the model and the order of the axes.
func (r *reader) layOut(m, rewards *member) (err error) {
	given := r.options.Axes
	if m.layers != nil {
		given = "a" + cmp.Or(strings.ReplaceAll(given, "a", ""), "st")
	}
	switch {
	case r.order == "lt":
	case given != "" && len(given) != 3:
		return m.errorf("--axes needs all three of s, a and t, as in ast")
	case len(m.shape) == 3:
		if r.order, err = cubeOrder(m, given); err == nil {
			r.grid = gridOf(r.order, m.shape)
		}
	case len(m.shape) != 2:
		return m.errorf("the shape is %v, and transitions have two or three axes: check --transitions", m.shape)
	case given == "" && m.dense != nil && m.dense.Integral() && slices.Equal(m.shape, rewards.shape):
		r.grid, r.order = newGrid(m.shape[0], m.shape[1]), "sa" // each element is the successor
	case m.shape[1] == 0 || m.shape[0]%m.shape[1] != 0:
		return m.errorf("the shape %v is not a stack of square matrices: add QuantEcon's s_indices and a_indices", m.shape)
	case m.shape[0] == m.shape[1] && given == "":
		r.grid, r.order = newGrid(m.shape[1], 1), "sat"
	case given != "ast" && given != "sat":
		return m.errorf("the shape %v leaves the order of the rows open: give --axes sat if those of a state are together, or --axes ast if those of an action are", m.shape)
	default:
		r.grid, r.order = newGrid(m.shape[1], m.shape[0]/m.shape[1]), given
	}
	if err == nil && (r.states == 0 || r.rows == 0) {
		return m.errorf("the array is empty: a model needs a state and an action")
	}
	return cmp.Or(err, r.b.CheckSize(r.states, r.rows))
}

func (r *reader) readTransitions(transitions, rewards *member) (err error) {
	if err := r.layOut(transitions, rewards); err != nil {
		return err
	}
	if r.paidBy, err = rewardOrder(rewards, r.grid, r.options.RewardAxes, r.order); err != nil {
		return err
	}
	if r.order == "sa" {
		return r.readSuccessors(transitions)
	}
	err = r.nonzeros(transitions, func(flat int, v npy.Value) error {
		row, t := r.split(r.order, flat)
		r.entries = append(r.entries, entry{int32(row), int32(t), v})
		return r.b.CheckSize(0, len(r.entries))
	})
	if err == nil {
		r.entries = sorted(r.entries, r.rows)
	}
	return err
}

// readSuccessors reads a deterministic model, in which -1 ends the episode.
func (r *reader) readSuccessors(m *member) error {
	successors, err := r.wholeNumbers(m.dense, r.rows)
	for row, t := range successors {
		if t < mdp.Stop || t >= r.states {
			return m.errorf("the successor %d is neither one of the %d states nor -1", t, r.states)
		}
		r.entries = append(r.entries, entry{int32(row), int32(t), npy.Float(1)})
	}
	return m.blame(err)
}

// readRewards keeps the rewards that matter: on a transition, only if it can happen.
func (r *reader) readRewards(m *member) error {
	if !strings.Contains(r.paidBy, "s") && !strings.Contains(r.paidBy, "l") {
		return m.errorf("--reward-axes must include s")
	}
	byTransition, at := strings.Contains(r.paidBy, "t"), 0
	if byTransition && len(r.paidBy) == 2 && r.paidBy != "lt" {
		return m.errorf("--reward-axes with t needs all three of s, a and t")
	}
	err := r.nonzeros(m, func(flat int, v npy.Value) error {
		row, t := r.split(r.paidBy, flat)
		e := entry{int32(row), int32(t), v}
		if byTransition && !r.missing(v) {
			// In the common case the rewards come in the order of the entries.
			if at < len(r.entries) && compare(r.entries[at], e) < 0 {
				at++
			}
			if at == len(r.entries) || compare(r.entries[at], e) < 0 || at > 0 && compare(r.entries[at-1], e) >= 0 {
				at, _ = slices.BinarySearchFunc(r.entries, e, compare)
			}
			if at == len(r.entries) || compare(r.entries[at], e) != 0 {
				return nil
			}
		}
		r.rewards = append(r.rewards, e)
		return r.b.CheckSize(0, len(r.rewards))
	})
	r.rewards = sorted(r.rewards, r.rows)
	return err
}

func compare(d, e entry) int { return cmp.Or(cmp.Compare(d.row, e.row), cmp.Compare(d.t, e.t)) }

// sorted orders entries by row, by counting, and then by successor.
func sorted(entries []entry, rows int) []entry {
	if slices.IsSortedFunc(entries, compare) {
		return entries
	}
	if rows > 4*len(entries) {
		slices.SortFunc(entries, compare)
		return entries
	}
	next := make([]int32, rows+1)
	for _, e := range entries {
		next[e.row+1]++
	}
	for row := range rows {
		next[row+1] += next[row]
	}
	out := make([]entry, len(entries))
	for _, e := range entries {
		out[next[e.row]] = e
		next[e.row]++
	}
	first := int32(0)
	for _, end := range next[:rows] {
		slices.SortFunc(out[first:end], compare)
		first = end
	}
	return out
}
