package main

import (
	"context"
	"fmt"

	"dmdpcert/audit"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp"
)

// scope returns what is judged of a problem and an answer: with --reachable, what matters from the start.
func (in *auditInputs) scope(ctx context.Context, p *mdp.Problem, a audit.Answer) (*mdp.Problem, audit.Answer, error) {
	if !in.flags.options.Reachable {
		return p, a, nil
	}
	return audit.ReachableProblem(ctx, p, a)
}

// judge proves the verdicts on what is in scope.
func (in *auditInputs) judge(ctx context.Context, options audit.Options) (*audit.Report, error) {
	p, answer, err := in.scope(ctx, in.problem, in.answer.Answer)
	if err != nil {
		return nil, err
	}
	return audit.Problem(ctx, p, answer, options)
}

// addGreedy finds what acting greedily on the answer loses.
func addGreedy(ctx context.Context, result *present.Audit) error {
	greedy, err := cli.Abandonable(ctx, func() (*present.Greedy, error) {
		onValues, onQ, err := result.Report.Greedy(ctx)
		return &present.Greedy{OnValues: onValues, OnQ: onQ}, err
	})
	switch {
	case err == nil:
		result.Greedy = greedy
	case cli.CutShort(err):
		return fmt.Errorf("the loss of acting greedily was not found: %w", err)
	default: // it is no part of the verdict
		notify("the loss of acting greedily was not found: " + cli.Message(err))
	}
	return nil
}

// fileNames returns the names of the inputs, without their folders.
func (in *auditInputs) fileNames() present.Files {
	f := in.flags
	return present.Files{
		Policy: baseNames(f.policy),
		Values: baseNames(f.values),
		Q:      baseNames(f.q),
		Gains:  baseNames(f.gains),
	}
}
