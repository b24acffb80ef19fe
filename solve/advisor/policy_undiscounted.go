package advisor

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
)

// finalHorizonBits leaves a trace of a leak, which keeps the values finite if rounding errors lead into a loop.
const finalHorizonBits = 90

// iterateUndiscounted serves discount 1, where a policy that never ends has no values.
func iterateUndiscounted(ctx context.Context, p *Problem) []float64 {
	order := p.downstreamFirst()
	if order == nil {
		return lengthenHorizon(ctx, p)
	}
	return inOrder(p, order, nil, func(it *policyIteration) {
		sorted := it.Problem
		it.Problem = sorted.shortened(finalHorizonBits)
		converged := it.sweepWhileFast(ctx, it)
		if !converged || sorted.hasChoice() && !sorted.greedyEnds(it.v) {
			it.v = lengthenHorizon(ctx, sorted)
		}
	})
}

// lengthenHorizon goes by ever longer horizons to a policy that ends. Improving that one keeps it so.
func lengthenHorizon(ctx context.Context, p *Problem) []float64 {
	const roughBits = 12
	v := make([]float64, p.States())
	for _, horizonBits := range []int{16, 26, 36, 44} {
		if !p.hasChoice() { // then the one policy ends
			break
		}
		rough := p.shortened(horizonBits)
		rough.Bits = min(p.Bits, roughBits)
		v = iterate(ctx, rough, v)
		if p.greedyEnds(v) {
			break
		}
	}
	return iterate(ctx, p.shortened(finalHorizonBits), v)
}

func (p *Problem) hasChoice() bool {
	for s := range p.States() {
		if p.FirstAction[s+1]-p.FirstAction[s] > 1 {
			return true
		}
	}
	return false
}

// greedyEnds reports whether the greedy policy at v can get to a leak from every state.
func (p *Problem) greedyEnds(v []float64) bool {
	chain := graph.Graph{Start: make([]int32, 1, len(v)+1)}
	ends := make([]bool, len(v))
	for s := range v {
		a, _ := p.Greedy(s, v)
		ends[s] = a < 0 || p.Leak[a] > 0
		if !ends[s] {
			chain.To = append(chain.To, p.Next[p.FirstNext[a]:p.FirstNext[a+1]]...)
		}
		chain.Start = append(chain.Start, int32(len(chain.To)))
	}
	chain.Reverse().Spread(ends)
	return !slices.Contains(ends, false)
}
