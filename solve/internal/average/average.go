// Package average finds a policy of the best long-run average reward, and its certificate.
//
// Rounds of iterative refinement in floats (approximation.go) sort the states into levels of equal
// gain (levels.go), and discard the actions that lose. What is left gives a margin proof (margins.go),
// with classes for its ties (ties.go). Where there is no such proof, or fractions are cheap,
// exact multichain policy iteration goes on from the floats' policy (iteration.go, evaluation.go).
package average

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/relative"
)

// Options are those of package solve that apply to an average.
type Options struct {
	Exact, Margin bool // the proof that is asked for; neither leaves the choice open
	Evaluate      exact.Method
	Digits        int
	Epsilon       *rat.Num
	Memory        float64
	Budget        int
	FinishedOnly  bool

	Progress func(format string, args ...any)
	// Round is called after each round, with the largest advantage and the error of the biases.
	Round func(live *process.Actions, residual, errorBound rat.Num, bits int)
}

// A Result is a certificate, and its verdict unless the solve was stopped too early for one.
type Result struct {
	Certificate *certify.Certificate
	Verdict     *certify.Verdict

	AdvisorCalls, AdviceRefused int
	Fallbacks                   []string
}

type solver struct {
	Options
	problem *mdp.Problem
	m       *mdp.Model
	result  Result
	rounds  int

	floats    relative.Solver
	x         *approximation // the latest, of the user's model
	policy    []int          // the latest of exact policy iteration
	evaluated *evaluation    // the latest
}

// Solve returns an optimal policy for p, or one within Epsilon. If ctx ends
// first, its error comes with the best policy so far, or with nil.
func Solve(ctx context.Context, p *mdp.Problem, options Options) (*Result, error) {
	s := &solver{Options: options, problem: p, m: p.Model()}
	err := s.guide(ctx)
	switch {
	case err == nil:
		return &s.result, nil
	case ctx.Err() != nil:
		return s.salvage(ctx), ctx.Err()
	}
	return nil, err
}

// conclude makes c the result, if the checker accepts it.
func (s *solver) conclude(ctx context.Context, c *certify.Certificate) error {
	s.Progress("checking the proof")
	c.Claim = certify.Optimal
	if s.Epsilon != nil {
		c.Claim = certify.Within
		c.Epsilon = s.Epsilon
	}
	verdict, err := certify.Verify(ctx, c)
	if err != nil {
		return err
	}
	s.result.Certificate = c
	s.result.Verdict = verdict
	return nil
}

func rejected(err error) bool {
	_, is := errors.AsType[*certify.Rejection](err)
	return is
}

// certificate returns one with no claim. The gains and the biases are in the model's own sign, times unit.
func (s *solver) certificate(policy []int, gains, biases *rat.Vector, unit rat.Num) *certify.Certificate {
	c := &certify.Certificate{
		Model:    s.m,
		Problem:  s.problem,
		Policy:   policy,
		Values:   gains,
		Budget:   s.Budget,
		Evidence: &certify.Average{Bias: biases},
	}
	if unit.Cmp(one) != 0 {
		c.Denominator = &unit
	}
	return c
}

func (s *solver) endRound(live *process.Actions, residual, errorBound rat.Num, bits int) {
	s.rounds++
	s.Round(live, residual, errorBound, bits)
}

// salvage proves what it can about the latest policies, in little time.
func (s *solver) salvage(ctx context.Context) *Result {
	if s.FinishedOnly {
		return nil
	}
	ctx, cancel := process.Overtime(ctx, s.m)
	defer cancel()
	if s.x == nil {
		x, err := newApproximation(ctx, s.m)
		if err != nil {
			return nil
		}
		s.x = x
	}
	policy := s.policy
	if s.x.refined || policy == nil { // else x only takes the best rewards, and the floats' policy is far better
		policy = s.x.Policy
		s.offer(ctx, s.approximateCertificate(s.x))
	}
	if s.evaluated != nil {
		s.offer(ctx, s.exactCertificate(s.evaluated))
	}
	if s.result.Verdict == nil { // the gain 0 passes the checker's rule gain under any policy
		zeros := rat.NewVector(s.m.States())
		s.offer(ctx, s.certificate(policy, zeros, zeros, one))
	}
	return &s.result
}

// offer makes c the result, unless that is proven to lose less.
func (s *solver) offer(ctx context.Context, c *certify.Certificate) {
	verdict, err := certify.Bound(ctx, c)
	best := s.result.Verdict
	if best != nil && (err != nil || best.LossBound.Cmp(verdict.LossBound) < 0) {
		return
	}
	if err == nil {
		c.Claim = certify.Within
		c.Epsilon = new(verdict.LossBound.Round(6, rat.Up))
	}
	s.result.Certificate = c
	s.result.Verdict = verdict
}

// errBug wraps the rejection of a proof that exact arithmetic has found.
func errBug(rejection error) error {
	return fmt.Errorf("solve: the checker refused this program's own proof, which is a bug: %w", rejection)
}

var one = rat.Int(1)
