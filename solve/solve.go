package solve

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/mdp"
)

// A Result is a certificate that has been verified, and what it took.
type Result struct {
	Certificate *certify.Certificate
	Verdict     *certify.Verdict

	Rounds        int
	AdvisorCalls  int
	AdviceRefused int      // calls that failed, or whose residual was too large
	Fallbacks     []string // each time an advisor was given up: why, and for what
}

// A treatment is what this package does for one criterion.
type treatment struct {
	solve func(context.Context, *mdp.Problem, Options) (*Result, error)
	// qValues returns those of an optimum, unless its errors leave one open. If it is nil, [Result.QValues] refuses.
	qValues func(*Result) (source qSource, settled bool)
	// decisions adds those of an optimum to a tally.
	decisions func(context.Context, *Result, *tally) error
}

// treatments has a row for each criterion. A row's solve is given a model with states, and valid options.
var treatments = map[mdp.Criterion]treatment{
	mdp.Discounted: {solve: byRounds(newDiscounted), qValues: newSumQ, decisions: sumDecisions},
	mdp.Horizon:    {solve: byInduction, decisions: stageDecisions},
	mdp.Total:      {solve: solveTotal, qValues: newSumQ, decisions: sumDecisions},
	mdp.Average:    {solve: solveAverage, qValues: newLongRunQ, decisions: longRunDecisions},
}

func treatmentOf(p *mdp.Problem) (treatment, error) {
	if p.Model().States() == 0 {
		return treatment{}, errors.New("solve: there is no model")
	}
	row, known := treatments[p.Criterion()]
	if !known {
		return treatment{}, fmt.Errorf("solve: there is no method for the criterion %q", p.Criterion())
	}
	return row, nil
}

// Solve is [Problem] for the expected sum of the rewards of m, at its own discount.
func Solve(ctx context.Context, m *mdp.Model, options Options) (*Result, error) {
	return Problem(ctx, m.Problem(), options)
}

// Problem returns an optimal policy for p, or one within options.Epsilon.
// If p has a query, the verdict has its [certify.Verdict.Answer]: see also [Options.NeedsPolicy].
//
// If ctx ends first, the error wraps the context's, and the result, unless it is
// nil, has the best policy so far. Its claim is then [certify.Within] the loss that
// one more pass over the model proves, at discount 1 by [certify.Bounds]. If there is no such bound,
// its Verdict is nil and its certificate claims nothing. The policy is whole in any case,
// and at discount 1 it has a value at every state that is not doomed.
//
// An error that wraps [rat.ErrLimit] means that the work would not fit in memory or
// in the advisor. One that wraps [ErrNoOptimum] names the loop that shows it.
func Problem(ctx context.Context, p *mdp.Problem, options Options) (*Result, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	row, err := treatmentOf(p)
	if err != nil {
		return nil, err
	}
	if options.Relative && p.Criterion() != mdp.Total {
		return nil, errors.New("--relative is for the total reward at discount 1: leave it out, and --epsilon is absolute")
	}
	if p.Query() != nil {
		return answerQuery(ctx, p, row, options)
	}
	return row.solve(ctx, p, options)
}
