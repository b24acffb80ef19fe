// Package process holds what every part of the solver works on: a model, a subset
// of its actions, and the smaller model that is left when states are merged.
package process

import (
	"context"
	"time"

	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// A Model is the user's model or a [Quotient] of it. The methods mean what those
// of mdp.Model do.
type Model interface {
	Discount() rat.Num
	Beta() rat.Num
	Minimize() bool

	graph.MDP
	Transitions() int

	Reward(a int) rat.Num
	Probability(a, k int) rat.Num
	Mass(a int) rat.Num

	Expect(z *rat.Frac, a int, v *rat.Vector) *rat.Frac
}

const (
	// None stands for no action, as at a terminal state, and for no state.
	None = graph.None
	// Idle stands for the action that a quotient leaves out because it changes nothing:
	// it earns 0 and stays within its class.
	Idle = -2
)

// Gain returns the reward of action a, or minus its cost: the solver only maximizes.
func Gain(m Model, a int) rat.Num {
	if m.Minimize() {
		return m.Reward(a).Neg()
	}
	return m.Reward(a)
}

// MayEnd reports whether the probabilities of action a's successors sum to less than 1.
func MayEnd(m Model, a int) bool { return m.Mass(a).Cmp(rat.Int(1)) < 0 }

// Quits reports whether action a earns nothing, and then the episode is over.
func Quits(m Model, a int) bool {
	for _, t := range m.Successors(a) {
		if first, end := m.ActionRange(int(t)); first < end {
			return false
		}
	}
	return m.Reward(a).Sign() == 0
}

// Each calls do on pieces of the numbers below n, in parallel. cost is the work of
// all of them, in word operations.
func Each(ctx context.Context, n, cost int, do func(lo, hi int)) error {
	return par.For(ctx, n, par.Grain(n, cost), func(lo, hi int) error {
		do(lo, hi)
		return nil
	})
}

// Overtime returns a context for one pass over m, after ctx has ended.
func Overtime(ctx context.Context, m Model) (context.Context, context.CancelFunc) {
	allowed := time.Second + time.Microsecond*time.Duration(m.Actions()+m.Transitions())
	return context.WithTimeout(context.WithoutCancel(ctx), allowed)
}
