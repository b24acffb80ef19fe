package solve

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// A solver finds a stationary policy in rounds, by one of the methods.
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

// byRounds returns the solve of a criterion that the methods share.
func byRounds(choose func(*solver) (criterion, error)) func(context.Context, *mdp.Problem, Options) (*Result, error) {
	return func(ctx context.Context, p *mdp.Problem, options Options) (*Result, error) {
		s, err := newSolver(p.Model(), options, choose)
		if err != nil {
			return nil, err
		}
		return s.run(ctx)
	}
}

func newSolver(m *mdp.Model, options Options, choose func(*solver) (criterion, error)) (s *solver, err error) {
	s = &solver{
		Options:     options,
		m:           m,
		stage:       stage{user: m},
		live:        process.All(m),
		advisors:    hireAdvisors(m, options),
		rng:         rand.New(rand.NewPCG(options.Seed, 0)),
		started:     time.Now(),
		actionsLeft: m.Actions(),
	}
	s.criterion, err = choose(s)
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
		return s.salvage(ctx), wasStopped(ctx)
	}
	return nil, asBugIfRejected(err)
}

func asBugIfRejected(err error) error {
	if rejected(err) {
		return fmt.Errorf("solve: the checker refused this program's own proof, which is a bug: %w", err)
	}
	return err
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
