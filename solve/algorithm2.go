package solve

import (
	"context"
	"math"
	"math/big"

	"github.com/ALTree/bigfloat"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// Algorithm 2, the paper's RandomizedPolicyIteration, is Algorithm 1 with a random policy,
// and with steps of Howard's method in the place of an advisor.

// approximateByHoward is the inner loop of Algorithm 2. ε belongs to the starting policy,
// and v to the last. It also stands in for advisors that have all failed.
func (s *solver) approximateByHoward(ctx context.Context, start *evaluation) (*approximation, error) {
	last, longest := start, 0
	for steps := howardSteps(s.model().Beta()); steps > 0 && !last.optimal(); steps-- {
		next, err := s.evaluate(ctx, last.howardStep())
		if err != nil {
			return nil, err
		}
		last = next
		longest = max(longest, last.longest())
	}
	return &approximation{
		epsilon: accuracy(start),
		atLeast: func(_ context.Context, floor rat.Num) (*process.Actions, error) {
			return last.atLeast(floor.Quo(start.Denominator).Mul(last.Denominator)), nil
		},
		policy:  last.policy,
		longest: longest,
	}, nil
}

// howardSteps returns Algorithm 2's ⌈ln(3(1+β)/(1-β)²) / (1-β)⌉ + 1, or more.
func howardSteps(beta rat.Num) int64 {
	float := func(x rat.Num) *big.Float { return new(big.Float).SetPrec(128).SetRat(x.Rat()) }
	leak := one.Sub(beta)
	steps := bigfloat.Log(float(one.Add(beta).Mul(rat.Int(3)).Quo(leak.Mul(leak))))
	floor, _ := steps.Quo(steps, float(leak)).Int64() // the largest int64 if it is more
	return min(floor, math.MaxInt64-2) + 2
}
