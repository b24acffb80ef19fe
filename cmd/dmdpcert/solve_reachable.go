package main

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/audit"
	"dmdpcert/mdp"
	"dmdpcert/solve"
)

// solveWhatHasAnOptimum solves p. A question about a goal is one about the start, so if the model must
// end and has no optimum, it solves the part that can be reached: the loop may lie behind the goal.
func (r *solveRun) solveWhatHasAnOptimum(ctx context.Context, p *mdp.Problem) (*solve.Result, error) {
	m := p.Model()
	r.certificate.startDigest(ctx, m)
	result, refusal := solve.Problem(ctx, p, r.options)
	if !errors.Is(refusal, solve.ErrNoOptimum) || !m.MustEnd() || m.Initial() == nil {
		return result, refusal
	}
	part, _, err := audit.Reachable(ctx, m, audit.Answer{})
	if err != nil {
		return nil, err
	}
	if part.States() == m.States() {
		return nil, refusal
	}
	r.rounds = nil
	result, err = solve.Solve(ctx, part, r.options)
	if result == nil {
		return nil, err
	}
	notify(fmt.Sprintf("some states have no optimum, and the start cannot reach them: only the %d of %d states "+
		"that it can reach are solved, so verify --model needs --reachable", part.States(), m.States()))
	if r.certificate.note != nil {
		r.certificate.note.Options["reachable"] = "true"
	}
	return result, err
}
