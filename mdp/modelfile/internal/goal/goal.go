// Package goal turns a model checker's question into a model whose optimal values
// are the answer. docs/checkers.md describes the questions.
//
// The result keeps every state and action of the file in its place, so the
// strategies that PRISM and Storm give for the file fit it.
package goal

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

var one = rat.Int(1)

// Asked reports whether the options hold a question.
func Asked(o source.Options) bool { return o.Reach != "" || o.Until != "" }

// Check refuses options that make no question together.
func Check(o source.Options) error {
	var problem string
	switch {
	case o.Reach != "" && o.Until != "":
		problem = "--reach asks for a probability and --until for a reward: give one of them"
	case o.Avoid != "" && o.Reach == "":
		problem = "--avoid goes only with --reach: give the goal with --reach, or leave out --avoid"
	default:
		return nil
	}
	return &mdp.InputError{Err: errors.New(problem)}
}

// Apply returns the model for the question in the options. declared lists labels
// that the file declares, which may hold in no state.
func Apply(ctx context.Context, m *mdp.Model, declared []string, o source.Options) (*mdp.Model, error) {
	q := &question{m: m, declared: declared}
	var rewrite mdp.Rewrite
	var err error
	if o.Reach != "" {
		rewrite, err = q.reach(o)
	} else {
		rewrite, err = q.until(ctx, o)
	}
	if err != nil {
		return nil, err
	}
	rewrite.Notices = q.notices
	return m.Rewrite(ctx, rewrite)
}

type question struct {
	m        *mdp.Model
	declared []string
	notices  []string
}

func (q *question) notice(format string, args ...any) {
	q.notices = append(q.notices, fmt.Sprintf(format, args...))
}

// reach pays 1 in the goal and nothing elsewhere, so a value is the probability of getting there.
func (q *question) reach(o source.Options) (mdp.Rewrite, error) {
	goal, err := q.find("--reach", o.Reach)
	if err != nil {
		return mdp.Rewrite{}, err
	}
	avoided := make(stateSet, q.m.States())
	if o.Avoid != "" {
		avoided, err = q.find("--avoid", o.Avoid)
		if err != nil {
			return mdp.Rewrite{}, err
		}
	}
	q.noteTerminalGoals(goal)
	action := func(s, a int) (reward rat.Num, next int) {
		switch {
		case goal[s]:
			return one, mdp.Stop
		case avoided[s] && a >= 0:
			return rat.Num{}, mdp.Stop
		}
		return rat.Num{}, mdp.Unchanged
	}
	return mdp.Rewrite{Minimize: o.Minimize, Action: action}, nil
}

func (q *question) noteTerminalGoals(goal stateSet) {
	var names []string
	for s, inGoal := range goal {
		if inGoal && q.m.Terminal(s) {
			names = append(names, q.m.StateName(s))
		}
	}
	if len(names) > 0 {
		q.notice(`a goal state with no action got the action "0", and is worth 1: %s`, source.List(names))
	}
}

// until ends the episode in the goal. At discount 1 nothing else may end it: any other
// way becomes a loop, which no policy that surely ends can use.
func (q *question) until(ctx context.Context, o source.Options) (mdp.Rewrite, error) {
	m := q.m
	goal, err := q.find("--until", o.Until)
	if err != nil {
		return mdp.Rewrite{}, err
	}
	undiscounted := m.Undiscounted()
	minimize := m.Minimize()
	if undiscounted {
		minimize, err = q.settleMisses(ctx, goal)
		if err != nil {
			return mdp.Rewrite{}, err
		}
	}
	endsAt := func(a int) bool { return a < 0 || mayEnd(m, a) }
	action := func(s, a int) (reward rat.Num, next int) {
		switch {
		case goal[s] && a >= 0:
			return rat.Num{}, mdp.Stop
		case undiscounted && !goal[s] && endsAt(a):
			return rat.Num{}, s
		case a < 0:
			return rat.Num{}, mdp.Unchanged
		}
		return m.Reward(a), mdp.Unchanged
	}
	return mdp.Rewrite{Minimize: minimize, MustEnd: true, Action: action}, nil
}

func mayEnd(m *mdp.Model, a int) bool {
	mass := m.Mass(a)
	return mass != one && mass.Cmp(one) < 0
}
