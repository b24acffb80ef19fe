package estimate

import (
	"context"
	"errors"
	"math"
	"slices"

	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/episode"
	"dmdpcert/solve/internal/process"
)

// ExpectedSteps returns integers with t(s) ≥ 1 + Σ p t under a policy. Values with the residual ρ are
// within ρ t(s) of the policy's. It returns nil if the policy is improper, or takes too long for floats.
func ExpectedSteps(ctx context.Context, m process.Model, policy []int, by advisor.Advisor) ([]float64, error) {
	if !episode.Ends(m, policy) {
		return nil, nil
	}
	p, err := Floats(ctx, process.Chain(m, policy))
	if err != nil {
		return nil, err
	}
	p.Reward = slices.Repeat([]float64{1}, len(p.Leak))
	p.Bits = 3
	advice, err := by.Advise(ctx, p)
	if err != nil || ctx.Err() != nil {
		return nil, errors.Join(err, ctx.Err())
	}
	// With a residual of at most 1/4, each t below exceeds the mean of the next by 3 before
	// it is rounded up, and by 2 after.
	steps := make([]float64, len(policy))
	for s, x := range advice.Values {
		_, residual := p.Greedy(s, advice.Values)
		if !(math.Abs(residual) <= 0.25 && x < 0x1p44) {
			return nil, nil
		}
		steps[s] = math.Ceil(4 * x)
	}
	return steps, nil
}
