package mdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/rat"
)

// A Criterion says how the rewards of a policy add up to its value.
type Criterion string

// The criteria.
const (
	Discounted Criterion = "discounted" // the expected sum, with a discount below 1
	Total      Criterion = "total"      // the expected sum until the episode ends, at discount 1
	Average    Criterion = "average"    // the reward per unit of time in the long run, which is the gain
	Horizon    Criterion = "horizon"    // the expected sum over a number of stages, and then a terminal value
)

// A Question is what is asked of a model. The zero value asks for the
// expected sum of its rewards, at its own discount. A model with [Time] needs more than that.
type Question struct {
	// If Criterion is empty, it is Horizon if a field for that is set, and else as the model's discount says.
	Criterion Criterion
	Goal      *Goal  // nil if there is none
	Query     *Query // nil asks for the optimal policy and all its values

	Horizon  int         // the number of decisions; with Stages, 0 stands for their number
	Terminal *rat.Vector // by state: its value after the last stage; nil for 0
	Stages   []Stage     // nil if the model is the same at every stage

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

// NewProblem asks a question of m, which may be nil if the question has stages.
// The notices follow those of m, if the question has a goal or a horizon.
func NewProblem(ctx context.Context, m *Model, q Question, notices ...string) (*Problem, error) {
	p, err := problemOf(ctx, m, q, notices)
	if err != nil {
		return nil, err
	}
	return p.WithQuery(q.Query)
}

// problemOf is NewProblem without the query.
func problemOf(ctx context.Context, m *Model, q Question, notices []string) (*Problem, error) {
	if m == nil && len(q.Stages) > 0 {
		m = q.Stages[0].Model
	}
	if m.States() == 0 {
		return nil, errors.New("mdp: there is no model to ask a question of")
	}
	if q.Criterion == "" && q.hasHorizon() {
		q.Criterion = Horizon
	}
	switch {
	case q.Criterion == Horizon:
		return horizonProblem(ctx, m, q, notices)
	case q.hasHorizon():
		return nil, fmt.Errorf("mdp: the criterion %q has no horizon, stages or terminal values", q.Criterion)
	case q.Criterion == Average:
		return averageProblem(m, q)
	}
	return sumProblem(ctx, m, q, notices)
}

// sumProblem is NewProblem for [Discounted] and [Total].
func sumProblem(ctx context.Context, m *Model, q Question, notices []string) (*Problem, error) {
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
	if err := p.setGoal(ctx, q.Goal, notices); err != nil {
		return nil, err
	}
	return p, nil
}

// replaceModels puts what change makes of each model of p in its place. Stages that shared a model still do.
func (p *Problem) replaceModels(change func(*Model) (*Model, error)) error {
	first, err := change(p.model)
	if err != nil {
		return err
	}
	changed := map[*Model]*Model{p.model: first}
	p.model = first
	p.question.Stages = slices.Clone(p.question.Stages)
	for t, stage := range p.question.Stages {
		m := changed[stage.Model]
		if m == nil {
			m, err = change(stage.Model)
			if err != nil {
				return err
			}
			if m != stage.Model {
				m = m.Sharing(p.Stage(t - 1))
			}
			changed[stage.Model] = m
		}
		p.question.Stages[t].Model = m
	}
	return nil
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

// Model returns the model whose optimal values are the answer, or that of the first stage.
// A goal is built into it: see [Goal].
func (p *Problem) Model() *Model { return p.orZero().model }

// Criterion returns that of the question. It is never empty if the model has states.
func (p *Problem) Criterion() Criterion { return p.orZero().question.Criterion }

// Question returns what is asked. The caller must not change its goal, query, stages or terminal values.
func (p *Problem) Question() Question { return p.orZero().question }
