// Package episode answers the graph questions of discount 1: where a policy can stay for
// ever, which states are doomed, and how a policy makes its way to the end.
package episode

import (
	"context"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// endComponents returns those of the usable actions that cannot end the episode.
func endComponents(ctx context.Context, m process.Model, usable graph.Usable) (*graph.EndComponents, error) {
	return graph.MaximalEndComponents(ctx, m, func(s, a int) bool { return usable(s, a) && !process.MayEnd(m, a) })
}

// among makes the actions of a set usable.
func among(set *process.Actions) graph.Usable {
	has := make([]bool, set.Model.Actions())
	for _, a := range set.Action {
		has[a] = true
	}
	return func(_, a int) bool { return has[a] }
}

// firstGain returns the first marked action that gains, if there is one.
func firstGain(m process.Model, marked []bool) (move Move, found bool) {
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			if marked[a] && process.Gain(m, a).Sign() > 0 {
				return Move{s, a}, true
			}
		}
	}
	return Move{}, false
}
