package audit

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/audit/internal/choice"
	"dmdpcert/certify"
	"dmdpcert/internal/derive"
	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var errNoStart = errors.New("the model has no start to reach states from: give one with --start STATE")

// Reachable is [ReachableProblem] for a model that is asked the zero [mdp.Question].
func Reachable(ctx context.Context, m *mdp.Model, answer Answer) (*mdp.Model, Answer, error) {
	part, answer, err := ReachableProblem(ctx, m.Problem(), answer)
	return part.Model(), answer, err
}

// ReachableProblem cuts a problem and an answer down to what matters from the model's start.
//
// The model keeps the states that some policy can reach, whose optimal values do not depend
// on the others. The answer's policy keeps only the states that it reaches itself, since no
// other choice changes what it earns from the start. States keep their names, but not their numbers.
// With a finite horizon, what can be reached depends on the stage, so nothing is cut and the checker finds it.
func ReachableProblem(ctx context.Context, p *mdp.Problem, answer Answer) (*mdp.Problem, Answer, error) {
	m := p.Model()
	switch {
	case m.States() <= 0:
		return nil, Answer{}, errNoModel
	case m.Initial() == nil:
		return nil, Answer{}, errNoStart
	case !answer.fits(m):
		return nil, Answer{}, errors.New("the answer does not fit the model")
	}
	answer.FromStart = true
	if p.Criterion() == mdp.Horizon {
		return p, answer, nil
	}
	if answer.Policy != nil {
		answer.Policy = onItsOwnPaths(m, answer.Policy)
	}
	kept := choice.FromStart(m, graph.Any)
	if !slices.Contains(kept, false) {
		return p, answer, nil
	}
	part, states, err := p.Derive(ctx, func(m *mdp.Model) (*mdp.Model, error) {
		return derive.Model(ctx, m, derive.Changes{States: kept})
	})
	if err != nil {
		return nil, Answer{}, err
	}

	var actions []int // of m, for each of the part
	for _, s := range states {
		for a, end := m.ActionRange(s); a < end; a++ {
			actions = append(actions, a)
		}
	}
	answer.Policy = pick(answer.Policy, actions)
	answer.Values = pick(answer.Values, states)
	answer.Gains = pick(answer.Gains, states)
	answer.Q = pick(answer.Q, actions)
	if marks := answer.Infinite; marks != nil {
		answer.Infinite = &certify.Infinities{
			Values: pickSigns(marks.Values, states),
			Q:      pickSigns(marks.Q, actions),
			Result: marks.Result,
		}
	}
	return part, answer, nil
}

// onItsOwnPaths returns a policy without the states that it never reaches. From a gap, which
// may be filled later, any action counts as taken.
func onItsOwnPaths(m *mdp.Model, policy *rat.Vector) *rat.Vector {
	gaps := gapsOf(m, policy)
	reached := choice.FromStart(m, func(s, a int) bool { return gaps[s] || policy.At(a).Sign() > 0 })
	kept := rat.NewVector(m.Actions())
	for s := range reached {
		for a, end := m.ActionRange(s); reached[s] && a < end; a++ {
			kept.Set(a, policy.At(a))
		}
	}
	return kept
}

// pick returns some elements of a vector that may be nil.
func pick(v *rat.Vector, places []int) *rat.Vector {
	if v == nil {
		return nil
	}
	picked := rat.NewVector(len(places))
	for i, place := range places {
		picked.Set(i, v.At(place))
	}
	return picked
}

func pickSigns(signs []int8, places []int) []int8 {
	if signs == nil {
		return nil
	}
	picked := make([]int8, len(places))
	for i, place := range places {
		picked[i] = signs[place]
	}
	return picked
}
