package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
)

// A counsel is an advisor and the terms it is asked on.
type counsel struct {
	advisor.Advisor
	name     string
	attempts int           // refusals in a row before it is given up
	timeout  time.Duration // 0 means none
}

// counsels returns the chosen advisor and those to fall back on, in order.
func counsels(m *mdp.Model, o Options) []counsel {
	chain := []counsel{
		{o.Advisor, "the advisor", 1, o.AdvisorTimeout},
		{advisor.Policy{}, "the policy advisor", 1, 0},
		{advisor.Precise{}, "the precise advisor", 1, 0},
	}
	const retries = 4 // for one that may do better with another seed
	switch o.Advisor.(type) {
	case advisor.Precise:
		chain[2].timeout = o.AdvisorTimeout
		return chain[2:]
	case advisor.Policy:
		chain[1].timeout = o.AdvisorTimeout
		return chain[1:]
	case advisor.Value, advisor.Interior:
	case advisor.Sampled:
		chain[0].attempts = retries
	default:
		if chain[0].attempts = retries; o.AdvisorTimeout == 0 {
			chain[0].timeout = 10*time.Second + 50*time.Microsecond*time.Duration(m.Transitions())
		}
	}
	return chain
}

var (
	errNoAdvisor = errors.New("no advisor is left")
	errResidual  = errors.New("its values did not shrink the residual")
)

// A shortcut may settle a new estimate in place of its exact measurement.
type shortcut func(ctx context.Context, e *estimate, p *advisor.Problem, advice advisor.Advice) bool

// refine returns a measured estimate with at most a quarter of e's residual, which
// must not be 0. It asks for so many bits more. Without an advisor that can do it,
// the error is errNoAdvisor.
func (s *solver) refine(ctx context.Context, e *estimate, bits int, short shortcut) (*estimate, error) {
	for attempt := 0; len(s.advisors) > 0; {
		next, err := s.consult(ctx, e, max(bits, 4), attempt, short)
		if err == nil || ctx.Err() != nil || errors.Is(err, rat.ErrLimit) {
			return next, cmp.Or(ctx.Err(), err)
		}
		s.result.AdviceRefused++
		if attempt++; attempt < s.advisors[0].attempts && (err == errResidual || err == errAdvice) {
			continue
		}
		failed, successor := s.advisors[0].name, "exact policy iteration"
		if s.advisors, attempt = s.advisors[1:], 0; len(s.advisors) > 0 {
			successor = s.advisors[0].name
		}
		s.result.Fallbacks = append(s.result.Fallbacks, fmt.Sprintf("%s was given up (%v), and %s took over", failed, err, successor))
	}
	return nil, errNoAdvisor
}

// consult asks the present advisor once. If ctx ends meanwhile, the error comes with
// an unmeasured estimate, or nil.
func (s *solver) consult(ctx context.Context, e *estimate, bits, attempt int, short shortcut) (*estimate, error) {
	s.progress("round %d: asking %s about %d actions", s.result.Rounds+1, s.advisors[0].name, len(e.set.action))
	p, err := e.shifted(ctx)
	if err != nil {
		return nil, err
	}
	s.result.AdvisorCalls++
	p.Bits, p.Seed, p.Attempt = bits, s.Seed+0x9e3779b97f4a7c15*uint64(s.result.AdvisorCalls), attempt
	advice, err := s.advisors[0].ask(ctx, p)
	if err != nil {
		return nil, err
	}
	next, err := e.plus(advice, bits)
	if err != nil {
		return nil, err
	}
	s.progress("round %d: checking the advice", s.result.Rounds+1)
	if short != nil && short(ctx, next, p, advice) {
		return next, nil
	}
	if err := next.measure(ctx); err != nil {
		if residual, _ := next.glance(context.WithoutCancel(ctx), p, advice); residual < 0.5 {
			return next, err // it seems better than e
		}
		return nil, err
	}
	if next.error().Mul(rat.Int(4)).Cmp(e.error()) > 0 {
		return nil, errResidual
	}
	return next, nil
}

// ask calls the advisor on a goroutine of its own, which it abandons if it hangs.
func (c counsel) ask(ctx context.Context, p *advisor.Problem) (advisor.Advice, error) {
	type answer struct {
		advice advisor.Advice
		err    error
	}
	if c.timeout != 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, c.timeout)
		defer cancel()
	}
	done := make(chan answer, 1)
	go func() {
		a := answer{err: errors.New("it did not return")}
		defer func() {
			if cause := recover(); cause != nil {
				a.err = fmt.Errorf("it panicked: %v", cause)
			}
			done <- a
		}()
		a.advice, a.err = c.Advise(ctx, p)
	}()
	select {
	case a := <-done:
		return a.advice, a.err
	case <-ctx.Done():
	}
	select {
	case a := <-done:
		return a.advice, a.err
	case <-time.After(250 * time.Millisecond):
		return advisor.Advice{}, errors.New("it did not answer in time")
	}
}
