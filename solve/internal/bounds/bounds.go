// Package bounds finds a policy, and a lower and an upper bound on each value, at discount 1.
//
// It takes the strongly connected components in topological order. A state that lies on no cycle
// needs one step. Any other component is solved twice in floats: with a small penalty on every
// step for the lower bounds, and with a small bonus for the upper. Each inequality of the checker
// then holds with room for rounding, so no tie is ever settled.
//
// As in the rest of the solver, all values are to be maximized, and nothing here is trusted.
package bounds

import (
	"context"
	"errors"
	"slices"
	"time"

	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/episode"
	"dmdpcert/solve/internal/process"
)

// ErrUnfit means that floats find no bounds for this model. It may have no optimum, numbers
// beyond the range of floats, or episodes of so many steps that the rounding errors add up.
var ErrUnfit = errors.New("floats find no bounds for this model")

// Options are those of [Solve].
type Options struct {
	// Relative asks for the leading digits of every value, however far it is below the others.
	Relative bool
	// Finish says to go on for a moment if the context ends, and to settle for wide bounds where need be.
	Finish bool
}

// A solver holds what is known of the states that are done.
type solver struct {
	Options
	m       *mdp.Model
	table   *compact.Table
	numbers numbers

	low, high []rat.Dyadic
	policy    []int
	doomed    []bool // nil until a state is
	ranks     []int
	lastRank  int
	hasLoops  bool // some ranks hold only for the policy, so they are no rest ranks

	place     []int32 // by state: 1 + its node in the part at hand, or 0
	part      part
	iteration iteration

	grace context.Context // once the solve was stopped: until it ends, close bounds are still sought
}

// Solve returns a certificate with [certify.Bounds] that lacks only its claim. It has not been checked.
func Solve(ctx context.Context, m *mdp.Model, options Options) (*certify.Certificate, error) {
	s := newSolver(m, options)
	rows := graph.Graph{Start: s.table.FirstNext, To: s.table.Next}
	for states := range rows.Merged(s.table.FirstAction).EachComponent {
		err := s.solve(ctx, states)
		if s.mustHurry(ctx, err) {
			var cancel context.CancelFunc
			ctx, cancel = s.hurry(ctx)
			defer cancel()
			err = s.solve(ctx, s.notDoomed(states))
		}
		if err != nil {
			return nil, err
		}
	}
	if s.numbers.outOfRange {
		return nil, ErrUnfit
	}
	return s.certificate(), nil
}

func newSolver(m *mdp.Model, options Options) *solver {
	n := m.States()
	return &solver{
		Options: options,
		m:       m,
		table:   compact.Of(m),
		numbers: newNumbers(m),
		low:     make([]rat.Dyadic, n),
		high:    make([]rat.Dyadic, n),
		policy:  make([]int, n),
		ranks:   make([]int, n),
		place:   make([]int32, n),
	}
}

func (s *solver) mustHurry(ctx context.Context, err error) bool {
	stopped := err != nil && ctx.Err() != nil
	return stopped && s.Finish && s.grace == nil
}

// hurry returns the context for the rest of a solve that was stopped.
func (s *solver) hurry(stopped context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := process.Overtime(stopped, s.m)
	grace, cancelGrace := context.WithTimeout(ctx, time.Second/2)
	s.grace = grace
	return ctx, func() {
		cancelGrace()
		cancel()
	}
}

// solve bounds some states, whose other successors are all done.
func (s *solver) solve(ctx context.Context, states []int32) error {
	switch err := ctx.Err(); {
	case err != nil || len(states) == 0:
		return err
	case len(states) == 1:
		return s.solveSingle(int(states[0]))
	}
	return s.solveCyclic(ctx, states)
}

func (s *solver) isDoomed(state int32) bool { return s.doomed != nil && s.doomed[state] }

func (s *solver) notDoomed(states []int32) []int32 {
	return slices.DeleteFunc(slices.Clone(states), s.isDoomed)
}

func (s *solver) safe(a int) bool {
	return s.doomed == nil || !slices.ContainsFunc(s.table.Successors(a), s.isDoomed)
}

func (s *solver) doom(state, rank int) {
	if s.doomed == nil {
		s.doomed = make([]bool, len(s.policy))
	}
	s.doomed[state] = true
	s.policy[state] = process.None
	s.ranks[state] = rank
}

func (s *solver) certificate() *certify.Certificate {
	c := &certify.Certificate{Model: s.m, Policy: s.policy, Doomed: s.doomed, Ranks: s.ranks, RestRanks: s.restRanks()}
	c.Evidence = &certify.Bounds{Lower: s.low, Upper: s.high}
	if s.m.Minimize() {
		for state := range s.low {
			s.low[state], s.high[state] = s.high[state].Neg(), s.low[state].Neg()
		}
	}
	return c
}

// restRanks returns those for the checker's rule rest, or nil if it asks for none.
func (s *solver) restRanks() []int {
	if s.m.MustEnd() {
		return nil
	}
	below := make([]bool, len(s.high))
	for state, high := range s.high {
		below[state] = high.Sign() < 0 || s.isDoomed(int32(state))
	}
	switch {
	case !slices.Contains(below, true):
		return nil
	case !s.hasLoops:
		return slices.Clone(s.ranks)
	}
	ranks := make([]int, len(below))
	for state, rank := range episode.RestRanks(s.m, below) {
		ranks[state] = int(rank)
	}
	return ranks
}
