package induction

import (
	"context"
	"math"
	"slices"
	"sync"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A question about a few states needs no policy, no tie and no small value elsewhere. So one word for each value
// serves, on one scale and with one radius, and a stage takes about a nanosecond for each transition.

// cellBits bounds the values before a stage, and the rewards, in units of 2^-point. So no q is above 2^61.
const cellBits = 60

// Optima returns the optimal values of some states at stage 0, each within the radius. The states must be in
// increasing order. It returns nil if the model changes with the stage.
func Optima(ctx context.Context, p *mdp.Problem, states []int, o Options) (values *rat.Vector, radius rat.Num, err error) {
	if p.Staged() {
		return nil, radius, nil
	}
	r, err := newRun(p, o)
	if err != nil {
		return nil, radius, err
	}
	w, err := newWords(ctx, r)
	if err != nil {
		return nil, radius, err
	}
	if err := w.induce(ctx, w.cone(states[len(states)-1]+1, p.Horizon())); err != nil {
		return nil, radius, err
	}
	values = rat.NewVector(len(states))
	for i, s := range states {
		values.Set(i, r.signed(w.number(w.later[s])))
	}
	return values, w.number(w.radius), nil
}

// cone returns, for each stage from 0, how many of the first states matter to so many at stage 0.
// The last count holds for all later stages. A model that was explored from its start needs far from all at first.
func (w *words) cone(count, stages int) []int {
	counts := []int{count}
	for seen := 0; seen < count && len(counts) <= stages; {
		next := w.next[w.firstNext[seen]:w.firstNext[count]]
		seen = count
		if len(next) > 0 {
			count = max(count, int(slices.Max(next))+1)
		}
		counts = append(counts, count)
	}
	return counts
}

// induce leaves the values of stage 0 in later.
func (w *words) induce(ctx context.Context, cone []int) error {
	for t := w.problem.Horizon() - 1; t >= 0; t-- {
		count := cone[min(t, len(cone)-1)]
		largest, err := w.step(ctx, count)
		if err != nil {
			return err
		}
		w.now, w.later = w.later, w.now
		w.radius += w.stepError
		if slices.Equal(w.now[:count], w.later[:count]) { // and so at every earlier stage
			w.radius += int64(t) * w.stepError
			return nil
		}
		if largest >= 1<<cellBits {
			w.coarsen()
		}
		if w.Progress != nil && t%(1+1<<24/len(w.now)) == 0 {
			w.Progress(t, Precision{})
		}
	}
	return nil
}

// step sets the first so many values of a stage, and returns the size of the largest.
func (w *words) step(ctx context.Context, count int) (largest int64, err error) {
	var merging sync.Mutex
	err = par.For(ctx, count, par.Grain(count, count+w.firstNext[count]), func(lo, hi int) error {
		own := w.stepStates(lo, hi)
		merging.Lock()
		defer merging.Unlock()
		largest = max(largest, own)
		return nil
	})
	return largest, err
}

func (w *words) stepStates(lo, hi int) (largest int64) {
	next, later := w.next[w.firstNext[lo]:], w.later
	for s := lo; s < hi; s++ {
		best := int64(math.MinInt64)
		for _, place := range w.rowOf[w.firstAction[s]:w.firstAction[s+1]] {
			row := &w.rows[place]
			if row.isCertain {
				best = max(best, row.reward+later[next[0]])
			} else {
				best = max(best, row.reward+enclose.Dot(row.weights, next, later))
			}
			next = next[len(row.weights):]
		}
		w.now[s] = best
		largest = max(largest, best, -best)
	}
	return largest
}

// coarsen makes the unit four times as large. Rounding down twice is rounding down once.
func (w *words) coarsen() {
	const bits = 2
	w.point -= bits
	w.radius = w.radius>>bits + 2
	for s := range w.later {
		w.later[s] >>= bits
	}
	for i := range w.rows {
		w.rows[i].reward >>= bits
	}
}
