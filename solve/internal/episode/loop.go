package episode

import (
	"context"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// A Move is an action and its state.
type Move struct{ State, Action int }

// GainingLoop returns the moves of a recurrent class within an end component of the set: an
// action that gains, and at each state that may follow, one on a shortest path back to it.
// It returns nil if there is none.
func GainingLoop(ctx context.Context, set *process.Actions) ([]Move, error) {
	m := set.Model
	components, err := endComponents(ctx, m, among(set))
	if err != nil {
		return nil, err
	}
	gain, found := firstGain(m, components.Inside)
	if !found {
		return nil, nil
	}
	start := make([]bool, m.States())
	start[gain.State] = true
	inside := func(_, a int) bool { return components.Inside[a] }
	action, _ := graph.ShortestPaths(m, start, inside) // None once a state is listed
	loop := []Move{gain}
	for k := 0; k < len(loop); k++ {
		for _, t := range m.Successors(loop[k].Action) {
			if action[t] != process.None {
				loop = append(loop, Move{int(t), int(action[t])})
				action[t] = process.None
			}
		}
	}
	return loop, nil
}
