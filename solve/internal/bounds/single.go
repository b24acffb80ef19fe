package bounds

import (
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// A span holds the bounds of some states that are done. The end of the episode counts as one, and is worth 0.
type span struct {
	low, high rat.Dyadic
	any       bool
	mixed     bool // they do not all have the same bounds
}

func (z *span) include(x span) {
	switch {
	case !z.any:
		*z = x
	case x.any && x != *z:
		*z = span{least(z.low, x.low), greatest(z.high, x.high), true, true}
	}
}

// An outlook is what an action brings besides its moves within the part at hand. The action
// is repeated until it leaves its node, so that a likely loop costs no digits.
type outlook struct {
	gain      float64    // of one step
	low, high rat.Dyadic // around the reward, plus the bounds of the exits times their probabilities
	exits     span
	moves     bool // it may leave its node
}

// outlook returns that of a safe action a, at the node whose place is given.
func (s *solver) outlook(a int, place int32) outlook {
	o := outlook{gain: s.numbers.gain(a)}
	weights, moves := s.numbers.row(a)
	o.exits.any = moves > 0
	var low sum
	low.add(1, dyadic(o.gain, 0))
	high := low
	loops := false
	for k, t := range s.table.Successors(a) {
		if s.place[t] == place {
			loops = true
			continue
		}
		moves += weights[k]
		if s.place[t] == 0 {
			low.add(weights[k], s.low[t])
			high.add(weights[k], s.high[t])
			o.exits.include(span{low: s.low[t], high: s.high[t], any: true})
		}
	}
	o.moves = moves > 0
	room := roundings(len(weights))
	if loops {
		room *= 2
	} else {
		moves = 1
	}
	if o.moves {
		o.low, o.high = low.over(moves, -room), high.over(moves, room)
	}
	return o
}

// step returns the outlook of an action of a state that is alone in its component. Its bounds are
// exact where no arithmetic is needed, so a probability of 1 stays 1.
func (s *solver) step(state, a int) outlook {
	next := s.table.Successors(a)
	if action := s.table.Action(a); len(next) == 1 && action.Whole() {
		if reward, _ := action.WrittenReward(); reward.Zero() {
			return outlook{low: s.low[next[0]], high: s.high[next[0]], moves: int(next[0]) != state}
		}
	}
	s.place[state] = 1
	o := s.outlook(a, 1)
	s.place[state] = 0
	if o.gain >= 0 {
		o.low = greatest(o.low, o.exits.low)
	}
	if o.gain <= 0 {
		o.high = least(o.high, o.exits.high)
	}
	if gain := dyadic(o.gain, 0); len(next) == 0 && gain.Num().Cmp(process.Gain(s.m, a)) == 0 {
		o.low, o.high = gain, gain
	}
	return o
}

// solveSingle bounds a state whose only cycles are its own loops.
func (s *solver) solveSingle(state int) error {
	s.lastRank++
	s.ranks[state] = s.lastRank
	s.policy[state] = process.None
	gains := false // a loop does
	first, end := s.m.ActionRange(state)
	for a := first; a < end; a++ {
		if !s.safe(a) {
			continue
		}
		o := s.step(state, a)
		rests := o.gain == 0 && !s.m.MustEnd()
		switch {
		case o.moves:
			s.offer(state, a, o.low, o.high)
		case rests:
			s.offer(state, a, rat.Dyadic{}, rat.Dyadic{})
		case o.gain > 0:
			gains = true
		}
	}
	doomed := first < end && s.policy[state] == process.None
	if doomed {
		s.doom(state, s.lastRank)
	}
	if gains && !(doomed && s.m.MustEnd()) {
		return ErrUnfit
	}
	return nil
}

// offer takes action a if it promises the most so far.
func (s *solver) offer(state, a int, low, high rat.Dyadic) {
	isFirst := s.policy[state] == process.None
	if isFirst || low.Cmp(s.low[state]) > 0 {
		s.policy[state] = a
		s.low[state] = low
	}
	if isFirst || high.Cmp(s.high[state]) > 0 {
		s.high[state] = high
	}
}
