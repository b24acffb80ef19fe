package solve

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
)

// A hiredAdvisor is an advisor and the terms it is asked on.
type hiredAdvisor struct {
	advisor.Advisor
	name     string
	attempts int           // refusals in a row before it is given up
	timeout  time.Duration // 0 means none
	foreign  bool          // it is the caller's own, and may change the problem
}

// hireAdvisors returns the chosen advisor and those to fall back on, in order.
func hireAdvisors(m *mdp.Model, o Options) []hiredAdvisor {
	const retries = 4 // for one that may do better with another seed
	chosen := hiredAdvisor{Advisor: o.Advisor, name: "the advisor", attempts: 1}
	policy := hiredAdvisor{Advisor: advisor.Policy{}, name: "the policy advisor", attempts: 1}
	precise := hiredAdvisor{Advisor: advisor.Precise{}, name: "the precise advisor", attempts: 1}
	var chain []hiredAdvisor
	switch o.Advisor.(type) {
	case advisor.Precise:
		chain = []hiredAdvisor{precise}
	case advisor.Policy:
		chain = []hiredAdvisor{policy, precise}
	case advisor.Value, advisor.Interior:
		chain = []hiredAdvisor{chosen, policy, precise}
	case advisor.Sampled:
		chosen.attempts = retries
		chain = []hiredAdvisor{chosen, policy, precise}
	default:
		chosen.attempts = retries
		chosen.foreign = true
		chosen.timeout = 10*time.Second + 50*time.Microsecond*time.Duration(m.Transitions())
		chain = []hiredAdvisor{chosen, policy, precise}
	}
	if o.AdvisorTimeout != 0 {
		chain[0].timeout = o.AdvisorTimeout
	}
	return chain
}

// refineExactly is refine, with the new residual computed exactly.
func (s *solver) refineExactly(ctx context.Context, e *estimate.Estimate, bits int) (*estimate.Estimate, error) {
	next, err := s.refine(ctx, e, bits)
	if next == nil || err != nil {
		return nil, err
	}
	return next.Measured(ctx)
}

// refine returns an estimate with at most a quarter of e's residual, and asks for so many
// bits more. Without an advisor that can do it, it returns nil. If ctx ends,
// its error may come with the estimate that the unfinished advice gives.
func (s *solver) refine(ctx context.Context, e *estimate.Estimate, bits int) (*estimate.Estimate, error) {
	e, err := e.Measured(ctx)
	if err != nil || e.Residual().Sign() == 0 {
		return e, err
	}
	attempt := 0
	for len(s.advisors) > 0 {
		next, err := s.consult(ctx, e, max(bits, 4), attempt)
		if ctx.Err() != nil {
			return next, ctx.Err()
		}
		if err == nil || errors.Is(err, rat.ErrLimit) {
			return next, err
		}
		s.result.AdviceRefused++
		attempt++
		mayDoBetter := err == estimate.ErrResidual || err == estimate.ErrAdvice
		if attempt == s.advisors[0].attempts || !mayDoBetter {
			s.giveUpAdvisor(err)
			attempt = 0
		}
	}
	return nil, nil
}

func (s *solver) giveUpAdvisor(cause error) {
	failed, successor := s.advisors[0].name, "exact policy iteration"
	s.advisors = s.advisors[1:]
	if len(s.advisors) > 0 {
		successor = s.advisors[0].name
	}
	notice := fmt.Sprintf("%s was given up (%v), and %s took over", failed, cause, successor)
	s.result.Fallbacks = append(s.result.Fallbacks, notice)
}

// consult asks the present advisor once.
func (s *solver) consult(ctx context.Context, e *estimate.Estimate, bits, attempt int) (*estimate.Estimate, error) {
	round := s.result.Rounds + 1
	s.progress("round %d: asking %s about %d actions", round, s.advisors[0].name, e.Set.Len())
	p, err := e.Shifted(ctx)
	if err != nil {
		return nil, err
	}
	s.result.AdvisorCalls++
	p.Bits = bits
	p.Seed = s.Seed + 0x9e3779b97f4a7c15*uint64(s.result.AdvisorCalls)
	p.Attempt = attempt
	advice, err := s.advisors[0].ask(ctx, p)
	if err != nil {
		return nil, err
	}
	s.progress("round %d: checking the advice", round)
	if ctx.Err() != nil { // unfinished advice may still be the best there is
		overtime, cancel := process.Overtime(ctx, s.m)
		defer cancel()
		return e.Plus(overtime, p, advice)
	}
	return e.Plus(ctx, p, advice)
}

// ask calls the advisor on a goroutine of its own, which it abandons if it hangs.
func (h hiredAdvisor) ask(ctx context.Context, p *advisor.Problem) (advisor.Advice, error) {
	type answer struct {
		advice advisor.Advice
		err    error
	}
	if h.timeout != 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, h.timeout)
		defer cancel()
	}
	if h.foreign {
		p = copyProblem(p)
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
		a.advice, a.err = h.Advise(ctx, p)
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

func copyProblem(p *advisor.Problem) *advisor.Problem {
	own := *p
	own.FirstAction = slices.Clone(p.FirstAction)
	own.FirstNext = slices.Clone(p.FirstNext)
	own.Next = slices.Clone(p.Next)
	own.Weight = slices.Clone(p.Weight)
	own.Reward = slices.Clone(p.Reward)
	own.Leak = slices.Clone(p.Leak)
	return &own
}
