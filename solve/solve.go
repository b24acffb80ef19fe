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
	"dmdpcert/solve/internal/process"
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
	result    Result
	criterion criterion
	m         *mdp.Model // the user's

	stage    stage            // how the model in hand relates to m
	live     *process.Actions // of the model in hand; all its optimal actions are among these
	advisors []hiredAdvisor   // the one in use, and its fallbacks
	rng      *rand.Rand
	best     candidate

	started     time.Time
	actionsLeft int                         // of m, after the last round that was traced
	observe     func(live *process.Actions) // for tests: sees m's actions after every discard
}

// Solve is [Problem] for the expected sum of the rewards of m, at its own discount.
func Solve(ctx context.Context, m *mdp.Model, options Options) (*Result, error) {
	return Problem(ctx, m.Problem(), options)
}

// Problem returns an optimal policy for p, or one within options.Epsilon.
//
// If ctx ends first, the error wraps the context's, and the result, unless it is
// nil, has the best policy so far. Its claim is then [certify.Within] the loss that
// one more pass over the model proves; if there is no such bound, as at discount 1,
// its Verdict is nil and its certificate claims nothing. The policy is whole in any case,
// and at discount 1 it has a value at every state that is not doomed.
//
// An error that wraps [rat.ErrLimit] means that the work would not fit in memory or
// in the advisor. One that wraps [ErrNoOptimum] names the loop that shows it.
func Problem(ctx context.Context, p *mdp.Problem, options Options) (*Result, error) {
	s, err := newSolver(p.Model(), options)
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
	s := &solver{
		Options:     options,
		m:           m,
		stage:       stage{user: m},
		live:        process.All(m),
		advisors:    hireAdvisors(m, options),
		rng:         rand.New(rand.NewPCG(options.Seed, 0)),
		started:     time.Now(),
		actionsLeft: m.Actions(),
	}
	s.criterion = discounted{s}
	if m.Undiscounted() {
		s.criterion, err = newEpisodic(s)
	}
	return s, err
}

func (s *solver) run(ctx context.Context) (*Result, error) {
	err := s.runMethod(ctx)
	if rejected(err) && s.Method == Guided {
		// Hashes may collide, and at discount 1 a discard rests on an estimate.
		err = s.startAgain(ctx)
	}
	switch {
	case err == nil:
		return &s.result, nil
	case ctx.Err() != nil:
		return s.salvage(ctx), fmt.Errorf("the solve was stopped: %w", ctx.Err())
	case rejected(err):
		return nil, fmt.Errorf("solve: the checker refused this program's own proof, which is a bug: %w", err)
	}
	return nil, err
}

func (s *solver) runMethod(ctx context.Context) error {
	if s.Method == Guided {
		return s.guide(ctx)
	}
	if err := s.criterion.prepare(ctx); err != nil {
		return err
	}
	if s.Method == Howard || s.Method == Simplex {
		return s.iteratePolicies(ctx, s.live.FirstPolicy())
	}
	return s.algorithm1(ctx, nil)
}

// startAgain forgets every discard and every merge, and uses exact values alone.
func (s *solver) startAgain(ctx context.Context) error {
	s.result.Fallbacks = append(s.result.Fallbacks,
		"the checker refused a proof from approximate values, and exact policy iteration took over")
	s.stage = stage{user: s.m}
	s.live = process.All(s.m)
	s.Proof = ProofExact
	if err := s.criterion.prepare(ctx); err != nil {
		return err
	}
	return s.iteratePolicies(ctx, s.live.FirstPolicy())
}

// model returns the model in hand: the user's, or a quotient of it.
func (s *solver) model() process.Model { return s.live.Model }

// discard leaves only the actions of live.
func (s *solver) discard(live *process.Actions) {
	s.live = live
	if s.observe != nil {
		s.observe(s.stage.userActions(live))
	}
}

func (s *solver) progress(format string, args ...any) {
	if s.Progress != nil {
		s.Progress(fmt.Sprintf(format, args...))
	}
}

var one = rat.Int(1)
