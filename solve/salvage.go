package solve

import (
	"context"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
)

// A candidate is the policy to report if the solve is stopped.
type candidate struct {
	stage   stage
	model   process.Model // that was in hand
	finding func() finding
	loss    rat.Num // an estimate, only to compare candidates
}

// offer keeps a finding about the model in hand, if it is the best so far.
func (s *solver) offer(loss rat.Num, m process.Model, finding func() finding) {
	if s.best.finding == nil || loss.Cmp(s.best.loss) <= 0 {
		s.best = candidate{s.stage, m, finding, loss}
	}
}

// offerEstimate offers the greedy policy of e, if that is not nil. It loses at most 2E.
func (s *solver) offerEstimate(e *estimate.Estimate) {
	if e != nil {
		s.offer(e.ErrorBound().Mul(rat.Int(2)), e.Set.Model, func() finding { return approximateFinding(e) })
	}
}

// salvage proves what it can about the best candidate, in little time. It returns nil if
// that is too little to find any policy.
func (s *solver) salvage(ctx context.Context) *Result {
	if s.FinishedOnly {
		return nil
	}
	ctx, cancel := process.Overtime(ctx, s.m)
	defer cancel()
	if s.best.finding == nil && s.offerMyopic(ctx) != nil {
		return nil
	}
	f := s.best.finding()
	f.policy = s.criterion.makeProper(process.All(s.best.model), f.policy)
	c := s.best.stage.lift(f, withoutClasses)
	s.result.Certificate = c
	if verdict, err := certify.Bound(ctx, c); err == nil {
		c.Claim = certify.Within
		c.Epsilon = new(verdict.LossBound.Round(6, rat.Up))
		s.result.Verdict = verdict
	}
	return &s.result
}

// offerMyopic offers the policy that takes the best immediate reward, with the values 0.
func (s *solver) offerMyopic(ctx context.Context) error {
	if err := s.criterion.prepare(ctx); err != nil {
		return err
	}
	zero, err := estimate.Zero(ctx, s.live, nil, s.criterion.limits())
	s.offerEstimate(zero)
	return err
}
