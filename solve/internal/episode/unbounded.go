package episode

import (
	"context"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// Unbounded returns the states from which the policies that surely end earn without bound.
// No action may lose.
//
// Those policies take only safe actions. One that can reach an end component with a gain may
// stay in it as long as it likes, and then end. From any other state, no policy can expect to
// take a gaining action more than a bounded number of times.
func Unbounded(ctx context.Context, m process.Model) ([]bool, error) {
	loops, err := endComponents(ctx, m, graph.Any)
	if err != nil {
		return nil, err
	}
	p := &Prepared{Doom: doomRanks(m, loops, func(int) bool { return false })}
	gaining := make([]bool, m.States())
	for s, rank := range p.Doom {
		for a, end := m.ActionRange(s); a < end && rank == 0; a++ {
			gaining[s] = gaining[s] || loops.Inside[a] && process.Gain(m, a).Sign() > 0
		}
	}
	return graph.Reaching(m, gaining, func(_, a int) bool { return p.safe(m.Successors(a)) }), ctx.Err()
}
