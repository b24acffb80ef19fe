// The checker never runs this file: a certificate's model has its goal built in.

package mdp

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/rat"
)

// A Goal is a model checker's question: about the way to a set of states, where the episode ends.
//
// It is built into the model of a [Problem], and a certificate is about that model. Every state
// and action keeps its place there, so a policy for the original model fits it.
type Goal struct {
	Measure  Measure
	States   []bool // by state
	Avoid    []bool // by state, or nil; only with Probability
	Minimize bool   // in place of the model's own objective
}

// A Measure is what a [Goal] asks for.
type Measure string

// The measures.
const (
	// Probability is that of reaching the goal before a state to avoid. The model's rewards are dropped.
	// Under [Horizon] it is that of doing so within the horizon: the terminal values become 1 in the goal, and else 0.
	Probability Measure = "probability"
	// Reward is the expected reward until the goal. Under [Total], only the policies that surely reach it count.
	// Under [Horizon] it is the reward until the goal or the horizon, whichever is first, and the goal is worth 0.
	Reward Measure = "reward"
)

func (g *Goal) clone() *Goal {
	return &Goal{Measure: g.Measure, States: slices.Clone(g.States), Avoid: slices.Clone(g.Avoid), Minimize: g.Minimize}
}

// setGoal builds a goal, unless it is nil, into the models of p and into its terminal values.
func (p *Problem) setGoal(ctx context.Context, goal *Goal, notices []string) error {
	if goal == nil {
		return nil
	}
	g := goal.clone()
	p.question.Goal = g
	err := p.replaceModels(func(m *Model) (*Model, error) { return g.apply(ctx, m, p.Criterion(), notices) })
	if err != nil || p.Criterion() != Horizon {
		return err
	}
	p.question.Terminal = vectorOf(len(g.States), func(s int) rat.Num {
		switch {
		case g.Measure == Probability && g.States[s]:
			return one
		case g.Measure == Probability || g.States[s]:
			return rat.Num{}
		}
		return p.TerminalValue(s)
	})
	return nil
}

// apply returns m with the goal built in.
func (g *Goal) apply(ctx context.Context, m *Model, criterion Criterion, notices []string) (*Model, error) {
	r := Rewrite{Minimize: g.Minimize, Notices: notices}
	switch {
	case len(g.States) != m.States(), g.Avoid != nil && len(g.Avoid) != m.States():
		return nil, errors.New("mdp: the states of a goal need one entry for each state of the model")
	case g.Measure == Probability:
		r.Action = g.payInGoal
	case g.Measure == Reward && g.Avoid == nil:
		r.MustEnd = criterion == Total
		r.Action = g.endInGoal(m, criterion == Total)
	default:
		return nil, errors.New("mdp: a goal asks for Probability, or for Reward with no states to avoid")
	}
	return m.Rewrite(ctx, r)
}

// payInGoal pays 1 in the goal and nothing elsewhere, so a value is the probability of getting there.
func (g *Goal) payInGoal(s, a int) (reward rat.Num, next int) {
	avoided := g.Avoid != nil && g.Avoid[s]
	switch {
	case g.States[s]:
		return one, Stop
	case avoided && a >= 0:
		return rat.Num{}, Stop
	}
	return rat.Num{}, Unchanged
}

// endInGoal ends the episode in the goal. If nothing else may end it, any other
// way becomes a loop, which no policy that surely ends can use.
func (g *Goal) endInGoal(m *Model, onlyThere bool) func(s, a int) (reward rat.Num, next int) {
	return func(s, a int) (reward rat.Num, next int) {
		terminal := a < 0
		switch {
		case g.States[s] && terminal:
			return rat.Num{}, Unchanged
		case g.States[s]:
			return rat.Num{}, Stop
		case onlyThere && (terminal || m.MayEnd(a)):
			return rat.Num{}, s
		case terminal:
			return rat.Num{}, Unchanged
		}
		return m.Reward(a), Unchanged
	}
}
