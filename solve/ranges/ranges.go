// Package ranges finds how far an optimal policy holds along a line of problems, and proves it.
//
// Floats and guesses steer the search. Every result has passed [certify.Verify].
//
//	ranges.go      the entries, and the walk from one policy to the next
//	limits.go      where a search stops
//	side.go        one direction from a point, with ends that decimals.go rounds
//	probe.go       what can be proven at one point
//	bracket.go     the search where only rewards move: two points that close in on the end
//	sweep.go       the search where the discount or the probabilities move: piece after piece
//	series.go      a policy's values as a power series, in floats, on the line of floatline.go
//	fit.go         how far a series proves the policy, and its piece
//	exact.go       a small model's values as exact ratios of the polynomials of polynomial.go
//	ties.go        the ties that last along the line
package ranges

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// Options are the options of [Find] and [Map].
type Options struct {
	// Between limits the search. If it is nil, a discount goes from 0 to 0.999999 or nearer to 1, a share from
	// 0 to 1, and an amount or a weight to at least a million times the largest reward, either way.
	Between *[2]rat.Num
	// Solve is for each solve on the way. It can have no Epsilon.
	Solve solve.Options
}

// A Result is a certificate that has been verified, and what it says.
type Result struct {
	Line   *mdp.Line
	Limits [2]rat.Num // of the search
	Spans  []Span     // by increasing parameter

	Solution    *solve.Result // of the given problem; nil from [Map]
	Certificate *certify.Certificate
	Verdict     *certify.Verdict
}

// A Span is a policy that is exactly optimal for every parameter from Low.Inner to High.Inner.
type Span struct {
	Policy    certify.Schedule
	Low, High End
}

// An End is where a span stops, and why.
type End struct {
	Status Status
	Inner  rat.Num
	Outer  *rat.Num        // with Changes only: the policy is not optimal here. It is within 1e-5 × max(1, |Inner|)
	Switch *certify.Switch // what beats the policy at Outer, or at that of Near
	Near   *Near           // with Open only, and not always
}

// A Status says what lies beyond an inner end.
type Status string

// The statuses.
const (
	Changes Status = "changes" // another policy is better
	Limit   Status = "limit"   // the search went no further
	Open    Status = "open"    // the policy could be shown neither optimal nor not
)

// Near says that from an inner end up to To, the policy loses at most Loss at every state.
type Near struct {
	To, Loss rat.Num
	Outer    *rat.Num // if not nil, a point just beyond To where the policy is not optimal
}

// Find solves the given problem of a line, and returns the one span of that policy.
func Find(ctx context.Context, line *mdp.Line, options Options) (*Result, error) {
	s, err := newSearch(line, options)
	if err != nil {
		return nil, err
	}
	if given := line.Given(); s.clamp(given).Cmp(given) != 0 {
		return nil, fmt.Errorf("the model itself is at %s, which is not between %s and %s: widen --between, or add --map",
			phrase.Exactly(given), phrase.Exactly(s.limits[0]), phrase.Exactly(s.limits[1]))
	}
	solution, err := s.solveAt(ctx, line.Given())
	if err != nil {
		return nil, err
	}
	result, err := s.prove(ctx, func() ([]certify.Span, error) {
		span, err := s.span(ctx, line.Given(), solution)
		return []certify.Span{span}, err
	})
	if err != nil {
		return nil, err
	}
	result.Solution = solution
	return result, nil
}

// Map returns the optimal policies in turn, from one limit to the other. Each is optimal at the outer end of the
// one before or after it. The list stops early where a problem has no optimum, or at an end with no outer point.
func Map(ctx context.Context, line *mdp.Line, options Options) (*Result, error) {
	s, err := newSearch(line, options)
	if err != nil {
		return nil, err
	}
	start := s.clamp(line.Given())
	solution, err := s.solveAt(ctx, start)
	if err != nil {
		return nil, err
	}
	return s.prove(ctx, func() ([]certify.Span, error) {
		first, err := s.span(ctx, start, solution)
		if err != nil {
			return nil, err
		}
		spans, err := s.walk(ctx, []certify.Span{first}, -1)
		if err != nil {
			return nil, err
		}
		slices.Reverse(spans)
		return s.walk(ctx, spans, +1)
	})
}

// A search is one call of Find or Map.
type search struct {
	line    *mdp.Line
	options solve.Options
	limits  [2]rat.Num
	floats  *floatLine // once it is needed
	heading int        // of a map: -1 on its way down from the first policy, +1 on its way up, and else 0

	// What the checker's refusal of an earlier try has taught.
	doubt      float64 // multiplies the estimate of rounding errors
	pointsOnly bool    // the two ends of a range do not prove what lies between
}

func newSearch(line *mdp.Line, options Options) (*search, error) {
	p := line.Problem()
	switch {
	case p == nil:
		return nil, errors.New("ranges: there is no line")
	case options.Solve.Epsilon != nil:
		return nil, errors.New("a range is that of an optimal policy, so it takes no epsilon")
	case p.Query() != nil && p.Query().EndlessIsInfinite:
		return nil, errors.New("a range is not offered for a maximum that may be infinite: ask with --until")
	}
	s := &search{line: line, options: options.Solve, doubt: 1}
	s.options.FinishedOnly = true
	if p.Criterion() == mdp.Discounted || p.Criterion() == mdp.Total {
		s.options.CertificateVersion = 2 // the most that the end of a range can hold
	}
	if options.Between == nil {
		s.limits = defaultLimits(line)
		return s, nil
	}
	s.limits = *options.Between
	return s, checkLimits(line, s.limits)
}

