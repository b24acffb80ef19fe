package average

import (
	"context"
	"errors"
	"math"
	"slices"

	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
)

// A round asks the advisor for the values w of a discounted problem: its rewards are the
// advantages A, and it discounts time at a small rate α. With a state z of each level, it then adds
//
//	α w(z) to the gain of the level,   and   w(s) - w(z) to the bias of each state s in it.
//
// That leaves the residual α τ (w(s) - w(z)), which is the old one times α times the mixing time. This is an implicit
// step of relative value iteration, of length 1/α. So it needs no anchor, and minds neither periods nor several recurrent classes.
//
// A longer horizon 1/α shrinks that residual, but w holds the gain divided by α, which costs the biases their digits.

// Horizons, as log₂ of a number of steps.
const (
	firstHorizon   = 29
	longestHorizon = 43 // the advisor refuses one beyond 2^44
	floatBits      = 51 // that the advisor can get right
)

type round struct {
	before *approximation
	next   *approximation // nil if the advice was of no use
	shrank bool           // the residual, to a quarter

	shifted *advisor.Problem // before's, with no discount
	times   []float64        // by slot
	rate    float64          // α
	bits    int              // that the advisor was asked for
	w       []float64
}

// round refines x. If ctx ends, its error may come with the round that the unfinished advice gives.
func (s *solver) round(ctx context.Context, x *approximation) (_ *round, err error) {
	r := new(round)
	r.before, err = x.measured(ctx)
	if err != nil {
		return nil, err
	}
	if r.before.Residual().Sign() == 0 {
		r.next = r.before
		r.shrank = true
		return r, nil
	}
	s.Progress("round %d: asking the policy advisor about %d actions", s.rounds+1, x.Set.Len())
	s.result.AdvisorCalls++
	if err := r.consult(ctx); err != nil {
		return nil, err
	}
	s.Progress("round %d: checking the advice", s.rounds+1)
	stopped := ctx.Err()
	if stopped != nil && !s.FinishedOnly { // unfinished advice may still be the best there is
		var cancel context.CancelFunc
		ctx, cancel = process.Overtime(ctx, s.m)
		defer cancel()
	}
	err = r.apply(ctx)
	if !r.shrank {
		s.result.AdviceRefused++
	}
	return r, errors.Join(stopped, err)
}

// consult sets w, unless floats cannot hold the durations.
func (r *round) consult(ctx context.Context) (err error) {
	x := r.before
	r.shifted, err = x.Shifted(ctx)
	if err != nil {
		return err
	}
	r.times = x.times()
	shortest, longest := slices.Min(r.times), slices.Max(r.times)
	if shortest < 0x1p-300 || longest > 0x1p300 {
		return nil
	}
	r.rate = math.Ldexp(1, -x.horizonBits-math.Ilogb(shortest*longest)/2)
	r.bits = floatBits - x.horizonBits
	if x.levels.allExact() && x.horizonBits == longestHorizon {
		r.bits = longestHorizon - min(x.mixingBits, longestHorizon-r.bits)
	}

	discounted := *r.shifted
	discounted.Beta = one.Sub(estimate.PowerOfTwo(-x.horizonBits))
	discounted.Bits = r.bits
	discounted.Leak = make([]float64, len(r.times))
	for slot, time := range r.times {
		discounted.Leak[slot] = r.shifted.Leak[slot] + r.rate*time
	}
	advice, err := advisor.Policy{}.Advise(ctx, &discounted)
	r.w = advice.Values
	return err
}

// apply sets next and shrank.
func (r *round) apply(ctx context.Context) error {
	x := r.before
	if !isFinite(r.w) {
		return nil
	}
	biases, gains := r.steps()
	p := *r.shifted
	p.Bits = r.bits + guardBits
	p.Reward = make([]float64, len(r.times))
	for s, level := range x.levels.of {
		for slot, end := x.Set.Slots(s); slot < end; slot++ {
			p.Reward[slot] = r.shifted.Reward[slot] - gains[level]*r.times[slot]
		}
	}
	next := x.charged(x.levels.plus(gains, x.ShiftBits()))
	e, err := next.Plus(ctx, &p, advisor.Advice{Values: biases})
	if e == nil && !errors.Is(err, estimate.ErrAdvice) {
		return err
	}
	if e != nil {
		r.shrank = err == nil
		r.next = next.with(e)
		r.next.adapt(log2(slices.Max(biases) - slices.Min(biases)))
	}
	return nil
}

// guardBits are kept beyond those that the advisor was asked for, since it often gives more.
const guardBits = 8

func isFinite(w []float64) bool {
	return w != nil && !slices.ContainsFunc(w, func(x float64) bool { return !(math.Abs(x) < 0x1p300) })
}

// steps returns what the advice adds to the bias of each state and to the gain of each level.
func (r *round) steps() (biases, gains []float64) {
	x := r.before
	offsets := make([]float64, x.levels.len())
	for s, level := range slices.Backward(x.levels.of) {
		if !x.levels.exact[level] && len(x.Set.Of(s)) > 0 {
			offsets[level] = r.w[s]
		}
	}
	biases = make([]float64, len(r.w))
	for s, level := range x.levels.of {
		if len(x.Set.Of(s)) > 0 {
			biases[s] = r.w[s] - offsets[level]
		}
	}
	// A gain needs no more bits than the biases get.
	grid := math.Ldexp(1, r.bits+guardBits+math.Ilogb(slices.Max(r.times)))
	gains = make([]float64, len(offsets))
	for level, offset := range offsets {
		gains[level] = math.RoundToEven(r.rate*offset*grid) / grid
	}
	return biases, gains
}

// adapt chooses the next horizon, after a round that moved the biases by 2^moved times the residual.
// It balances the two errors of a round: 2^(moved - horizon), and 2^(horizon - floatBits).
func (x *approximation) adapt(moved int) {
	x.mixingBits = max(x.mixingBits, moved)
	x.horizonBits = min((floatBits+moved)/2+1, longestHorizon)
	if x.levels.allExact() { // then w holds no gain
		x.horizonBits = longestHorizon
	}
}
