package average

import (
	"context"
	"errors"
	"math"
	"slices"

	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/relative"
)

const (
	// roundBits is the most that a round asks of floats.
	roundBits = 44
	// spareBits are asked for beyond those that are lacking, since they cost little.
	spareBits = 14
)

// A round is a step of iterative refinement. Floats solve the problem whose rewards are the advantages,
// scaled to a residual of about 1. Its gains and biases are what those of the approximation lack.
type round struct {
	before  *approximation
	shifted *relative.Problem
	advice  *relative.Solution // nil if there is no residual, or floats cannot hold the durations

	next   *approximation // nil if the advice was of no use
	shrank bool           // the residual, to a quarter
}

// consult begins a round, which is to add so many bits to x. If ctx ends, the advice may be unfinished.
func (s *solver) consult(ctx context.Context, x *approximation, bits int) (*round, error) {
	x, err := x.measured(ctx)
	if err != nil {
		return nil, err
	}
	r := &round{before: x}
	times := x.times()
	if x.Residual().Sign() == 0 || slices.Min(times) < 0x1p-300 || slices.Max(times) > 0x1p300 {
		return r, nil
	}
	s.Progress("round %d: asking the policy advisor about %d actions", s.rounds+1, x.Set.Len())
	s.result.AdvisorCalls++
	p, err := x.Shifted(ctx)
	if err != nil {
		return nil, err
	}
	p.Bits = min(bits, roundBits)
	r.shifted = &relative.Problem{Problem: p, Time: times, Level: x.levels.of, Horizon: x.horizonBits, Cold: !x.refined}
	for _, isExact := range x.levels.exact {
		r.shifted.Free = append(r.shifted.Free, !isExact)
	}
	r.advice = s.floats.Solve(ctx, r.shifted)
	return r, nil
}

// apply ends a round: it sets next and shrank. If ctx has ended, it may still set them, and returns its error.
func (s *solver) apply(ctx context.Context, r *round) error {
	if r.advice == nil {
		if r.before.Residual().Sign() == 0 {
			r.next = r.before
			r.shrank = true
		}
		return nil
	}
	s.Progress("round %d: checking the advice", s.rounds+1)
	stopped := ctx.Err()
	if stopped != nil && !s.FinishedOnly { // unfinished advice may still be the best there is
		var cancel context.CancelFunc
		ctx, cancel = process.Overtime(ctx, s.m)
		defer cancel()
	}
	err := r.addAdvice(ctx)
	if !r.shrank {
		s.result.AdviceRefused++
	}
	return errors.Join(stopped, err)
}

func (r *round) addAdvice(ctx context.Context) error {
	x := r.before
	gains, finite := r.roundedGains()
	if !finite {
		return nil
	}
	charged := *r.shifted.Problem
	charged.Reward = make([]float64, len(charged.Reward))
	for s, level := range x.levels.of {
		for slot, end := x.Set.Slots(s); slot < end; slot++ {
			charged.Reward[slot] = r.shifted.Reward[slot] - gains[level]*r.shifted.Time[slot]
		}
	}
	next := x.charged(x.levels.plus(gains, x.ShiftBits()))
	e, err := next.Plus(ctx, &charged, advisor.Advice{Values: r.advice.Bias})
	switch {
	case errors.Is(err, estimate.ErrAdvice):
		return nil
	case e == nil:
		return err
	}
	r.shrank = err == nil
	r.next = next.with(e)
	r.next.adapt(r.advice)
	return nil
}

// roundedGains returns those of the advice, with no more bits than the biases get.
func (r *round) roundedGains() (gains []float64, finite bool) {
	grid := math.Ldexp(1, r.shifted.Bits+4+math.Ilogb(slices.Max(r.shifted.Time)))
	for _, gain := range r.advice.Gain {
		rounded := math.RoundToEven(gain*grid) / grid
		if !(math.Abs(rounded) <= math.MaxFloat64) {
			return nil, false
		}
		gains = append(gains, rounded)
	}
	return gains, true
}

// adapt chooses the next horizon. If the gains within a level may differ, it balances the two errors of a round
// that moves the biases by 2^moved: 2^(moved - horizon) from the discount, and 2^(horizon - Longest) from rounding.
func (x *approximation) adapt(advice *relative.Solution) {
	moved := math.Ilogb(max(slices.Max(advice.Bias)-slices.Min(advice.Bias), 1))
	x.refined = true
	x.mixingBits = max(x.mixingBits, moved)
	x.horizonBits = min(relative.Middle+moved/2, relative.Longest)
	if advice.Unichain {
		x.horizonBits = relative.Longest
	}
}

// policy returns that of the advice.
func (r *round) policy() []int {
	policy := make([]int, len(r.advice.Policy))
	for s, slot := range r.advice.Policy {
		policy[s] = process.None
		if slot >= 0 {
			policy[s] = int(r.before.Set.Action[slot])
		}
	}
	return policy
}
