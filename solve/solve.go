// Package solve finds an optimal policy and its certificate, by the reduction of
// Graur, Sidford and Tu: evaluate a policy exactly, ask an approximate solver for
// advice, discard the actions that are proven suboptimal, and repeat.
//
// The loop is in reduce.go. guided.go is the fast path that comes before it, and
// often makes it needless. Nothing here is trusted: package certify checks each
// result before it is returned.
package solve

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"time"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Result is a certificate that has been verified, and what it took.
type Result struct {
	Certificate *certify.Certificate
	Verdict     *certify.Verdict

	Rounds        int
	AdvisorCalls  int
	AdviceRefused int      // calls that failed, or whose residual was too large
	Fallbacks     []string // each time an advisor was given up: why, and for what
}

type solver struct {
	Options
	result Result
	m      *mdp.Model
	slack  rat.Num // 1 - β

	live     *actionSet // all optimal actions are among these
	advisors []counsel  // the one in use, and its fallbacks
	rng      *rand.Rand
	started  time.Time
	best     candidate

	observe func(live *actionSet) // for tests: sees every discard
}

// Solve returns an optimal policy of m, or one within options.Epsilon.
//
// If ctx ends first, the error wraps the context's, and the result, unless it is
// nil, has the best policy so far. Its claim is then [certify.Within] the loss that
// could be proven in about a second more; if none could, its Verdict is nil and its
// certificate claims nothing. An error that wraps [rat.ErrLimit] means that the
// work would not fit in memory or in the advisor.
func Solve(ctx context.Context, m *mdp.Model, options Options) (*Result, error) {
	s, err := newSolver(m, options)
	if err != nil {
		return nil, err
	}
	return s.run(ctx)
}

func newSolver(m *mdp.Model, options Options) (*solver, error) {
	options, err := options.withDefaults()
	if err != nil {
		return nil, err
	}
	if m == nil || m.States() == 0 {
		return nil, errors.New("solve: there is no model")
	}
	if m.Undiscounted() {
		return nil, errors.New("the discount is 1, and only discounted models can be solved: give one below 1, for example --discount 0.99")
	}
	return &solver{
		Options: options, m: m, slack: one.Sub(m.Beta()), live: allActions(m), advisors: counsels(m, options),
		rng: rand.New(rand.NewPCG(options.Seed, 0)), started: time.Now(),
	}, nil
}

func (s *solver) run(ctx context.Context) (*Result, error) {
	var err error
	if s.Method == Guided {
		err = s.guide(ctx)
	} else {
		err = s.reduce(ctx, nil)
	}
	switch {
	case err == nil:
		return &s.result, nil
	case ctx.Err() != nil:
		return s.salvage(ctx), fmt.Errorf("the solve was stopped: %w", ctx.Err())
	}
	return nil, err
}

// A candidate is the policy to report if the solve is stopped.
type candidate struct {
	certificate func() *certify.Certificate
	loss        rat.Num // an estimate, only to compare candidates
}

func (s *solver) offer(loss rat.Num, certificate func() *certify.Certificate) {
	if s.best.certificate == nil || loss.Cmp(s.best.loss) <= 0 {
		s.best = candidate{certificate, loss}
	}
}

// salvage proves what it can about the best candidate, in little time.
func (s *solver) salvage(ctx context.Context) *Result {
	if s.best.certificate == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), time.Second)
	defer cancel()
	c := s.best.certificate()
	if verdict, err := certify.Bound(ctx, c); err == nil {
		c.Claim, c.Epsilon, s.result.Verdict = certify.Within, new(verdict.LossBound.Round(6, rat.Up)), verdict
	}
	s.result.Certificate = c
	return &s.result
}

func (s *solver) progress(format string, args ...any) {
	if s.Progress != nil {
		s.Progress(fmt.Sprintf(format, args...))
	}
}

var one = rat.Int(1)
