package modelfile

import (
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// withQuestionDiscount gives a question about a goal the discount 1, unless the user gave one.
func (o Options) withQuestionDiscount() Options {
	if o.Discount == nil && goal.Asked(source.Options(o)) {
		o.Discount = new(rat.Int(1))
	}
	return o
}

// forQuestion returns the model for the question in the options, or m if there is none.
func forQuestion(ctx context.Context, m *mdp.Model, first *file, options Options) (*mdp.Model, error) {
	if !goal.Asked(source.Options(options)) {
		return m, nil
	}
	m, err := goal.Apply(ctx, m, first.labels, source.Options(options))
	if fault, ok := errors.AsType[*mdp.InputError](err); ok {
		fault.File = first.Name
	}
	return m, err
}
