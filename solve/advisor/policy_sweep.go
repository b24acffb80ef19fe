package advisor

import (
	"context"
	"math"

	"dmdpcert/internal/sparse"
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
	for k := max(0, -direction*(len(order)-1)); k >= 0 && k < len(order); k += direction {
		s := int(order[k])
		first, end := int(it.FirstAction[s]), int(it.FirstAction[s+1])
		step := 0.0
		for a := first; a < end; a++ {
			if next := it.advantage(s, a, it.v) * w.boost[a]; a == first || next > step {
				step = next
			}
		}
		it.v[s] = sparse.Flush(it.v[s] + step)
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
	if w.predecessors.Start == nil {
		start := make([]int32, len(it.FirstAction))
		for s, a := range it.FirstAction {
			start[s] = it.FirstNext[a]
		}
		w.predecessors = sparse.Graph{Start: start, To: it.Next}.Reverse()
	}
	seen := it.changed // improve sets it anew
	for s, changed := range seen {
		if changed {
			order = append(order, int32(s))
		}
	}
	for k := 0; k < len(order); k++ {
		for _, s := range w.predecessors.Out(order[k]) {
			if !seen[s] {
				seen[s], order = true, append(order, s)
			}
		}
	}
	return order
}
