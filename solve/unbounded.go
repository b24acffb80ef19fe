package solve

import (
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/solve/internal/episode"
)

// Unbounded returns, by state, whether the policies that surely end can earn more than any
// bound from there. [Solve] refuses a model with such a state, with [ErrNoOptimum].
//
// The model must be a model checker's question for a maximum: it must end, it maximises, and
// no reward is negative. The answer then follows from its graph alone, and is exact.
func Unbounded(ctx context.Context, m *mdp.Model) ([]bool, error) {
	if ctx == nil || m == nil {
		return nil, errors.New("solve: the context or the model is nil")
	}
	if !m.MustEnd() || m.Minimize() || hasLoss(m) {
		return nil, errors.New("unbounded states are found only in a model that must end, " +
			"that maximises, and that has no negative reward")
	}
	return episode.Unbounded(ctx, m)
}
