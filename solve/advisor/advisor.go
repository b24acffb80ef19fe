// Package advisor holds the approximate solvers that package solve asks for
// hints, and the interface for supplying another.
//
// Advice is never trusted. Its residual is computed exactly before anything rests
// on it, so a wrong, slow or panicking advisor costs only time.
package advisor

import (
	"context"
	"errors"
	"math"
	"math/big"

	"dmdpcert/rat"
)

// An Advisor estimates the optimal values of a problem. When ctx ends it should
// return at once, with the values it has.
type Advisor interface {
	Advise(ctx context.Context, p *Problem) (Advice, error)
}

// Func makes an Advisor of a function.
type Func func(ctx context.Context, p *Problem) (Advice, error)

// Advise calls f.
func (f Func) Advise(ctx context.Context, p *Problem) (Advice, error) { return f(ctx, p) }

// Advice is a value for each state, in one of two forms.
type Advice struct {
	Values  []float64
	Precise []*big.Float // used if it is not nil
}

// ErrPrecision is what an advisor returns for a discount too near 1 for it.
var ErrPrecision = errors.New("the discount is too near 1 for this advisor")

// A Problem asks for the v with
//
//	v[s] = max over the actions a of s of  Reward[a] + Σ Weight[e] × v[Next[e]],
//
// and v[s] = 0 where s has no actions. The rewards are scaled so that the residual
// of v = 0 is about 1. The slices are the advisor's own.
type Problem struct {
	FirstAction []int32   // state s has the actions from FirstAction[s] up to FirstAction[s+1]
	FirstNext   []int32   // action a has the transitions from FirstNext[a] up to FirstNext[a+1]
	Next        []int32   // by transition
	Weight      []float64 // by transition: the discount times the probability
	Reward      []float64 // by action
	Leak        []float64 // by action: 1 - Σ Weight, computed before rounding

	Beta rat.Num // no action's weights sum to more. Below 1, except that [Policy] also gets problems of discount 1
	Bits int     // a residual of 2^-Bits is enough. Less helps too: solve asks again

	Seed    uint64 // for random choices
	Attempt int    // how many answers to this problem were refused

	// The numbers before rounding; k counts the transitions of action a from 0.
	ExactReward func(a int) rat.Num
	ExactWeight func(a, k int) rat.Num
}

// States returns the number of states.
func (p *Problem) States() int { return len(p.FirstAction) - 1 }

// Horizon returns 1/(1-β), which may be +Inf.
func (p *Problem) Horizon() float64 { return 1 / rat.Int(1).Sub(p.Beta).Float64() }

// Greedy returns the best action of state s at the values v, and its advantage
// q(s,a) - v[s]. For a state with no actions they are -1 and -v[s].
func (p *Problem) Greedy(s int, v []float64) (action int, advantage float64) {
	action = -1
	advantage = -v[s]
	for a := int(p.FirstAction[s]); a < int(p.FirstAction[s+1]); a++ {
		candidate := p.advantage(s, a, v)
		if action < 0 || candidate > advantage {
			action = a
			advantage = candidate
		}
	}
	return action, advantage
}

// advantage returns q(s,a) - v[s] = Reward - Leak × v[s] + Σ Weight × (v[t] - v[s]).
// It is written in differences, which stay small when the values are huge.
func (p *Problem) advantage(s, a int, v []float64) float64 {
	next := p.Next[p.FirstNext[a]:p.FirstNext[a+1]]
	weight := p.Weight[p.FirstNext[a]:][:len(next)]
	own := v[s]
	sum := 0.0
	for e, t := range next {
		sum += weight[e] * (v[t] - own)
	}
	return p.Reward[a] - p.Leak[a]*own + sum
}

// roundingError is the relative error that a few float64 operations leave.
const roundingError = 0x1p-50

// target returns the residual to stop at: the one asked for, or the rounding
// error of values of this size.
func (p *Problem) target(size float64) float64 {
	return max(math.Ldexp(1, -p.Bits), roundingError*size)
}

// hasActions reports whether state s has an action, and so is not terminal.
func (p *Problem) hasActions(s int) bool { return p.FirstAction[s] < p.FirstAction[s+1] }
