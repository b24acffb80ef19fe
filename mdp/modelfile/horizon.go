package modelfile

import (
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
)

// askWithHorizon adds the user's terminal values and goal to a problem that has its horizon and stages.
func askWithHorizon(ctx context.Context, stated *mdp.Problem, options source.Options) (*mdp.Problem, error) {
	switch {
	case stated.Criterion() != mdp.Horizon:
		return nil, errors.New("the model has no horizon: give the number of decisions with --horizon N")
	case options.Criterion != "" && options.Criterion != mdp.Horizon:
		return nil, errors.New("the file has a horizon, and the long-run average has none: " +
			"leave out --average, or take the horizon out of the file")
	}
	question := stated.Question()
	question.DiscountRate = options.Question.DiscountRate
	found, notices, err := goal.Find(ctx, stated, options)
	if err != nil {
		return nil, err
	}
	question.Goal = found
	return mdp.NewProblem(ctx, stated.Model(), question, notices...)
}
