package advisor

import (
	"context"
	"math"
	"slices"
)

// A leaper speeds up an improvement that creeps. Where a walk may go on or stop, each iteration moves the border
// between the two by a few states. A leap guesses that the next states will follow, and keeps the values that this
// raises. So it does no harm, and it goes twice as far each time that it helps.
type leaper struct {
	distance      int // how many states the next leap looks at, as a multiple of those that changed
	pause, pauses int // iterations until the next leap, and the length of the last such wait
}

// leap takes the states upstream of so many that changed, which come first, in order of their distance.
func (l *leaper) leap(ctx context.Context, it *policyIteration, upstream []int32, changes int, tolerance float64) {
	const few = 16 // times fewer than the states
	if changes*few > it.States() {
		return
	}
	if l.pause > 0 {
		l.pause--
		return
	}
	l.distance = max(l.distance, 4)
	upstream = upstream[:min(l.distance*changes, len(upstream))]
	policy, values := slices.Clone(it.policy), slices.Clone(it.v)
	turned := it.turnDownstream(upstream, changes)
	if len(turned) > 0 {
		it.evaluateAnew(ctx, tolerance)
	}
	gained := 0
	for _, s := range turned {
		if it.v[s] > values[s] {
			gained++
			policy[s] = it.policy[s]
		}
	}
	for s, old := range values {
		it.v[s] = max(it.v[s], old)
	}
	it.policy = policy
	if 2*gained > len(turned) {
		l.distance = min(2*l.distance, it.States())
		l.pauses = 0
		return
	}
	l.distance /= 4
	l.pause = l.pauses
	l.pauses = 2*l.pauses + 1
}

// turnDownstream gives each state after the first few its best action that may lead to an earlier one of them.
// It returns the states whose action that changes.
func (it *policyIteration) turnDownstream(states []int32, first int) (turned []int32) {
	earlier := make([]bool, it.States())
	for k, s := range states {
		leadsThere := func(a int32) bool {
			return slices.ContainsFunc(it.Next[it.FirstNext[a]:it.FirstNext[a+1]], func(t int32) bool { return earlier[t] })
		}
		if k >= first && !leadsThere(it.policy[s]) {
			best := math.Inf(-1)
			for a := it.FirstAction[s]; a < it.FirstAction[s+1]; a++ {
				if advantage := it.advantage(int(s), int(a), it.v); advantage > best && leadsThere(a) {
					best = advantage
					it.policy[s] = a
				}
			}
			turned = append(turned, s)
		}
		earlier[s] = true
	}
	return turned
}

// evaluateAnew moves the values to those of a policy that improve did not choose.
func (it *policyIteration) evaluateAnew(ctx context.Context, tolerance float64) {
	for s, a := range it.policy {
		it.gain[s] = -it.v[s]
		if a >= 0 {
			it.gain[s] = it.advantage(s, int(a), it.v)
		}
	}
	it.evaluateByComponents(ctx, it, tolerance)
}
