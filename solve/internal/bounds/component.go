package bounds

import (
	"context"
	"errors"
	"math"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// A survey is what the rewards and the exits of a part say of its values.
type survey struct {
	exits        span
	gains, loses bool
	exponent     int // about that of the largest outlook
}

// outlookIn returns that of action a of node i, in a part whose places are set.
func (s *solver) outlookIn(p *part, i, a int) outlook {
	origin := int(p.origin[a])
	switch {
	case origin == process.None:
		return outlook{exits: span{any: true}}
	case p.stays(i, a) && s.numbers.gain(origin) == 0:
		return outlook{}
	}
	return s.outlook(origin, int32(i+1))
}

func (s *solver) survey(p *part) survey {
	v := survey{exponent: math.MinInt32}
	for i := range p.States() {
		for a, end := p.ActionRange(i); a < end; a++ {
			o := s.outlookIn(p, i, a)
			v.exits.include(o.exits)
			v.gains = v.gains || o.gain > 0
			v.loses = v.loses || o.gain < 0
			if size := greatest(o.high, o.low.Neg()); size.Mantissa != 0 {
				v.exponent = max(v.exponent, int(size.Exponent)+mantissaBits)
			}
		}
	}
	return v
}

// bound sets the bounds of the states of g, whose part is p and has no loop of zero rewards. It returns an
// action of p for each node. proper is a policy that leaves p, or nil if all do.
func (s *solver) bound(ctx context.Context, p *part, g grouping, proper []int32) ([]int32, error) {
	v := s.survey(p)
	if v.gains || v.loses {
		return s.boundClosely(ctx, p, g, v, proper)
	}
	if s.grace != nil {
		ctx = s.grace
	}
	if v.exits.mixed {
		policy, err := s.boundClosely(ctx, p, g, v, nil) // with no rewards there is no loop left
		if s.grace == nil || err == nil {
			return policy, err
		}
	}
	// With no rewards, every value lies among those of the exits.
	for _, state := range g.states {
		s.low[state], s.high[state] = v.exits.low, v.exits.high
	}
	return p.first[:p.States()], nil
}

// boundClosely finds the policy with the lower bounds, and goes on from there to the upper.
func (s *solver) boundClosely(ctx context.Context, p *part, g grouping, v survey, proper []int32) ([]int32, error) {
	it := &s.iteration
	it.reset(p, v.exponent, proper)
	s.pinAtCeiling(it, v)
	if err := s.iterateLower(ctx, it, proper != nil); err != nil {
		return nil, err
	}
	policy := slices.Clone(it.policy)
	it.store(s.low, g, v.exits.high, func(low rat.Dyadic) rat.Dyadic {
		if v.loses {
			return low
		}
		return greatest(low, v.exits.low)
	})
	return policy, s.boundAbove(ctx, it, g, v)
}

// boundAbove sets the upper bounds. Where nothing gains, the best exit is one. That serves if the bonuses add
// up without end, as they do where nearly tied actions can wander for 10^20 steps, or if time has run out.
func (s *solver) boundAbove(ctx context.Context, it *iteration, g grouping, v survey) error {
	if !v.gains && it.exponents == nil {
		const leeway = 0x1p-10
		it.ceiling = scaled(v.exits.high, it.exponent) + leeway
	}
	s.load(it, upper)
	err := it.run(ctx)
	mayGiveUp := errors.Is(err, ErrUnfit) || s.grace != nil
	if err != nil && (v.gains || !mayGiveUp) {
		return err
	}
	it.store(s.high, g, v.exits.high, func(high rat.Dyadic) rat.Dyadic {
		switch {
		case v.gains:
			return high
		case err != nil:
			return v.exits.high
		}
		return least(high, v.exits.high)
	})
	return nil
}

// iterateLower goes on to ever smaller values, for as long as some are too small for floats and that helps.
func (s *solver) iterateLower(ctx context.Context, it *iteration, evaluateFirst bool) error {
	s.load(it, lower)
	if evaluateFirst { // from the values of a proper policy, improvements lead only to proper ones
		it.evaluate(ctx, finest)
	}
	for before := math.MaxInt; ; {
		if err := it.run(ctx); err != nil || !s.Relative {
			return err
		}
		left := it.countTiny()
		if left == 0 || left >= before {
			return nil
		}
		before = left
		it.magnify()
		s.load(it, lower)
	}
}

// load sets the iteration to one side of the bounds.
func (s *solver) load(it *iteration, side float64) {
	it.side = side
	for i := range it.States() {
		for a, end := it.ActionRange(i); a < end; a++ {
			o := s.outlookIn(it.part, i, a)
			bound := o.low
			if side == upper {
				bound = o.high
			}
			it.known[a] = scaled(bound, it.exponentOf(i))
		}
	}
}

// pinAtCeiling finds the nodes that surely get what the best exit is worth, where nothing gains and
// that is known exactly. So a probability of 0 or 1 is exact, and takes no iteration.
func (s *solver) pinAtCeiling(it *iteration, v survey) {
	if v.gains || v.loses && v.exits.high.Sign() != 0 { // with costs, only a value of 0 is worth the search
		return
	}
	ceiling := span{low: v.exits.high, high: v.exits.high, any: true}
	keeps := make([]bool, it.Actions()) // it earns 0, and any exit is at the ceiling
	attained := false
	for i := range it.States() {
		for a, end := it.ActionRange(i); a < end; a++ {
			o := s.outlookIn(it.part, i, a)
			keeps[a] = o.gain == 0 && (!o.exits.any || o.exits == ceiling)
			attained = attained || keeps[a] && o.exits.any
		}
	}
	if !attained {
		return
	}
	falls := graph.Attractor(it.part, graph.Every, func(_, a int) bool { return keeps[a] })
	mayFall := func(j int32) bool { return falls[j] > 0 }
	for i, rank := range falls {
		for a, end := it.ActionRange(i); a < end && rank == 0; a++ {
			if keeps[a] && !slices.ContainsFunc(it.Successors(a), mayFall) {
				it.pin(i, a, ceiling.high)
			}
		}
	}
}
