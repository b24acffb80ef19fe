package solve

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/qualitative"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// answerByGraph answers a query about probabilities with no values, if it is enough to know where they
// are exactly 0 or exactly 1. Otherwise it returns nil.
func answerByGraph(ctx context.Context, p *mdp.Problem, o Options) (*Result, error) {
	if o.asksForValues() || !qualitative.IsProbability(p) {
		return nil, nil
	}
	if err := o.validateEpisodic(); err != nil {
		return nil, err
	}
	if o.Progress != nil {
		o.Progress("searching the graph")
	}
	c, err := graphCertificate(ctx, p)
	if c == nil {
		return nil, err
	}
	c.Budget = o.Budget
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
	steersRounds := o.Method != Guided || o.Trace != nil
	return o.NeedsPolicy || steersRounds || o.CertificateVersion != 0
}

// graphCertificate tells where the probability is 0, if a threshold is about that, and else where it is 1.
// The solver finds the zeros by itself, but could only come near a 1.
// It returns nil if that says too little about the states of the query to be worth a check.
func graphCertificate(ctx context.Context, p *mdp.Problem) (c *certify.Certificate, err error) {
	m, q := p.Model(), p.Query()
	bound := rat.New(1, 2) // as a value of the model
	if q.Threshold != nil {
		bound = q.Threshold.Bound
	}
	if q.Complement {
		bound = one.Sub(bound)
	}
	var marks *qualitative.Marks
	level := 0
	if bound.Sign() <= 0 {
		marks = qualitative.AboveZero(m)
	} else {
		level = 1
		marks, err = qualitative.BelowOne(ctx, m)
	}
	if err != nil {
		return nil, err
	}
	isBetween := bound.Sign() > 0 && bound.Cmp(one) < 0
	if isBetween && !slices.ContainsFunc(q.States, func(s int) bool { return !marks.Marked[s] }) {
		return nil, nil
	}
	evidence := &certify.Graph{Level: level, Marked: marks.Marked}
	return &certify.Certificate{Claim: certify.Answered, Model: m, Problem: p, Ranks: marks.Ranks, Evidence: evidence}, nil
}
