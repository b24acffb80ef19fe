package episode

import (
	"context"
	"slices"

	"dmdpcert/solve/internal/process"
)

// A Move is an action and its state.
type Move struct{ State, Action int }

// GainingLoop returns a shortest cycle that begins with an action that gains, within an
// end component of the set. It returns nil if there is none.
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
	next := make([]int32, set.States())
	action[start] = gain
	queue := []int32{int32(start)}
	for k := 0; k < len(queue); k++ {
		for _, slot := range g.into.Out(queue[k]) {
			if s := g.stateOf[slot]; action[s] == process.None {
				action[s] = int(g.Action[slot])
				next[s] = queue[k]
				queue = append(queue, s)
			}
		}
	}
	nearest := slices.IndexFunc(queue, func(s int32) bool {
		_, found := slices.BinarySearch(set.Model.Successors(gain), s)
		return found
	})
	loop := []Move{{start, gain}}
	for s := int(queue[nearest]); s != start; s = int(next[s]) {
		loop = append(loop, Move{s, action[s]})
	}
	return loop, nil
}
