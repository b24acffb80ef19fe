package modelfile

import (
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// asking returns what the readers are told. A question makes the discount 1, unless the user gave one.
func (o Options) asking(question Question) (source.Options, error) {
	if question == (Question{}) {
		question = Question{Reach: o.Reach, Avoid: o.Avoid, Until: o.Until}
	}
	question.Average = question.Average || o.Criterion == mdp.Average
	options := source.Options{Reading: source.Reading(o), Question: source.Question(question)}
	if err := checkTime(options); err != nil {
		return options, &mdp.InputError{Err: err}
	}
	if question.Average {
		options.Criterion = mdp.Average
	}
	if o.Discount == nil && question != (Question{}) {
		options.Discount = new(rat.Int(1))
	}
	return options, nil
}

// checkTime refuses what does not go with a question about time.
func checkTime(o source.Options) error {
	q := o.Question
	for _, clash := range []struct {
		found bool
		text  string
	}{
		{q.Average && o.Discount != nil, "--average has no discount: give --average or --discount"},
		{q.Average && q.DiscountRate != nil, "--average has no discount: give --average or --discount-rate"},
		{q.Average && q.Reach != "", "--average and --reach are two questions: give one of them"},
		{q.Average && q.Until != "", "--average and --until are two questions: give one of them"},
		{q.DiscountRate != nil && o.Discount != nil,
			"--discount is for each step and --discount-rate for continuous time: give one of them"},
	} {
		if clash.found {
			return errors.New(clash.text)
		}
	}
	return nil
}

type asker func(ctx context.Context, m *mdp.Model, first Input, options source.Options) (*mdp.Problem, error)

// askIfAsked is ask, but leaves m as it is if there is no question.
func askIfAsked(ctx context.Context, m *mdp.Model, first Input, options source.Options) (*mdp.Problem, error) {
	if options.Question == (source.Question{}) {
		return m.Problem(), nil
	}
	return ask(ctx, m, first, options)
}

// ask returns the problem that the question of the options makes of m.
func ask(ctx context.Context, m *mdp.Model, first Input, options source.Options) (*mdp.Problem, error) {
	p, err := askOfModel(ctx, m, options)
	if err == nil {
		return p, nil
	}
	fault, ok := errors.AsType[*mdp.InputError](err)
	if !ok {
		fault = &mdp.InputError{Err: err}
	}
	fault.File = first.Name
	return nil, fault
}

// askOfModel first settles the criterion, and with it the time, since a goal is found in the model that results.
func askOfModel(ctx context.Context, m *mdp.Model, options source.Options) (*mdp.Problem, error) {
	question := mdp.Question{Criterion: options.Criterion, DiscountRate: options.Question.DiscountRate}
	isTotal := question == mdp.Question{} && m.Time() != mdp.Discrete && options.Discount != nil
	if isTotal {
		question.Criterion = mdp.Total
	}
	p, err := mdp.NewProblem(ctx, m, question)
	if err != nil || !options.Question.HasGoal() {
		return p, err
	}
	found, notices, err := goal.Find(ctx, p.Model(), options)
	if err != nil {
		return nil, err
	}
	return mdp.NewProblem(ctx, p.Model(), mdp.Question{Goal: found}, notices...)
}
