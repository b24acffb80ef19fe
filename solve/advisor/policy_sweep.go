package advisor

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/solve/internal/sparse"
)

// A sweeper makes Gauss-Seidel sweeps of value iteration. In a good order, one
// sweep carries an improvement along a whole path, where Howard's step moves it by
// one state.
type sweeper struct {
	boost        []float64 // by action: 1 / (1 - the weight of its loop)
	predecessors sparse.Graph
}

// relax sweeps in the order of the last evaluation, for about as much work as that took.
func (w *sweeper) relax(ctx context.Context, it *policyIteration, work, target float64) {
	sweeps := max(2, int(work/float64(len(it.Next)+2*len(it.Reward))))
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		direction := 1
		if i%8 == 1 { // an improvement may need to go against the present policy
			direction = -1
		}
		if w.sweep(it, it.order, direction) <= target/2 {
			return
		}
	}
}

// sweep updates the states in order, or in reverse for direction -1, and returns the largest change.
func (w *sweeper) sweep(it *policyIteration, order []int32, direction int) (largest float64) {
	if w.boost == nil {
		w.boost = loopBoosts(it.Problem)
	}
	v, next, weight := it.v, it.Next, it.Weight[:len(it.Next)]
	for k := max(0, -direction*(len(order)-1)); k >= 0 && k < len(order); k += direction {
		s := order[k]
		first, end := it.FirstAction[s], it.FirstAction[s+1]
		own, step, e := v[s], 0.0, int(it.FirstNext[first])
		for a := first; a < end; a++ {
			sum := it.Reward[a] - it.Leak[a]*own // Problem.advantage, which is too long to be inlined
			for last := int(it.FirstNext[a+1]); e < last; e++ {
				sum += weight[e] * (v[next[e]] - own)
			}
			if sum *= w.boost[a]; a == first {
				step = sum
			} else {
				step = max(step, sum)
			}
		}
		v[s] = sparse.Flush(own + step)
		if step = math.Abs(step); step > largest {
			largest = step
		}
	}
	return largest
}

func loopBoosts(p *Problem) []float64 {
	boost := make([]float64, len(p.Reward))
	for s := range int32(p.States()) {
		for a := p.FirstAction[s]; a < p.FirstAction[s+1]; a++ {
			away := p.Leak[a]
			for e := p.FirstNext[a]; e < p.FirstNext[a+1]; e++ {
				if p.Next[e] != s {
					away += p.Weight[e]
				}
			}
			boost[a] = 1 / away
		}
	}
	return boost
}

// upstream returns the states that can reach one whose action just changed, nearest first.
func (w *sweeper) upstream(it *policyIteration) (order []int32) {
	for s, changed := range it.changed {
		if changed {
			order = append(order, int32(s))
		}
	}
	return w.spread(it, order, 0, it.changed) // improve sets it anew
}

// wavefront returns all states, in order of their distance to one of the highest value.
func (w *sweeper) wavefront(it *policyIteration) []int32 {
	order, seen := make([]int32, 0, len(it.v)), make([]bool, len(it.v))
	best := floats.MaxIdx(it.v)
	for k := range seen {
		if s := (best + k) % len(seen); !seen[s] {
			seen[s] = true
			order = w.spread(it, append(order, int32(s)), len(order), seen)
		}
	}
	return order
}

// spread appends the unseen states that can reach those of order[from:], breadth first.
func (w *sweeper) spread(it *policyIteration, order []int32, from int, seen []bool) []int32 {
	if w.predecessors.Start == nil {
		start := make([]int32, len(it.FirstAction))
		for s, a := range it.FirstAction {
			start[s] = it.FirstNext[a]
		}
		w.predecessors = sparse.Graph{Start: start, To: it.Next}.Reverse()
	}
	for k := from; k < len(order); k++ {
		for _, s := range w.predecessors.Out(order[k]) {
			if !seen[s] {
				seen[s], order = true, append(order, s)
			}
		}
	}
	return order
}
