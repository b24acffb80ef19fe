package bellman

import (
	"iter"
	"slices"
)

// Sweeps yields the number and the values of each sweep of value iteration from 0, without end.
// With inPlace, a state sees the new values of the states before it. The slice is reused.
func (f *Model) Sweeps(discount float64, minimize, inPlace bool) iter.Seq2[int, []float64] {
	return func(yield func(int, []float64) bool) {
		values := make([]float64, f.Exact.States())
		before := values
		if !inPlace {
			before = slices.Clone(values)
		}
		for n := 1; ; n++ {
			copy(before, values)
			for s := range values {
				values[s] = f.backup(s, before, discount, minimize)
			}
			if !yield(n, values) {
				return
			}
		}
	}
}

// backup returns the best r + γ Σ p(t) v[t] of state s, or 0 if it is terminal.
func (f *Model) backup(s int, v []float64, discount float64, minimize bool) (best float64) {
	first, end := f.Exact.ActionRange(s)
	for a := first; a < end; a++ {
		q := f.reward[a] + discount*f.ahead(a, v)
		if a == first || beats(q, best, minimize) {
			best = q
		}
	}
	return best
}
