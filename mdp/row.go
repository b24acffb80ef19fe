package mdp

import (
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A rowTreater turns a row as it is written into the row of a model: sorted, summed,
// treated by the rule, with repeated successors added up and zeros dropped.
//
// All that it needs to know of the successors is their pattern, so the result holds
// for every row with the same probabilities and the same pattern.
type rowTreater struct {
	rule    rowRule
	pattern []step          // of the row sorted last
	row     compact.Treated // the row treated last

	keys  []int64 // scratch
	cells []compact.Cell
	spare compact.List
}

// A step says how a successor in a sorted row relates to the one before it.
type step uint8

const (
	toNewState step = iota
	toSame          // the same state again, or Stop again
	toStop
)

// A treatment is what was found out about a row.
type treatment struct {
	miss rat.Num // the sum as written, minus 1
	done remedy

	// The places in the written row of the successors that remain; nil if all do.
	remaining []int32
	// The probabilities after snapping, by place in the written row; nil unless it was snapped.
	simple *compact.List
}

// sort puts the transitions in order of successor, with Stop first, and sets the pattern.
func (r *rowTreater) sort(w *compact.Written) {
	if !slices.IsSorted(w.Next) {
		r.keys = r.keys[:0]
		for k, t := range w.Next {
			r.keys = append(r.keys, int64(t)<<32|int64(k))
		}
		slices.Sort(r.keys)
		for k, key := range r.keys {
			w.Next[k] = int32(key >> 32)
		}
		r.permute(w.Probabilities.Cells)
		r.permute(w.Paid.Cells)
		r.permute(w.Durations.Cells)
	}
	r.pattern = slices.Grow(r.pattern[:0], len(w.Next))[:len(w.Next)]
	previous := int32(Stop)
	for k, t := range w.Next {
		r.pattern[k] = toNewState
		if t == previous {
			r.pattern[k] = toSame
		}
		previous = t
	}
	if len(w.Next) > 0 && w.Next[0] == Stop {
		r.pattern[0] = toStop
	}
}

// permute moves cells as the sorting of r.keys moved their places.
func (r *rowTreater) permute(cells []compact.Cell) {
	r.cells = append(r.cells[:0], cells...)
	for k := range cells {
		cells[k] = r.cells[uint32(r.keys[k])]
	}
}

// treat sets r.row from the probabilities, none negative, of the row sorted last.
func (r *rowTreater) treat(written *compact.List) (treatment, error) {
	p := &r.row.Probabilities
	p.Reset()
	p.AppendList(written)
	p.Align()
	t := treatment{miss: p.Miss()}
	done, err := r.rule.remedyFor(p, t.miss)
	if err != nil {
		return t, err
	}
	t.done = done
	t.simple = r.rule.fractions.snap(written)
	if t.simple != nil {
		t.done = snapped
		p.Reset()
		p.AppendList(t.simple)
		p.Align()
	}

	r.row.Rescaled = t.done.divides()
	r.row.Miss = rat.Num{}
	if t.done == kept || t.done.divides() {
		r.row.Miss = t.miss
	}
	r.row.Stops = false
	hasStopOrRepeat := slices.ContainsFunc(r.pattern, func(s step) bool { return s != toNewState })
	if hasStopOrRepeat || t.done == stopped || slices.ContainsFunc(p.Cells, compact.Cell.Zero) {
		r.merge(&t)
	}
	return t, nil
}

// merge adds up the probabilities of r.row that have one successor, and drops zeros.
func (r *rowTreater) merge(t *treatment) {
	r.spare, r.row.Probabilities = r.row.Probabilities, r.spare
	from, to := &r.spare, &r.row.Probabilities
	to.Reset()

	var stop rat.Num
	first := 0
	if len(r.pattern) > 0 && r.pattern[0] == toStop {
		stop, first = r.sumOfRun(from, 0)
	}
	if t.done == stopped {
		stop = stop.Sub(t.miss)
	}
	if stop.Sign() != 0 {
		r.row.Stops = true
		to.Append(stop)
	}

	t.remaining = make([]int32, 0, from.Len()-first)
	for first < from.Len() {
		p, end := r.sumOfRun(from, first)
		if p.Sign() != 0 {
			to.Append(p)
			t.remaining = append(t.remaining, int32(first))
		}
		first = end
	}
	to.Align()
}

// sumOfRun adds up the probabilities from p[first] on that have one successor.
func (r *rowTreater) sumOfRun(p *compact.List, first int) (sum rat.Num, end int) {
	end = first + 1
	for end < p.Len() && r.pattern[end] == toSame {
		end++
	}
	if end == first+1 {
		return p.At(first), end
	}
	run := p.Slice(first, end)
	return run.Sum(), end
}

// successors returns those of a sorted row that remain. It overwrites next.
func (t *treatment) successors(next []int32) []int32 {
	if t.remaining == nil {
		return next
	}
	for k, place := range t.remaining {
		next[k] = next[place]
	}
	return next[:len(t.remaining)]
}

// reward returns the action's own reward plus Σ p × r over its transitions, with p as
// treated. If weighted is set, the result is still to be multiplied by the row's sum.
func (t *treatment) reward(w *compact.Written) (reward rat.Num, weighted bool) {
	if w.Paid.Len() == 0 {
		return w.Reward, false
	}
	if w.Paid.Uniform() && w.Reward.Sign() == 0 && t.done != stopped {
		// Σ p × r = r × Σ p, and Σ p is 1 unless the row was kept.
		r := w.Paid.At(0)
		return r, t.done == kept && r.Sign() != 0
	}
	paid := t.expect(w, &w.Paid)
	if w.Reward.Sign() == 0 {
		return paid, false
	}
	return paid.Add(w.Reward), false
}

// expect returns Σ p × x over the transitions of w, with p as treated.
func (t *treatment) expect(w *compact.Written, x *compact.List) rat.Num {
	switch {
	case t.done == snapped:
		return compact.Dot(t.simple, x)
	case t.done.divides():
		return compact.Share(compact.Dot(&w.Probabilities, x), t.miss.Add(one))
	}
	return compact.Dot(&w.Probabilities, x)
}
