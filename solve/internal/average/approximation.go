package average

import (
	"context"
	"math"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/relative"
)

// An approximation has a gain for each level and a bias for each state, in the maximizing sign.
// The advantages of its estimate are A(a) = r(a) - τ(a) g(s) + Σ p(t) h(t) - h(s). It is not changed once it is in use.
type approximation struct {
	*estimate.Estimate
	levels   *levels
	duration func(a int) rat.Num // nil in discrete time
	unpruned int                 // how many actions stay in their level

	refined bool // by a round, so that it is no longer 0

	// Numbers of steps, as log₂.
	horizonBits int // of the next round
	mixingBits  int // by how much more than the residual a round has moved the biases
	cautionBits int // added to that, in the guess of the error
}

const (
	// adviceBits refuses advice that has no digit left for the biases.
	adviceBits = 60
	// firstCaution is the cautionBits until a discard has proved wrong.
	firstCaution = 4
)

// newApproximation returns the gain 0 and the bias 0.
func newApproximation(ctx context.Context, m *mdp.Model) (*approximation, error) {
	e, err := estimate.Zero(ctx, process.All(m), nil, estimate.Limits{AdviceBits: adviceBits})
	if err != nil {
		return nil, err
	}
	x := &approximation{
		Estimate:    e,
		levels:      oneLevel(m),
		unpruned:    m.Actions(),
		horizonBits: relative.Middle,
		cautionBits: firstCaution,
	}
	if m.Time() != mdp.Discrete {
		x.duration = m.Duration
	}
	return x, nil
}

// with returns x with another estimate.
func (x *approximation) with(e *estimate.Estimate) *approximation {
	other := *x
	other.Estimate = e
	return &other
}

// charged returns x with other gains, not yet measured.
func (x *approximation) charged(l *levels) *approximation {
	duration := x.duration
	other := x.with(x.Charged(func(z *rat.Frac, s, a int) *rat.Frac {
		if duration == nil {
			return z.SetNum(l.gainAt(s))
		}
		return z.SetNum(l.gainAt(s).Mul(duration(a)))
	}))
	other.levels = l
	return other
}

func (x *approximation) measured(ctx context.Context) (*approximation, error) {
	e, err := x.Measured(ctx)
	return x.with(e), err
}

// on returns x on other levels, with all the actions that stay in theirs.
func (x *approximation) on(ctx context.Context, l *levels) (*approximation, error) {
	set := l.staying(x.Set.Model)
	other := x.charged(l)
	other.unpruned = set.Len()
	other.mixingBits = 0
	other.horizonBits = relative.Middle
	if !x.refined { // this takes no exact arithmetic
		e, err := estimate.Zero(ctx, set, nil, x.Limits)
		return other.with(e), err
	}
	e, err := other.Among(ctx, set)
	return other.with(e), err
}

// pruned returns x without the actions that lose by far more than the likely error of the biases.
// No bound on that is known before there is a policy, so a discard is a guess until the checker has seen the proof.
func (x *approximation) pruned() *approximation {
	e := *x.Estimate
	e.Horizon = estimate.PowerOfTwo(x.mixingBits + x.cautionBits)
	return x.with(e.Pruned(0))
}

func (x *approximation) hasPruned() bool { return x.Set.Len() < x.unpruned }

// restored takes back the discards, and is more cautious about the next.
func (x *approximation) restored(ctx context.Context) (*approximation, error) {
	const moreCaution = 12
	other, err := x.on(ctx, x.levels)
	other.cautionBits += moreCaution
	return other, err
}

// looksTied reports whether the actions that are left are likelier to tie than to lose narrowly.
func (x *approximation) looksTied() bool {
	const leastBits = 30 // that the biases must have
	coarse := x.ErrorBound().Mul(estimate.PowerOfTwo(leastBits)).Cmp(x.size()) > 0
	return !coarse && !x.NarrowGaps()
}

// size returns that of the largest bias, or of what the largest gain earns in one step if that is more.
func (x *approximation) size() rat.Num {
	_, longest := x.durations()
	earned := x.levels.largest().Mul(longest)
	if earned.Cmp(x.Largest()) > 0 {
		return earned
	}
	return x.Largest()
}

// durations returns bounds on those of the live actions.
func (x *approximation) durations() (shortest, longest rat.Num) {
	if x.duration == nil || x.Set.Len() == 0 {
		return one, one
	}
	shortest = x.duration(int(x.Set.Action[0]))
	longest = shortest
	for _, a := range x.Set.Action {
		time := x.duration(int(a))
		if time.Cmp(shortest) < 0 {
			shortest = time
		} else if time.Cmp(longest) > 0 {
			longest = time
		}
	}
	return shortest, longest
}

// times returns the duration of each live action, by slot.
func (x *approximation) times() []float64 {
	times := make([]float64, x.Set.Len())
	for slot, a := range x.Set.Action {
		times[slot] = 1
		if x.duration != nil {
			times[slot] = x.duration(int(a)).Float64()
		}
	}
	return times
}

// gainError returns a bound on |A|/τ under the greedy policy, and so on the error of its gains.
func (x *approximation) gainError() rat.Num {
	shortest, _ := x.durations()
	return x.Residual().Quo(shortest)
}

// losesAtMost reports whether the greedy policy is within epsilon of the best gain.
func (x *approximation) losesAtMost(epsilon rat.Num) bool {
	return x.gainError().Mul(rat.Int(2)).Cmp(epsilon) <= 0
}

// lackingGainBits returns how many more bits the largest gain needs to have so many digits. No number of digits
// would show that a gain is 0, so one is taken for that if it is 2^negligible times smaller than the biases.
func (x *approximation) lackingGainBits(digits int) int {
	const negligible = 400
	if x.levels.allExact() {
		return lackingBits(x.size(), x.gainError(), digits)
	}
	least := x.size().Quo(estimate.PowerOfTwo(negligible))
	return min(lackingBits(x.levels.largest(), x.gainError(), digits), lackingBits(least, x.gainError(), digits))
}

// lackingBits returns by how many bits an error must shrink to leave so many digits of x, or 0 or less if it does.
func lackingBits(x, errorBound rat.Num, digits int) int {
	const printingBits = 2 // the error also makes x uncertain, and its decimals are rounded
	switch {
	case digits == 0 || errorBound.Sign() == 0:
		return 0
	case x.Sign() == 0:
		return roundBits
	}
	return estimate.Log2Above(errorBound.Quo(x)) + int(math.Ceil(float64(digits)*math.Log2(10))) + printingBits
}
