package modelfile

import (
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// asking returns what the readers are told. A goal makes the discount 1, unless the user gave one.
func (o Options) asking(question Question) source.Options {
	if question == (Question{}) {
		question = Question{Reach: o.Reach, Avoid: o.Avoid, Until: o.Until}
	}
	options := source.Options{Reading: source.Reading(o), Question: source.Question(question)}
	if o.Discount == nil && options.Question.HasGoal() {
		options.Discount = new(rat.Int(1))
	}
	return options
}

// ask returns the problem that the question of the options makes of m.
func ask(ctx context.Context, m *mdp.Model, first *file, options source.Options) (*mdp.Problem, error) {
	found, notices, err := goal.Find(ctx, m, options)
	if fault, ok := errors.AsType[*mdp.InputError](err); ok {
		fault.File = first.Name
	}
	if err != nil {
		return nil, err
	}
	return mdp.NewProblem(ctx, m, mdp.Question{Goal: found}, notices...)
}
