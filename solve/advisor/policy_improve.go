package advisor

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/internal/trusted/prefetch"
)

// improve switches each state to its best action, if that gains more than noise.
// It sets gain and changed, and returns the number of changes.
func (it *policyIteration) improve(ctx context.Context, noise float64) (changes int) {
	improveStates := func(lo, hi int) error {
		var successors []int32
		for s := lo; s < hi; s++ {
			if end := min(prefetch.Until(s, len(it.v)), hi); end > s {
				successors = it.appendNeeded(successors[:0], s, end)
				prefetch.Read(it.v, successors)
			}
			current := int(it.policy[s])
			best := current
			var gain float64
			if it.safeUntil[s] > it.drift {
				gain = it.advantage(s, current, it.v)
			} else {
				best, gain = it.choose(s, noise)
			}
			it.changed[s] = best != current
			it.policy[s] = int32(best)
			it.gain[s] = gain
		}
		return nil
	}
	n := it.States()
	_ = par.For(ctx, n, par.Grain(n, n+len(it.Next)), improveStates) // the caller looks at ctx
	for _, changed := range it.changed {
		if changed {
			changes++
		}
	}
	return changes
}

// appendNeeded appends the states whose values improve reads for those from lo up to hi.
func (it *policyIteration) appendNeeded(states []int32, lo, hi int) []int32 {
	for s := lo; s < hi; s++ {
		first, end := it.FirstAction[s], it.FirstAction[s+1]
		if it.safeUntil[s] > it.drift {
			first = it.policy[s]
			end = first + 1
		}
		states = append(states, it.Next[it.FirstNext[first]:it.FirstNext[end]]...)
	}
	return states
}

// choose returns the action that state s should take, and its advantage.
func (it *policyIteration) choose(s int, noise float64) (action int, gain float64) {
	action = -1
	gain = -it.v[s]
	second := math.Inf(-1) // the advantage of the runner-up
	own := math.Inf(-1)    // that of the policy's action
	for a := int(it.FirstAction[s]); a < int(it.FirstAction[s+1]); a++ {
		candidate := it.advantage(s, a, it.v)
		if a == int(it.policy[s]) {
			own = candidate
		}
		if action >= 0 {
			second = max(second, min(gain, candidate))
		}
		if action < 0 || candidate > gain {
			action = a
			gain = candidate
		}
	}
	if own >= gain-noise && action != int(it.policy[s]) {
		return int(it.policy[s]), own
	}
	if action >= 0 { // it stays the best until the drift has used up its lead
		it.safeUntil[s] = it.drift + gain - second
	}
	return action, gain
}

// moved notes that the values have moved by step, which shifts the lead of one action
// over another by at most its span, plus its size times the span of the leaks.
func (it *policyIteration) moved(step []float64) {
	lo, hi := floats.Min(step), floats.Max(step)
	it.drift += hi - lo + max(hi, -lo)*it.leakSpan
}
