package explore

import (
	"context"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/states"
)

// A starter finds the initial states. It halves the range of one variable after another,
// and leaves a box of states as soon as the condition is false throughout.
type starter struct {
	*record
	ctx   context.Context
	box   box
	holds func() bool
	state []uint64
	boxes int // so far
}

// addInitialStates adds them to an empty record, in increasing order of their variables.
func addInitialStates(ctx context.Context, p *plan, r *record) error {
	s := &starter{record: r, ctx: ctx, box: newBox(p), state: make([]uint64, p.Words)}
	s.holds = s.box.machine.Bool(p.network.Initial)
	for _, slot := range p.Stored {
		v, known := &p.Variables[slot], s.box.ranges[slot]
		if known.low < v.Low || known.high > v.High {
			const format = "the initial value %d of %s is outside its range [%d..%d]: correct one of them"
			return v.Pos.Errorf(format, known.low, v.Name, v.Low, v.High)
		}
	}
	s.narrow()
	if err := s.addBox(p.Stored, false); err != nil {
		return err
	}
	r.initial = r.states.Len()
	if r.initial == 0 {
		return p.network.Initial.Pos.Errorf("the model has no initial state: weaken the condition on it")
	}
	return nil
}

// narrow cuts off the ends of ranges where the condition is false, so that a variable
// need not be tried throughout a wide range for a bound that lies on a later one.
func (s *starter) narrow() {
	const mostRounds = 8
	for round, changed := 0, true; changed && round < mostRounds; round++ {
		changed = false
		for _, slot := range s.Stored {
			before := s.box.ranges[slot]
			s.box.ranges[slot].low = s.outermost(slot, 0)
			s.box.ranges[slot].high = s.outermost(slot, 1)
			changed = changed || s.box.ranges[slot] != before
		}
	}
}

// outermost returns a value of a variable beyond which the condition is false: below it for side 0, above for side 1.
func (s *starter) outermost(slot, side int) int64 {
	whole := s.box.ranges[slot]
	left := whole
	for left.low < left.high {
		halves := left.halves()
		left = halves[side]
		s.box.ranges[slot] = left
		if s.box.bound(s.network.Initial) == never {
			left = halves[1-side]
		}
	}
	s.box.ranges[slot] = whole
	return left.low
}

// addBox adds the initial states of the box, in which all variables but the open ones have one value.
// If sure is set, the condition holds throughout.
func (s *starter) addBox(open []int, sure bool) error {
	for len(open) > 0 && s.box.ranges[open[0]].isPoint() {
		s.Fields[open[0]].Set(s.state, s.box.ranges[open[0]].low)
		s.box.machine.Ints[open[0]] = s.box.ranges[open[0]].low
		open = open[1:]
	}
	if len(open) == 0 {
		return s.addState(sure)
	}
	s.boxes++
	if s.boxes%1024 == 0 && s.ctx.Err() != nil {
		return s.ctx.Err()
	}
	if !sure {
		truth := s.box.bound(s.network.Initial)
		if truth == never {
			return nil
		}
		sure = truth == always
	}
	whole := s.box.ranges[open[0]]
	defer func() { s.box.ranges[open[0]] = whole }()
	for _, half := range whole.halves() {
		s.box.ranges[open[0]] = half
		if err := s.addBox(open, sure); err != nil {
			return err
		}
	}
	return nil
}

func (s *starter) addState(sure bool) error {
	isInitial := sure || s.holds()
	if fault := s.box.machine.Fault(); fault != nil {
		return s.inState(fault, s.state)
	}
	if !isInitial {
		return nil
	}
	s.states.Add(s.state, states.Hash(s.state))
	return s.checkSize(s.ctx)
}

// newBox returns the box of all states whose variables have the initial values that they declare.
func newBox(p *plan) box {
	b := box{machine: p.newMachine(), ranges: make([]interval, len(p.Variables)), reads: map[*expr.Expr][]int{}}
	for slot, v := range p.Variables {
		b.ranges[slot] = interval{v.Low, v.High}
		if v.Initial != nil && v.Type != expr.Real {
			b.ranges[slot] = point(v.Initial.Int64())
		}
	}
	return b
}
