package episode

import (
	"context"

	"dmdpcert/solve/internal/process"
)

// Unbounded returns the states from which the policies that surely end earn without bound.
// No action may lose.
//
// Those policies take only safe actions. One that can reach an end component with a gain may
// stay in it as long as it likes, and then end. From any other state, no policy can expect to
// take a gaining action more than a bounded number of times.
func Unbounded(ctx context.Context, m process.Model) ([]bool, error) {
	all := process.All(m)
	loops, err := EndComponents(ctx, all)
	if err != nil {
		return nil, err
	}
	p := &Prepared{Doom: doomRanks(all, loops, nil, true)}
	unbounded := make([]bool, m.States())
	var queue []int32
	gaining := where(loops.Inside, func(sign int) bool { return sign > 0 })
	for s := range unbounded {
		if p.Doom[s] == 0 && len(gaining.Of(s)) > 0 {
			unbounded[s] = true
			queue = append(queue, int32(s))
		}
	}
	g := newGraph(all.Filter(func(a int) bool { return p.safe(m.Successors(a)) }))
	for k := 0; k < len(queue); k++ {
		for _, slot := range g.into.Out(queue[k]) {
			if s := g.stateOf[slot]; !unbounded[s] {
				unbounded[s] = true
				queue = append(queue, s)
			}
		}
	}
	return unbounded, ctx.Err()
}
