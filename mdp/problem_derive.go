// The checker never runs this file: it derives one problem from another.

package mdp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/rat"
)

// Derive asks the question of p about the models that change makes of its own, one for each stage. They may
// be parts, whose states have kept their names. It also returns the number that each state has in p.
func (p *Problem) Derive(
	ctx context.Context, change func(*Model) (*Model, error),
) (derived *Problem, states []int, err error) {
	changed := &Problem{model: p.Model(), question: p.Question()}
	if err := changed.replaceModels(change); err != nil {
		return nil, nil, err
	}
	m, q := changed.model, changed.question
	states = make([]int, m.States())
	for s := range states {
		whole, found := p.Model().FindState(m.StateName(s))
		if !found {
			return nil, nil, fmt.Errorf("mdp: the part has a state %q, which the whole lacks", m.StateName(s))
		}
		states[s] = whole
	}
	if q.Terminal != nil {
		q.Terminal = vectorOf(len(states), func(s int) rat.Num { return p.TerminalValue(states[s]) })
	}
	if q.Criterion == Discounted || q.Criterion == Total {
		q.Criterion = "" // it follows from the discount, which may have changed
	}
	q.Goal, q.DiscountRate = nil, nil // the models have them built in
	q.Query, err = q.Query.ofPart(states)
	if err != nil {
		return nil, nil, err
	}
	derived, err = NewProblem(ctx, m, q)
	if err != nil {
		return nil, nil, err
	}
	derived.question.DiscountRate = p.question.DiscountRate
	if g := p.question.Goal; g != nil {
		derived.question.Goal = &Goal{g.Measure, pick(g.States, states), pick(g.Avoid, states), g.Minimize}
	}
	return derived, states, nil
}

// ofPart returns q, which may be nil, for a part that has some of the states.
func (q *Query) ofPart(states []int) (*Query, error) {
	if q == nil {
		return nil, nil
	}
	part := *q
	part.States = nil
	for s, whole := range states {
		if _, asked := slices.BinarySearch(q.States, whole); asked {
			part.States = append(part.States, s)
		}
	}
	if len(part.States) < len(q.States) {
		return nil, errors.New("the query is about a state that is left out of the model: keep all states")
	}
	return &part, nil
}

// pick returns some entries of a set that may be nil.
func pick(set []bool, states []int) (picked []bool) {
	for i := 0; set != nil && i < len(states); i++ {
		picked = append(picked, set[states[i]])
	}
	return picked
}
