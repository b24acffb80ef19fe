package episode

import (
	"context"
	"slices"

	"dmdpcert/solve/internal/process"
)

// A Move is an action and its state.
type Move struct{ State, Action int }

// GainingLoop returns the moves of a recurrent class within an end component of the set: an
// action that gains, and at each state that may follow, one on a shortest path back to it.
// It returns nil if there is none.
func GainingLoop(ctx context.Context, set *process.Actions) ([]Move, error) {
	components, err := EndComponents(ctx, set)
	if err != nil {
		return nil, err
	}
	start, gain := firstGain(components.Inside)
	if start == process.None {
		return nil, nil
	}
	// Search backwards from the start, so that each state knows its next move toward it.
	g := newGraph(components.Inside)
	action := slices.Repeat([]int{process.None}, set.States())
	action[start] = gain
	queue := []int32{int32(start)}
	for k := 0; k < len(queue); k++ {
		for _, slot := range g.into.Out(queue[k]) {
			if s := g.stateOf[slot]; action[s] == process.None {
				action[s] = int(g.Action[slot])
				queue = append(queue, s)
			}
		}
	}
	loop := []Move{{start, gain}}
	action[start] = process.None // as for every state that is listed
	for k := 0; k < len(loop); k++ {
		for _, t := range set.Model.Successors(loop[k].Action) {
			if action[t] != process.None {
				loop = append(loop, Move{int(t), action[t]})
				action[t] = process.None
			}
		}
	}
	return loop, nil
}
