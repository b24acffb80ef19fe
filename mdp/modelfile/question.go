package modelfile

import (
	"cmp"
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// asking returns what the readers are told. A goal or a question about time makes the discount 1,
// unless the user gave one.
func (o Options) asking(question Question) (source.Options, error) {
	if question == (Question{}) {
		question = Question{Reach: o.Reach, Avoid: o.Avoid, Until: o.Until}
	}
	question.Average = question.Average || o.Criterion == mdp.Average
	options := source.Options{Reading: source.Reading(o), Question: source.Question(question)}
	options.Stages = new(source.StageColumn)
	options.HasDiscount = o.Discount != nil
	if question.Property != "" && options.AsksByFlags() {
		return options, &mdp.InputError{Err: errors.New("a property is the whole question: give --property, " +
			"or flags such as --reach, --until, --horizon, --average, --discount, --minimize and --reward")}
	}
	if err := checkTime(options); err != nil {
		return options, &mdp.InputError{Err: err}
	}
	if question.Average {
		options.Criterion = mdp.Average
	}
	if options.Question.HasHorizon() {
		options.Criterion = mdp.Horizon
	}
	isAboutTime := question.Average || question.DiscountRate != nil
	if o.Discount == nil && (isAboutTime || options.Question.HasGoal()) {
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
		{q.Average && q.HasHorizon(), "--average has no horizon: give --average, or --horizon, --stage and --terminal"},
		{q.Reach != "" && q.Terminal != nil, "with --reach the terminal values are 1 in the goal and else 0: " +
			"leave out --terminal"},
		{o.Rates && o.EmptyRows == "stop", "with --rates, an action with no rates stays for ever and cannot stop: " +
			"leave out --empty-rows, or give --empty-rows drop"},
		{q.DiscountRate != nil && o.Discount != nil,
			"--discount is for each step and --discount-rate for continuous time: give one of them"},
	} {
		if clash.found {
			return errors.New(clash.text)
		}
	}
	return nil
}

// An asker asks the question of the options, of a problem as its files state it.
type asker func(ctx context.Context, stated *mdp.Problem, first Input, options source.Options) (*mdp.Problem, error)

// askIfAsked is ask for a caller that keeps only the model. It leaves that as it is if there is no question.
func askIfAsked(ctx context.Context, stated *mdp.Problem, first Input, options source.Options) (*mdp.Problem, error) {
	if stated.Criterion() == mdp.Horizon || stated.Query() != nil {
		const lost = "the file has a horizon or a query, which a model alone cannot hold: read it with modelfile.ReadProblem"
		return nil, &mdp.InputError{File: first.Name, Err: errors.New(lost)}
	}
	if options.Question == (source.Question{}) {
		return stated, nil
	}
	return ask(ctx, stated, first, options)
}

// askUnlessTimed is ask, but leaves a model with time as it is if there is no question.
func askUnlessTimed(
	ctx context.Context, stated *mdp.Problem, first Input, options source.Options,
) (*mdp.Problem, error) {
	isUnasked := options.Question == source.Question{} && options.Discount == nil
	if isUnasked && stated.Model().Time() != mdp.Discrete {
		return stated, nil
	}
	return ask(ctx, stated, first, options)
}

func ask(ctx context.Context, stated *mdp.Problem, first Input, options source.Options) (p *mdp.Problem, err error) {
	switch {
	case stated.Query() != nil:
		return stated, nil
	case stated.Criterion() == mdp.Horizon || options.Criterion == mdp.Horizon:
		p, err = askWithHorizon(ctx, stated, options)
	default:
		p, err = askOfModel(ctx, stated.Model(), options)
	}
	if err == nil {
		return p, nil
	}
	fault, ok := errors.AsType[*mdp.InputError](err)
	if !ok {
		fault = &mdp.InputError{Err: err}
	}
	fault.File = cmp.Or(fault.File, first.Name)
	return nil, fault
}

// checkNothingIsAsked refuses the options that would change the question of a file with a query.
func checkNothingIsAsked(stated *mdp.Problem, o source.Options) error {
	same := source.Question{Average: stated.Criterion() == mdp.Average && o.Question.Average}
	changesModel := o.HasDiscount || o.Minimize || o.Start != nil
	if stated.Query() != nil && (o.Question != same || changesModel) {
		return errors.New(`the file states its own question: leave out the flags that ask another, ` +
			`or take its "query" out`)
	}
	return nil
}

// askOfModel first settles the criterion, and with it the time, since a goal is found in the model that results.
func askOfModel(ctx context.Context, m *mdp.Model, options source.Options) (*mdp.Problem, error) {
	question := mdp.Question{Criterion: options.Criterion, DiscountRate: options.Question.DiscountRate}
	isTotal := question.Criterion == "" && question.DiscountRate == nil && options.Discount != nil
	if isTotal && m.Time() != mdp.Discrete {
		question.Criterion = mdp.Total
	}
	p, err := mdp.NewProblem(ctx, m, question)
	if err != nil || !options.Question.HasGoal() {
		return p, err
	}
	found, notices, err := goal.Find(ctx, p, options)
	if err != nil {
		return nil, err
	}
	return mdp.NewProblem(ctx, p.Model(), mdp.Question{Goal: found}, notices...)
}
