package solve

import (
	"context"
	"fmt"
	"time"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/average"
	"dmdpcert/solve/internal/process"
)

// solveAverage finds the best gain. Of a solver it uses only the counting and the tracing of rounds.
func solveAverage(ctx context.Context, p *mdp.Problem, o Options) (*Result, error) {
	if err := o.validateAverage(); err != nil {
		return nil, err
	}
	m := p.Model()
	s := &solver{Options: o, stage: stage{user: m}, started: time.Now(), actionsLeft: m.Actions()}
	found, err := average.Solve(ctx, p, average.Options{
		Exact:        o.Proof == ProofExact,
		Margin:       o.Proof == ProofMargin,
		Evaluate:     o.Evaluate.method(),
		Digits:       o.Digits,
		Epsilon:      o.Epsilon,
		Memory:       float64(o.Memory),
		Budget:       o.Budget,
		FinishedOnly: o.FinishedOnly,
		Progress:     s.progress,
		Round: func(live *process.Actions, residual, errorBound rat.Num, bits int) {
			s.live = live
			s.endRound(residual, errorBound, bits)
		},
	})
	if err != nil && ctx.Err() != nil {
		err = fmt.Errorf("the solve was stopped: %w", ctx.Err())
	}
	if found == nil {
		return nil, err
	}
	return &Result{
		Certificate:   found.Certificate,
		Verdict:       found.Verdict,
		Rounds:        s.result.Rounds,
		AdvisorCalls:  found.AdvisorCalls,
		AdviceRefused: found.AdviceRefused,
		Fallbacks:     found.Fallbacks,
	}, err
}

// validateAverage refuses the options that need a discount.
func (o Options) validateAverage() error {
	const isNot = "is not for the long-run average"
	_, isPolicy := o.Advisor.(advisor.Policy)
	switch {
	case o.Method != Guided:
		return fmt.Errorf("--method %s %s: use guided, the default, with --proof exact for fractions", o.Method, isNot)
	case !isPolicy:
		return fmt.Errorf("this --advisor %s: use policy, the default", isNot)
	case o.CertificateVersion == 1 || o.CertificateVersion == 2:
		return fmt.Errorf("--certificate-version %d %s, which needs version 3: leave it out",
			o.CertificateVersion, isNot)
	}
	return nil
}
