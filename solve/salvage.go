package solve

import (
	"context"
	"time"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// A candidate is the policy to report if the solve is stopped.
type candidate struct {
	stage   stage
	finding func() finding
	loss    rat.Num // an estimate, only to compare candidates
}

// offer keeps a finding about the model in hand, if it is the best so far.
func (s *solver) offer(loss rat.Num, finding func() finding) {
	if s.best.finding == nil || loss.Cmp(s.best.loss) <= 0 {
		s.best = candidate{s.stage, finding, loss}
	}
}

// overtime returns a context for one pass over the model, after ctx has ended.
func (s *solver) overtime(ctx context.Context) (context.Context, context.CancelFunc) {
	allowed := time.Second + time.Microsecond*time.Duration(s.m.Actions()+s.m.Transitions())
	return context.WithTimeout(context.WithoutCancel(ctx), allowed)
}

// salvage proves what it can about the best candidate, in little time.
func (s *solver) salvage(ctx context.Context) *Result {
	if s.best.finding == nil {
		return nil
	}
	ctx, cancel := s.overtime(ctx)
	defer cancel()
	c := s.best.stage.lift(s.best.finding(), withoutClasses)
	s.result.Certificate = c
	if verdict, err := certify.Bound(ctx, c); err == nil {
		c.Claim = certify.Within
		c.Epsilon = new(verdict.LossBound.Round(6, rat.Up))
		s.result.Verdict = verdict
	}
	return &s.result
}
