// Package estimate holds approximate values in fixed point, with a proven bound on
// their residual. It applies the paper's reward shift to them: their advantages, scaled
// to size 1, are the rewards of a problem whose answer is what the values still lack.
package estimate

import (
	"context"
	"math"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// A Reward returns what action a gains.
type Reward func(a int) rat.Num

// A Charge sets z to what is taken from the reward of action a at state s, and returns z.
type Charge func(z *rat.Frac, s, a int) *rat.Frac

// An Estimate is values for the states of a set of actions. It is not changed once it
// has been measured.
type Estimate struct {
	Set    *process.Actions
	Policy []int // greedy

	Limits
	Steps []float64 // at discount 1: a horizon for each state, under Policy

	reward  Reward
	charge  Charge      // may be nil
	values  *rat.Vector // integers: the values times 2^point. nil means zeros
	point   int
	bits    int     // of the longest of them
	longest rat.Num // the first of that length

	residual rat.Num // no |q(s,π(s)) - v(s)| is larger, times 2^point
	gaps     []int32 // by slot: the greedy action's advantage, times 2^point, is higher by more than 2^gap
	// shift is each slot's advantage to the precision of a float, over the power of two
	// above the residual. It is nil while the advantages are only bounded.
	shift []float64
	// narrowest is the least gap of an action that was pruned, less point.
	narrowest int
}

// Limits are what the criterion says of the size of values.
type Limits struct {
	// Horizon bounds the expected number of steps, or is 0 while no bound is known.
	// At discount 1 the caller sets it for each estimate, to the largest of its Steps.
	Horizon rat.Num
	// AdviceBits refuses advice above 2^AdviceBits times the residual.
	AdviceBits int
}

// Contraction returns the limits for β < 1, where every policy has the horizon 1/(1-β).
func Contraction(beta rat.Num) Limits {
	horizon := one.Quo(one.Sub(beta))
	return Limits{Horizon: horizon, AdviceBits: 8 + Log2Above(horizon)}
}

// noGap is the gap of an action that may be the best.
const noGap = math.MinInt32

// Zero returns the estimate 0, measured. reward may be nil for the model's own.
func Zero(ctx context.Context, set *process.Actions, reward Reward, limits Limits) (*Estimate, error) {
	e := &Estimate{Set: set, Limits: limits, reward: reward, narrowest: math.MaxInt32}
	if reward == nil {
		e.reward = gains(set.Model)
	}
	if e.boundRewards(ctx, reward) {
		return e, nil
	}
	return e.measure(ctx)
}

func gains(m process.Model) Reward {
	return func(a int) rat.Num { return process.Gain(m, a) }
}

// On returns the estimate of a quotient, measured. Class c takes the value of state from[c].
func (e *Estimate) On(ctx context.Context, q *process.Quotient, from []int32) (*Estimate, error) {
	return e.Moved(q, from).measure(ctx)
}

// Moved is [Estimate.On], with no charge and not yet measured.
func (e *Estimate) Moved(q *process.Quotient, from []int32) *Estimate {
	moved := &Estimate{
		Set:       process.All(q),
		Limits:    e.Limits,
		reward:    gains(q),
		values:    rat.NewVector(q.States()),
		point:     e.point,
		narrowest: e.narrowest,
	}
	var value rat.Frac
	for c := 1; c < q.States() && e.values != nil; c++ {
		moved.set(c, &value.SetAt(e.values, int(from[c])).N)
	}
	return moved
}

// Charged returns the estimate under another charge. Only [Estimate.Measured] and [Estimate.Plus] may follow.
func (e *Estimate) Charged(charge Charge) *Estimate {
	charged := *e
	charged.charge = charge
	charged.shift = nil
	return &charged
}

// Among returns the same values for another set of the model's actions, measured.
func (e *Estimate) Among(ctx context.Context, set *process.Actions) (*Estimate, error) {
	other := *e
	other.Set = set
	other.narrowest = math.MaxInt32
	return other.measure(ctx)
}

// set stores a copy of the scaled value of state s.
func (e *Estimate) set(s int, scaled *big.Int) {
	compact.Storage(e.values).SetInteger(s, scaled)
	if scaled.BitLen() > e.bits {
		e.bits = scaled.BitLen()
		e.longest = e.values.At(s)
	}
}

// Scaled returns the value of state s times [Estimate.Unit], an integer.
func (e *Estimate) Scaled(s int) rat.Num {
	if e.values == nil {
		return rat.Num{}
	}
	return e.values.At(s)
}

// Signed returns the scaled values in the model's own sign. The caller must not change them.
func (e *Estimate) Signed() *rat.Vector {
	if e.values != nil && !e.Set.Model.Minimize() {
		return e.values
	}
	signed := rat.NewVector(e.Set.States())
	var value rat.Frac
	for s := range e.values.Len() {
		compact.Storage(signed).SetInteger(s, &value.SetAt(e.values, s).Neg().N)
	}
	return signed
}

// Unit returns the denominator of the values.
func (e *Estimate) Unit() rat.Num { return PowerOfTwo(e.point) }

// Bits returns the length of the longest scaled value, or of the unit.
func (e *Estimate) Bits() int { return max(e.bits, e.point) }

// Residual returns ρ: no |q(s,π(s)) - v(s)| is larger.
func (e *Estimate) Residual() rat.Num { return e.residual.Quo(e.Unit()) }

// ErrorBound returns E = ρ × Horizon: no value is further than this from the optimum.
func (e *Estimate) ErrorBound() rat.Num { return e.Residual().Mul(e.Horizon) }

// Rough reports whether the advantages are only bounded, and not yet computed.
func (e *Estimate) Rough() bool { return e.shift == nil }

// Largest returns the size of the largest value, to within a factor of 2 below it.
func (e *Estimate) Largest() rat.Num { return e.longest.Abs().Quo(e.Unit()) }

// Pruned returns the estimate without the actions that trail the greedy one by more than
// 2^spare × 8βE. Trailing by 2βE proves an action suboptimal; the rest is room for its
// margin to hold at every later, better estimate.
func (e *Estimate) Pruned(spare int) *Estimate {
	needed := e.neededGap()
	if needed != noGap+1 {
		needed += spare
	}
	if e.Set.Len() == 0 || int(slices.Max(e.gaps)) < needed {
		return e
	}
	pruned := *e
	pruned.gaps = make([]int32, 0, e.Set.States())
	if !e.Rough() {
		pruned.shift = make([]float64, 0, e.Set.States())
	}
	pruned.Set = e.Set.Filter(func(slot int) bool {
		gap := int(e.gaps[slot])
		if gap >= needed {
			pruned.narrowest = min(pruned.narrowest, gap-e.point)
			return false
		}
		pruned.gaps = append(pruned.gaps, e.gaps[slot])
		if !e.Rough() {
			pruned.shift = append(pruned.shift, e.shift[slot])
		}
		return true
	})
	return &pruned
}

// neededGap returns the log₂ of 8βE, in units of 2^-point and rounded up.
func (e *Estimate) neededGap() int {
	limit := e.residual.Mul(e.Horizon).Mul(e.Set.Model.Beta()).Mul(rat.Int(8))
	if limit.Sign() == 0 {
		return noGap + 1
	}
	return Log2Above(limit)
}

// KeepsMargins reports whether the error is still small enough for the margin of every
// action that was pruned. Merging states can make it larger.
func (e *Estimate) KeepsMargins() bool { return e.neededGap()-e.point <= e.narrowest }

// NarrowGaps reports whether some action was only just pruned. Then some that are left are
// likely to lose by less than the error, and not to tie.
func (e *Estimate) NarrowGaps() bool {
	const barely = 3 // bits
	return e.KeepsMargins() && e.narrowest < e.neededGap()-e.point+barely
}

var one = rat.Int(1)
