package solve

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/solve/advisor"
)

// byInduction solves a finite horizon. The checker must run the backward induction anyway, so there is no other solver.
func byInduction(ctx context.Context, p *mdp.Problem, o Options) (*Result, error) {
	if err := o.validateHorizon(); err != nil {
		return nil, err
	}
	options := certify.InduceOptions{
		Epsilon:      o.Epsilon,
		Digits:       o.Digits,
		Exact:        o.Proof == ProofExact,
		ExactIfCheap: o.Proof == ProofAuto,
		Budget:       o.Budget,
	}
	stage := p.Horizon()
	options.Progress = func(reached, bits int) {
		stage = reached
		if o.Progress != nil {
			o.Progress(describeInduction(p, stage, bits))
		}
	}
	c, verdict, err := certify.Induce(ctx, p, options)
	switch {
	case err == nil:
		return &Result{Certificate: c, Verdict: verdict}, nil
	case ctx.Err() != nil:
		return nil, fmt.Errorf("the solve was stopped near stage %d, on its way back from %d, so it has no policy: %w",
			stage, p.Horizon(), ctx.Err())
	case errors.Is(err, induction.ErrTooLong):
		return nil, fmt.Errorf("%w, or %s", err, o.lessPrecision())
	}
	return nil, err
}

// answerByInduction answers a query about a long horizon with no policy, and so no tie, if one word for each value is enough.
func answerByInduction(ctx context.Context, p *mdp.Problem, o Options) (*Result, error) {
	const littleWork = 1 << 20 // transitions in all stages
	isLong := p.Criterion() == mdp.Horizon && p.Horizon() > littleWork/max(p.Model().Transitions(), 1)
	wantsPolicy := o.asksForValues() || o.Proof != ProofAuto || o.Epsilon != nil
	if !isLong || wantsPolicy {
		return nil, nil
	}
	options := certify.InduceOptions{Budget: o.Budget}
	if o.Progress != nil {
		options.Progress = func(stage, bits int) { o.Progress(describeInduction(p, stage, bits)) }
	}
	c, verdict, err := certify.InduceAnswer(ctx, p, options)
	if c == nil || !hasDigits(verdict.Answer(), o.Digits) {
		return nil, err
	}
	return &Result{Certificate: c, Verdict: verdict}, nil
}

func describeInduction(p *mdp.Problem, stage, bits int) string {
	work := fmt.Sprintf("backward induction, %d of %d stages done", p.Horizon()-stage, p.Horizon())
	if bits == 0 {
		return work
	}
	return fmt.Sprintf("%s, with numbers of %d bits", work, bits)
}

// lessPrecision tells how to ask for less.
func (o Options) lessPrecision() string {
	switch {
	case o.Proof == ProofExact:
		return "leave out --proof exact"
	case o.Epsilon == nil:
		return "prove a bound on the loss with --epsilon, which need not settle ties"
	}
	return "give a larger --epsilon, or fewer --digits"
}

// validateHorizon refuses the options that steer the rounds of an infinite horizon.
func (o Options) validateHorizon() error {
	_, isPolicy := o.Advisor.(advisor.Policy)
	var option string
	switch {
	case o.Method != Guided:
		option = "--method " + string(o.Method)
	case !isPolicy:
		option = "--advisor"
	case o.Evaluate != EvaluateAuto:
		option = "--evaluate " + string(o.Evaluate)
	case o.Trace != nil:
		option = "--trace"
	case o.CertificateVersion == 1 || o.CertificateVersion == 2:
		return fmt.Errorf("--certificate-version %d cannot hold a finite horizon, which needs version 3: leave it out",
			o.CertificateVersion)
	default:
		return nil
	}
	return fmt.Errorf("%s is not for a finite horizon, which is solved by backward induction: leave it out", option)
}
