package arrays

import (
	"cmp"
	"slices"
	"strings"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
)

// loadTransitions loads the probabilities, sorted by row and successor.
func (r *reader) loadTransitions() error {
	if r.Order == bySuccessors {
		return r.loadSuccessors()
	}
	err := r.nonzeros(r.transitions, func(flat int, v npy.Value) error {
		row, t := r.Split(r.Order, flat)
		r.entries = append(r.entries, entry{int32(row), int32(t), v})
		return r.b.CheckSize(0, len(r.entries))
	})
	if err == nil {
		r.entries = sorted(r.entries, r.Rows)
	}
	return err
}

// loadSuccessors loads a deterministic model, in which -1 ends the episode.
func (r *reader) loadSuccessors() error {
	m := r.transitions
	successors, err := r.wholeNumbers(m.dense, r.Rows)
	for row, t := range successors {
		if t < mdp.Stop || t >= r.States {
			return m.errorf("the successor %d is neither one of the %d states nor -1", t, r.States)
		}
		r.entries = append(r.entries, entry{int32(row), int32(t), npy.Float(1)})
	}
	return m.blame(err)
}

// loadRewards keeps the rewards that matter: on a transition, only if it can happen.
func (r *reader) loadRewards() error {
	if r.rewards.absent {
		return nil
	}
	byTransition := strings.Contains(r.rewardOrder, "t")
	transitions := cursor{entries: r.entries}
	err := r.nonzeros(r.rewards, func(flat int, v npy.Value) error {
		row, t := r.Split(r.rewardOrder, flat)
		e := entry{int32(row), int32(t), v}
		if byTransition && !r.forbids(v) && !transitions.has(e) {
			return nil
		}
		r.paid = append(r.paid, e)
		return r.b.CheckSize(0, len(r.paid))
	})
	r.paid = sorted(r.paid, r.Rows)
	return err
}

// A cursor searches sorted entries, in constant time if it is asked in their order.
type cursor struct {
	entries []entry
	at      int // the first entry that is not before the last one asked for
}

func (c *cursor) has(e entry) bool {
	if c.at < len(c.entries) && compare(c.entries[c.at], e) < 0 {
		c.at++
	}
	tooEarly := c.at < len(c.entries) && compare(c.entries[c.at], e) < 0
	tooLate := c.at > 0 && compare(c.entries[c.at-1], e) >= 0
	if tooEarly || tooLate {
		c.at, _ = slices.BinarySearchFunc(c.entries, e, compare)
	}
	return c.at < len(c.entries) && compare(c.entries[c.at], e) == 0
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
