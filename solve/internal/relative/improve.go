package relative

import (
	"context"
	"math"

	"dmdpcert/internal/trusted/par"
)

// improve switches each state to its best action, if that gains more than noise.
// It sets advantage and changed, and returns the number of changes.
func (it *iteration) improve(ctx context.Context, noise float64) (changes int) {
	n := it.States()
	_ = par.For(ctx, n, par.Grain(n, n+len(it.Next)), func(lo, hi int) error { // the caller looks at ctx
		for s := lo; s < hi; s++ {
			own := it.Policy[s]
			best, advantage := it.best(s, it.FirstAction[s], it.FirstAction[s+1])
			if best != own && own >= 0 {
				if _, kept := it.best(s, own, own+1); kept >= advantage-noise {
					best, advantage = own, kept
				}
			}
			it.changed[s] = best != own
			it.Policy[s] = best
			it.advantage[s] = advantage
		}
		return nil
	})
	for _, changed := range it.changed {
		if changed {
			changes++
		}
	}
	return changes
}

// best returns the action of the largest advantage among some of state s, or -1 if there are none.
// An advantage is summed from differences, which stay small when the biases are huge.
func (it *iteration) best(s int, first, end int32) (action int32, largest float64) {
	if first == end {
		return -1, 0
	}
	h, next := it.Bias, it.Next
	weight := it.Weight[:len(next)]
	rewards := it.Reward[first:end]
	times, leaks := it.Time[first:][:len(rewards)], it.Leak[first:][:len(rewards)]
	ends := it.FirstNext[first+1:][:len(rewards)]
	own := h[s]
	gain := it.Gain[it.Level[s]] + it.Rate*own
	action, largest = first, math.Inf(-1)
	e := int(it.FirstNext[first])
	for k, reward := range rewards {
		sum := reward - times[k]*gain - leaks[k]*own
		for last := int(ends[k]); e < last; e++ {
			sum += weight[e] * (h[next[e]] - own)
		}
		if sum > largest {
			action, largest = first+int32(k), sum
		}
	}
	return action, largest
}

// relax makes Gauss-Seidel sweeps of value iteration, for about as much work as the evaluation of iteration count took.
// In a good order, one sweep carries an improvement along a whole path, where Howard's step moves it by one state.
func (it *iteration) relax(ctx context.Context, count int, work float64) {
	const (
		brisk    = 4 // iterations, before any sweep
		creeping = 8 // iterations, before a search for the way that improvements take
	)
	if count < brisk || it.factors == nil && count < creeping {
		return
	}
	if count >= creeping {
		for _, s := range it.predecessors().Spread(it.changed) { // improve sets changed anew
			it.update(s)
		}
	}
	if it.factors == nil {
		return
	}
	order := it.factors.Order()
	sweeps := int(work / float64(len(it.Next)+4*len(it.Reward)))
	for sweep := 0; sweep < sweeps && ctx.Err() == nil; sweep++ {
		for k, s := range order {
			if sweep%2 == 1 {
				s = order[len(order)-1-k]
			}
			it.update(s)
		}
	}
}

// update gives state s the bias of its best action.
func (it *iteration) update(s int32) {
	const leastAway = 0x1p-10 // so that a loop does not magnify the error of the gain
	a, advantage := it.best(int(s), it.FirstAction[s], it.FirstAction[s+1])
	if a < 0 {
		return
	}
	away := 1 + it.Rate*it.Time[a]
	for e := it.FirstNext[a]; e < it.FirstNext[a+1]; e++ {
		if it.Next[e] == s {
			away -= it.Weight[e]
		}
	}
	it.Bias[s] += advantage / max(away, leastAway)
}
