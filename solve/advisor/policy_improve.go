package advisor

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/trusted/par"
)

// improve switches each state to its best action, if that gains more than noise.
// It sets gain and changed, and returns the number of changes.
func (it *policyIteration) improve(ctx context.Context, noise float64) (changes int) {
	n := it.States()
	_ = par.For(ctx, n, par.Grain(n, n+len(it.Next)), func(lo, hi int) error { // the caller looks at ctx
		for s := lo; s < hi; s++ {
			now := int(it.policy[s])
			best, gain := now, 0.0
			if it.safeUntil[s] > it.drift {
				gain = it.advantage(s, now, it.v)
			} else {
				best, gain = it.choose(s, noise)
			}
			it.changed[s] = best != now
			it.policy[s], it.gain[s] = int32(best), gain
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

// choose returns the action that state s should take, and its advantage.
func (it *policyIteration) choose(s int, noise float64) (action int, gain float64) {
	action, gain = -1, -it.v[s]
	second, own := math.Inf(-1), math.Inf(-1)
	for a := int(it.FirstAction[s]); a < int(it.FirstAction[s+1]); a++ {
		next := it.advantage(s, a, it.v)
		if a == int(it.policy[s]) {
			own = next
		}
		if action >= 0 {
			second = max(second, min(gain, next))
		}
		if action < 0 || next > gain {
			action, gain = a, next
		}
	}
	if own >= gain-noise && action != int(it.policy[s]) {
		return int(it.policy[s]), own
	}
	if action >= 0 {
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
