package solve

import (
	"context"

	"dmdpcert/solve/advisor"
)

// leastLeak is small enough to leave a round most of its bits, and large enough for floats to feel.
const leastLeak = 0x1p-44

// hurried is the second advisor at discount 1. It answers as if every step might end the episode.
//
// Where actions are nearly tied, as on a slippery lake, some wander for 10^20 steps and look
// no worse for it in floats. The leak gives time a price, so the quick ones win. It applies
// only to what a round adds, so the rounds still lead to the true values.
func hurried(ctx context.Context, p *advisor.Problem) (advisor.Advice, error) {
	leaky := *p
	leaky.Leak = make([]float64, len(p.Leak))
	for a, leak := range p.Leak {
		leaky.Leak[a] = max(leak, leastLeak)
	}
	return advisor.Policy{}.Advise(ctx, &leaky)
}
