package mdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"dmdpcert/rat"
)

// A Criterion says how the rewards of a policy add up to its value.
type Criterion string

// The criteria.
const (
	Discounted Criterion = "discounted" // the expected sum, with a discount below 1
	Total      Criterion = "total"      // the expected sum until the episode ends, at discount 1
	Average    Criterion = "average"    // the reward per unit of time in the long run, which is the gain
)

// A Question is what is asked of a model. The zero value asks for the
// expected sum of its rewards, at its own discount. A model with [Time] needs more than that.
type Question struct {
	Criterion Criterion // if empty, Discounted or Total, as the model's discount says
	Goal      *Goal     // nil if there is none

	// DiscountRate is α > 0, for a model in [Continuous] time: a reward at time t counts times e^(-αt).
	// It is built into the model of the problem, which is then an ordinary discounted one.
	DiscountRate *rat.Num
}

// A Problem is a model and a question about it. It is immutable, and safe for concurrent use.
// A nil or zero Problem has a model with no states.
type Problem struct {
	model    *Model
	question Question
}

// NewProblem asks a question of m. The notices follow those of m, if the question has a goal.
func NewProblem(ctx context.Context, m *Model, q Question, notices ...string) (*Problem, error) {
	if m.States() == 0 {
		return nil, errors.New("mdp: there is no model to ask a question of")
	}
	if q.Criterion == Average {
		return averageProblem(m, q)
	}
	m, err := m.withoutTime(ctx, q)
	if err != nil {
		return nil, err
	}
	p := m.Problem()
	if q.DiscountRate != nil {
		p.question.DiscountRate = new(*q.DiscountRate)
	}
	if q.Criterion != "" && q.Criterion != p.Criterion() {
		return nil, fmt.Errorf("mdp: the criterion %q does not fit a model of discount %s: use %q",
			q.Criterion, m.discount.Brief(), p.Criterion())
	}
	if q.Goal == nil {
		return p, nil
	}
	p.question.Goal = q.Goal.clone()
	p.model, err = q.Goal.apply(ctx, p, notices)
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Problem returns m with the zero [Question], or with [Average] if it has [Time].
func (m *Model) Problem() *Problem {
	criterion := cmp.Or(m.orZero().regime.criterion, Discounted)
	if m.Time() != Discrete {
		criterion = Average
	}
	return &Problem{model: m, question: Question{Criterion: criterion}}
}

func (p *Problem) orZero() *Problem {
	if p == nil {
		return new(Problem)
	}
	return p
}

// Model returns the model whose optimal values are the answer. A goal is built into it: see [Goal].
func (p *Problem) Model() *Model { return p.orZero().model }

// Criterion returns that of the question. It is never empty if the model has states.
func (p *Problem) Criterion() Criterion { return p.orZero().question.Criterion }

// Question returns what is asked. The caller must not change its goal.
func (p *Problem) Question() Question { return p.orZero().question }

// Part asks the question of p about a part of its model, whose states have kept their names.
// It also returns the number that each of them has in the whole.
func (p *Problem) Part(m *Model) (part *Problem, states []int, err error) {
	states = make([]int, m.States())
	for s := range states {
		whole, found := p.Model().FindState(m.StateName(s))
		if !found {
			return nil, nil, fmt.Errorf("mdp: the part has a state %q, which the whole lacks", m.StateName(s))
		}
		states[s] = whole
	}
	part = &Problem{model: m, question: p.Question()}
	if g := part.question.Goal; g != nil {
		part.question.Goal = &Goal{g.Measure, pick(g.States, states), pick(g.Avoid, states), g.Minimize}
	}
	return part, states, nil
}

// pick returns some entries of a set that may be nil.
func pick(set []bool, states []int) (picked []bool) {
	for i := 0; set != nil && i < len(states); i++ {
		picked = append(picked, set[states[i]])
	}
	return picked
}