func (s *search) clamp(theta rat.Num) rat.Num { return least(most(theta, s.limits[0]), s.limits[1]) }

func (s *search) progress(format string, args ...any) {
	if s.options.Progress != nil {
		s.options.Progress(fmt.Sprintf(format, args...))
	}
}

func (s *search) solveAt(ctx context.Context, theta rat.Num) (*solve.Result, error) {
	p, err := s.line.At(ctx, theta)
	if err != nil {
		return nil, err
	}
	return solve.Problem(ctx, p, s.options)
}

// span returns that of the policy which solves the problem at a point.
func (s *search) span(ctx context.Context, at rat.Num, solution *solve.Result) (certify.Span, error) {
	h := &holder{search: s, at: at, policy: solution.Certificate.Schedule()}
	if s.line.Problem().Criterion() != mdp.Horizon {
		h.optimum = solution.Certificate
	}
	return h.span(ctx)
}

// walk appends the span of each next policy, for as long as the last has an outer end that way.
func (s *search) walk(ctx context.Context, spans []certify.Span, heading int) ([]certify.Span, error) {
	s.heading = heading
	defer func() { s.heading = 0 }()
	outer := func() *rat.Num {
		if heading < 0 {
			return spans[len(spans)-1].Low.Outer
		}
		return spans[len(spans)-1].High.Outer
	}
	for at := outer(); at != nil; at = outer() {
		s.progress("policy %d, at %s", len(spans)+1, phrase.Exactly(*at))
		solution, err := s.solveAt(ctx, *at)
		if errors.Is(err, solve.ErrNoOptimum) {
			break
		}
		if err != nil {
			return nil, err
		}
		next, err := s.span(ctx, *at, solution)
		if err != nil {
			return nil, err
		}
		// A policy that was found at a tie may hold nowhere but where the next does too.
		for len(spans) > 0 && covers(&next, &spans[len(spans)-1]) {
			spans = spans[:len(spans)-1]
		}
		spans = append(spans, next)
	}
	return spans, nil
}

func covers(z, other *certify.Span) bool {
	return z.Low.Inner.Cmp(other.Low.Inner) <= 0 && z.High.Inner.Cmp(other.High.Inner) >= 0
}

// prove has the checker confirm what find returns. If it refuses, find is asked again to claim less.
func (s *search) prove(ctx context.Context, find func() ([]certify.Span, error)) (*Result, error) {
	const moreDoubt, mostDoubt = 1 << 8, 1 << 16
	for {
		spans, err := find()
		if err != nil {
			return nil, stopped(ctx, err)
		}
		s.progress("checking the proof")
		result, err := s.verify(ctx, spans)
		rejection, refused := errors.AsType[*certify.Rejection](err)
		switch {
		case !refused:
			return result, stopped(ctx, err)
		case rejection.Rule == "rest" && !s.pointsOnly:
			s.pointsOnly = true
		case !s.line.RewardsOnly() && s.doubt < mostDoubt:
			s.doubt *= moreDoubt
		case !s.line.RewardsOnly() && finite(s.doubt):
			s.doubt = math.Inf(1) // so that only exact values prove anything
		default:
			return nil, fmt.Errorf("ranges: the checker refused this program's own proof, which is a bug: %v", err)
		}
	}
}

func stopped(ctx context.Context, err error) error {
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("the search for the range was stopped: %w", ctx.Err())
	}
	return err
}

func (s *search) verify(ctx context.Context, spans []certify.Span) (*Result, error) {
	p := s.line.Problem()
	c := &certify.Certificate{
		Claim:    certify.Ranged,
		Model:    p.Model(),
		Problem:  p,
		Evidence: &certify.Ranges{Line: s.line, Spans: spans},
		Budget:   s.options.Budget,
	}
	verdict, err := certify.Verify(ctx, c)
	if err != nil {
		return nil, err
	}
	result := &Result{Line: s.line, Limits: s.limits, Spans: Spans(c, verdict), Certificate: c, Verdict: verdict}
	for i := range result.Spans {
		for side, end := range []*End{&result.Spans[i].Low, &result.Spans[i].High} {
			if end.Inner.Cmp(s.limits[side]) == 0 {
				end.Status = Limit
			}
		}
	}
	return result, nil
}

// Spans returns those of a certificate that has this verdict, or nil if it is no range.
// A certificate does not know the limits of its search, so an end at one is [Open].
func Spans(c *certify.Certificate, verdict *certify.Verdict) (spans []Span) {
	if c.Line() == nil {
		return nil
	}
	for i, span := range c.Evidence.(*certify.Ranges).Spans {
		low, high := verdict.Switches(i)
		spans = append(spans, Span{span.Policy, endOf(span.Low, low), endOf(span.High, high)})
	}
	return spans
}

func endOf(proven certify.End, found *certify.Switch) End {
	end := End{Status: Open, Inner: proven.Inner, Switch: found}
	switch {
	case proven.Near != nil:
		end.Near = &Near{proven.Near.To, proven.Near.Loss, proven.Outer}
	case proven.Outer != nil:
		end.Status, end.Outer = Changes, proven.Outer
	}
	return end
}
