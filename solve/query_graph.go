package solve

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/qualitative"
	"dmdpcert/internal/trusted/chance"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
)

// answerByGraph answers a query about probabilities with no values, if it is enough to know where they
// are exactly 0 or exactly 1. Otherwise it returns nil.
func answerByGraph(ctx context.Context, p *mdp.Problem, o Options) (*Result, error) {
	if o.asksForValues() || !qualitative.IsProbability(p) {
		return nil, nil
	}
	if o.Progress != nil {
		o.Progress("searching the graph")
	}
	c, err := graphCertificate(ctx, p, o.Budget)
	if c == nil {
		return nil, err
	}
	verdict, err := certify.Verify(ctx, c)
	switch {
	case leavesOpen(err):
		return nil, nil
	case err != nil:
		return nil, asBugIfRejected(err)
	case !hasDigits(verdict.Answer(), defaultDigits): // from the graph, it is exact or has no digit
		return nil, nil
	}
	c.Answer = verdict.Answer()
	return &Result{Certificate: c, Verdict: verdict}, nil
}

// asksForValues reports whether the caller wants something that only a solve gives.
func (o Options) asksForValues() bool {
	_, isPolicy := o.Advisor.(advisor.Policy)
	choosesMethod := o.Method != Guided || !isPolicy || o.Evaluate != EvaluateAuto
	wantsMore := o.NeedsPolicy || o.Trace != nil || o.CertificateVersion != 0
	return choosesMethod || wantsMore
}

// graphCertificate tells where the probability is 0, if a threshold is about that, and else where it is 1.
// The solver finds the zeros by itself, but could only come near a 1.
// It returns nil if that says too little about the states of the query to be worth a check.
func graphCertificate(ctx context.Context, p *mdp.Problem, budget int) (*certify.Certificate, error) {
	q := p.Query()
	bound := rat.New(1, 2) // as a value of the model
	if q.Threshold != nil {
		bound = q.Threshold.Bound
	}
	if q.Complement {
		bound = one.Sub(bound)
	}
	level := chance.One
	if bound.Sign() <= 0 {
		level = chance.Zero
	}
	marks, err := qualitative.OffLevel(ctx, p, level, budget)
	if err != nil {
		return nil, err
	}
	isBetween := bound.Sign() > 0 && bound.Cmp(one) < 0
	if isBetween && !slices.ContainsFunc(q.States, func(s int) bool { return !marks.Marked[s] }) {
		return nil, nil
	}
	return &certify.Certificate{
		Claim: certify.Answered, Model: p.Model(), Problem: p, Ranks: marks.Ranks, Budget: budget,
		Evidence: &certify.Graph{Level: int(level), Marked: marks.Marked, HasHorizon: p.Criterion() == mdp.Horizon},
	}, nil
}
