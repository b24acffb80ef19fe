package main

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/audit"
	"dmdpcert/mdp"
	"dmdpcert/solve"
)

// solveWhatHasAnOptimum returns what it has solved. A question about a goal is one about the start, so if
// the model must end and has no optimum, that is the part that can be reached: the loop may lie behind the goal.
func (r *solveRun) solveWhatHasAnOptimum(ctx context.Context, p *mdp.Problem) (*mdp.Problem, *solve.Result, error) {
	m := p.Model()
	r.certificate.startDigest(ctx, m)
	result, refusal := solve.Problem(ctx, p, r.options)
	if !errors.Is(refusal, solve.ErrNoOptimum) || !m.MustEnd() || m.Initial() == nil {
		return p, result, refusal
	}
	part, _, err := audit.ReachableProblem(ctx, p, audit.Answer{})
	if err != nil {
		return nil, nil, err
	}
	reached := part.Model().States()
	if reached == m.States() {
		return nil, nil, refusal
	}
	r.rounds = nil
	result, err = solve.Problem(ctx, part, r.options)
	if result == nil {
		return nil, nil, err
	}
	notify(fmt.Sprintf("some states have no optimum, and the start cannot reach them: only the %d of %d states "+
		"that it can reach are solved, so verify --model needs --reachable", reached, m.States()))
	if r.certificate.note != nil {
		r.certificate.note.Options["reachable"] = "true"
	}
	return part, result, err
}
