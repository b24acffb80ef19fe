package layers

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Problem returns the problem with a stage for each unit, or nil if the plans cannot be listed.
func (b Budget) Problem(ctx context.Context, limits mdp.Limits) (*mdp.Problem, error) {
	const workForATransition, leastWork = 50, 100_000
	m := b.Model
	costs, most := b.inUnits()
	if costs == nil {
		return nil, nil
	}
	p := &planner{Budget: b, costs: costs, most: most, numbers: map[string]int32{}}
	p.options = make([][]option, m.States())
	p.isOpen = make([]bool, m.States())
	p.work = leastWork + workForATransition*m.Transitions()
	options := mdp.Options{Discount: new(one), Minimize: m.Minimize(), Rows: mdp.Strict, Limits: limits}
	s := &stage{planner: p, builder: mdp.NewBuilder(options), states: map[place]int{}}
	err := s.build(ctx)
	if errors.Is(err, errUnfit) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	s.builder.SetHorizon(int(most) + 1)
	return s.builder.BuildProblem(ctx)
}

// A stage has a state for each place that can be reached.
type stage struct {
	*planner
	builder *mdp.Builder
	places  []place
	states  map[place]int // by place: its number in places, and in the builder
}

func (s *stage) build(ctx context.Context) error {
	for _, notice := range s.Model.Notices() {
		s.builder.Notice(notice)
	}
	s.builder.Notice("the bound on the reward is a horizon here, with one stage for each unit: " +
		"an action stands for all that is done until the next unit is paid")
	for initial := range s.Initial {
		s.state(place{state: int32(initial)})
	}
	if s.Initial == 1 {
		s.builder.Initial(0, one)
	}
	for i := 0; i < len(s.places); i++ {
		if err := cmp.Or(ctx.Err(), s.builder.Err()); err != nil {
			return err
		}
		if err := s.addActions(i); err != nil {
			return err
		}
	}
	return nil
}

func (s *stage) state(at place) int {
	if number, ok := s.states[at]; ok {
		return number
	}
	name := s.Model.StateName(int(at.state))
	if at.due > 0 {
		name = fmt.Sprintf("%s after paying %d", name, at.due)
	} else if at.due == undecided {
		name = "one unit after " + name
	}
	s.states[at] = s.builder.State(name)
	s.places = append(s.places, at)
	return s.states[at]
}

func (s *stage) addActions(state int) error {
	const workForAState = 10
	at := s.places[state]
	s.work -= workForAState
	if s.work < 0 {
		return errUnfit
	}
	if at.due > 0 {
		s.addAction(state, "pay", plan{{place{at.state, at.due - 1}, one}})
		return nil
	}
	options, err := s.optionsAt(at)
	for k, o := range options {
		name := s.Model.ActionName(int(o.action))
		if len(options) > 1 {
			name = fmt.Sprintf("%s/%d", name, k)
		}
		s.addAction(state, name, s.plans[o.plan])
	}
	return err
}

// addAction earns the probability of the goal, and stops there and on a path that is lost.
func (s *stage) addAction(state int, name string, outcomes plan) {
	var reward rat.Num
	stop := one
	for _, o := range outcomes {
		if o.place == won {
			reward = o.probability
		} else {
			s.state(o.place)
			stop = stop.Sub(o.probability)
		}
	}
	s.builder.Action(state, name)
	s.builder.Reward(reward)
	for _, o := range outcomes {
		if o.place != won {
			s.builder.Next(s.states[o.place], o.probability)
		}
	}
	if stop.Sign() > 0 {
		s.builder.Next(mdp.Stop, stop)
	}
}
