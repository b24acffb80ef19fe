package advisor

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/solve/internal/sparse"
)

// A sweeper makes Gauss-Seidel sweeps of value iteration. In a good order, one
// sweep carries an improvement along a whole path, where Howard's step moves it by
// one state.
type sweeper struct {
	boost        []float64 // by action: 1 / (1 - the weight of its loop)
	predecessors graph.Graph
	copied       []float64 // the values, for the second half of a sweep
}

// splitTransitions is the size from which a sweep pays for two cores.
const splitTransitions = 1 << 16

// The directions of a sweep.
const (
	forward  = 1
	backward = -1
)

// sweepWhileFast sweeps the states by their numbers, for as long as that gains a bit a sweep.
func (w *sweeper) sweepWhileFast(ctx context.Context, it *policyIteration) (converged bool) {
	const graceBits = 3 // that it may fall behind
	order := make([]int32, it.States())
	for s := range order {
		order[s] = int32(s)
	}
	largest := 0.0
	for sweeps := 0; ctx.Err() == nil; sweeps++ {
		change := w.sweep(it, order, forward)
		largest = max(largest, change)
		if !(change <= math.Ldexp(largest, graceBits-sweeps)) {
			break
		}
		if change <= it.target(sparse.MaxAbs(it.v)) {
			return true
		}
	}
	return false
}

// relax sweeps in the order of the last evaluation, for about as much work as that took.
func (w *sweeper) relax(ctx context.Context, it *policyIteration, work, target float64) {
	// An improvement may need to go against the present policy, so a few sweeps do too.
	const backwardEvery = 8
	sweepWork := float64(len(it.Next) + 2*len(it.Reward))
	sweeps := max(2, int(work/sweepWork))
	for i := 0; i < sweeps && ctx.Err() == nil; i++ {
		direction := forward
		if i%backwardEvery == 1 {
			direction = backward
		}
		var change float64
		if i < 2 || len(it.Next) < splitTransitions {
			change = w.sweep(it, it.order, direction)
		} else {
			change = w.sweepInHalves(ctx, it, direction)
		}
		if change <= target/2 {
			return
		}
	}
}

// sweepInHalves sweeps the two halves of the order at once. Each sees the other's old
// values, so the result is the same on any number of cores.
func (w *sweeper) sweepInHalves(ctx context.Context, it *policyIteration, direction int) float64 {
	w.copied = append(w.copied[:0], it.v...)
	middle := len(it.order) / 2
	halves := [2][]int32{it.order[:middle], it.order[middle:]}
	values := [2][]float64{it.v, w.copied}
	var changes [2]float64
	_ = par.For(ctx, 2, 1, func(half, _ int) error { // the caller looks at ctx
		changes[half] = w.update(it.Problem, values[half], halves[half], direction)
		return nil
	})
	for _, s := range halves[1] {
		it.v[s] = w.copied[s]
	}
	return max(changes[0], changes[1])
}

// sweep updates the states of order, forward or backward, and returns the largest change.
func (w *sweeper) sweep(it *policyIteration, order []int32, direction int) float64 {
	if w.boost == nil {
		w.boost = loopBoosts(it.Problem)
	}
	return w.update(it.Problem, it.v, order, direction)
}

func (w *sweeper) update(p *Problem, v []float64, order []int32, direction int) (largest float64) {
	next := p.Next
	weight := p.Weight[:len(next)]
	start := max(0, -direction*(len(order)-1)) // the last place, if backward
	for k := start; k >= 0 && k < len(order); k += direction {
		s := order[k]
		first, end := p.FirstAction[s], p.FirstAction[s+1]
		own := v[s]
		step := 0.0 // max over a of boost × advantage
		e := int(p.FirstNext[first])
		for a := first; a < end; a++ {
			// This is Problem.advantage, which is too long to be inlined.
			sum := p.Reward[a] - p.Leak[a]*own
			for last := int(p.FirstNext[a+1]); e < last; e++ {
				sum += weight[e] * (v[next[e]] - own)
			}
			sum *= w.boost[a]
			if a == first {
				step = sum
			} else {
				step = max(step, sum)
			}
		}
		v[s] = sparse.Flush(own + step)
		if size := math.Abs(step); size > largest {
			largest = size
		}
	}
	return largest
}

// loopBoosts returns 1 / (1 - the weight of its loop) for each action. The divisor is
// summed from the leak and the other weights, so that nothing cancels.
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
	order := make([]int32, 0, len(it.v))
	seen := make([]bool, len(it.v))
	best := floats.MaxIdx(it.v)
	for k := range seen {
		s := (best + k) % len(seen)
		if seen[s] {
			continue
		}
		seen[s] = true
		from := len(order)
		order = append(order, int32(s))
		order = w.spread(it, order, from, seen)
	}
	return order
}

// spread appends the unseen states that can reach those of order[from:], breadth first.
func (w *sweeper) spread(it *policyIteration, order []int32, from int, seen []bool) []int32 {
	if w.predecessors.Start == nil {
		w.predecessors = it.graph().Reverse()
	}
	for k := from; k < len(order); k++ {
		for _, s := range w.predecessors.Out(order[k]) {
			if !seen[s] {
				seen[s] = true
				order = append(order, s)
			}
		}
	}
	return order
}
