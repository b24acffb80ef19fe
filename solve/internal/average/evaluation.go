package average

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
	"dmdpcert/solve/internal/process"
)

// A policy's equations are those of an episode that ends at the first state z of a recurrent class.
// The gain of the class is the expected reward of a round trip from z, divided by its expected time.
// A transient state has the expected gain of the class that it enters. The bias is the expected sum of r - τ g until z.

// solvesEach is the work of an evaluation, as a multiple of its plan's. It solves for the reward, the
// time and the bias, and with no discount it needs p-adic lifting, which is several times slower.
const solvesEach = 16

// anyLength, as a limit on the bits of exact values, is none.
const anyLength = 0

// An evaluation has the exact gains and biases of a policy, in the model's own sign and times unit.
type evaluation struct {
	policy        []int
	gains, biases *rat.Vector
	unit          rat.Num
	bits          int  // of the longest bias
	uniform       bool // all states have the same gain
}

func (s *solver) exactCertificate(ev *evaluation) *certify.Certificate {
	return s.certificate(ev.policy, ev.gains, ev.biases, ev.unit)
}

// An evaluator is an evaluation in progress.
type evaluator struct {
	*solver
	chain   *chain
	maxBits int
}

// evaluate returns [exact.ErrTooLong] if there are denominators of more than maxBits.
func (s *solver) evaluate(ctx context.Context, policy []int, maxBits int) (*evaluation, error) {
	s.Progress("round %d: exact values", s.rounds+1)
	e := &evaluator{solver: s, chain: newChain(s.m, policy), maxBits: maxBits}
	byClass, err := e.classGains(ctx)
	if err != nil {
		return nil, err
	}
	gains, gainOf, err := e.stateGains(ctx, byClass)
	if err != nil {
		return nil, err
	}
	untilFirst := slices.Clone(policy)
	for _, class := range e.chain.recurrent {
		untilFirst[class[0]] = process.None
	}
	net := func(s, a int) rat.Num {
		gain := gains.Numbers.At(int(gainOf[s])).Quo(gains.Denominator)
		return e.m.Reward(a).Sub(e.m.Duration(a).Mul(gain))
	}
	biases, err := e.solve(ctx, exact.NewPlan(s.m, untilFirst), exact.Options{Reward: net})
	if err != nil {
		return nil, err
	}
	scaled := rat.NewVector(gains.Numbers.Len())
	factor := biases.Denominator.Quo(gains.Denominator).Reduce()
	for i := range scaled.Len() {
		scaled.Set(i, gains.Numbers.At(i).Mul(factor))
	}
	return &evaluation{
		policy:  policy,
		gains:   spread(scaled, gainOf),
		biases:  biases.Numbers,
		unit:    biases.Denominator,
		bits:    biases.Bits,
		uniform: scaled.Len() == 1,
	}, nil
}

// classGains returns the gain of each recurrent class.
func (e *evaluator) classGains(ctx context.Context) ([]rat.Num, error) {
	policy := e.chain.policy
	roundTrips := slices.Repeat([]int{process.None}, len(policy))
	for _, class := range e.chain.recurrent {
		for _, s := range class[1:] {
			roundTrips[s] = policy[s]
		}
	}
	plan := exact.NewPlan(e.m, roundTrips)
	rewards, err := e.solve(ctx, plan, exact.Options{})
	if err != nil {
		return nil, err
	}
	times, err := e.solve(ctx, plan, exact.Options{Reward: func(_, a int) rat.Num { return e.m.Duration(a) }})
	if err != nil {
		return nil, err
	}
	var sum rat.Frac
	ahead := func(a int, v *exact.Values) rat.Num { return e.m.Expect(&sum, a, v.Numbers).Num().Quo(v.Denominator) }
	gains := make([]rat.Num, len(e.chain.recurrent))
	for i, class := range e.chain.recurrent {
		a := policy[class[0]]
		reward := e.m.Reward(a).Add(ahead(a, rewards))
		gains[i] = reward.Quo(e.m.Duration(a).Add(ahead(a, times))).Reduce()
	}
	return gains, nil
}

// stateGains returns a list of gains, and the place of each state's in it.
func (e *evaluator) stateGains(
	ctx context.Context, byClass []rat.Num,
) (gains *exact.Values, gainOf []int32, err error) {
	gainOf = make([]int32, e.m.States())
	if gain, isCommon := e.commonGain(byClass); isCommon {
		gains = &exact.Values{Numbers: new(rat.Vector), Denominator: one}
		gains.Numbers.Append(gain)
		return gains, gainOf, nil
	}
	transient := slices.Clone(e.chain.policy)
	known := make([]rat.Num, len(transient))
	for i, class := range e.chain.recurrent {
		for _, s := range class {
			transient[s] = process.None
			known[s] = byClass[i]
		}
	}
	for s := range gainOf {
		gainOf[s] = int32(s)
	}
	gains, err = e.solve(ctx, exact.NewPlan(e.m, transient), exact.Options{
		Reward:   func(_, _ int) rat.Num { return rat.Num{} },
		Boundary: func(s int) rat.Num { return known[s] },
	})
	return gains, gainOf, err
}

// commonGain returns the gain of all states, if they have the same.
func (e *evaluator) commonGain(byClass []rat.Num) (gain rat.Num, isCommon bool) {
	mayEnd := false
	for s := range int32(e.m.States()) {
		mayEnd = mayEnd || e.chain.mayEnd(s)
	}
	if !mayEnd {
		gain = byClass[0]
	}
	return gain, !slices.ContainsFunc(byClass, func(other rat.Num) bool { return other.Cmp(gain) != 0 })
}

// solve carries out a plan, within the limits on bits and on memory.
func (e *evaluator) solve(ctx context.Context, plan *exact.Plan, options exact.Options) (*exact.Values, error) {
	options.Method = e.Evaluate
	options.MaxBits = e.maxBits
	options.Progress = func(percent float64) { e.Progress("round %d: exact values, %.0f%%", e.rounds+1, percent) }
	values, err := plan.EvaluateIn(ctx, e.Memory, options)
	if err != exact.ErrTooLong || e.maxBits != anyLength {
		return values, err
	}
	remedy := "the proof needs them for this model, so raise the limit if the machine has more"
	switch {
	case e.Exact:
		remedy = "use --proof margin, which takes linear space where the best gain is the same everywhere"
	case e.Epsilon == nil:
		remedy += "; where the best gain is the same everywhere, --epsilon proves a bound on the loss instead"
	}
	return nil, plan.TooLarge(e.Memory, remedy)
}
