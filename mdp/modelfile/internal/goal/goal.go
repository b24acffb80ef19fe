// Package goal reads a model checker's question as a user spells it, and says how its
// answer relates to those of PRISM and Storm. docs/checkers.md describes the questions.
package goal

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// Check refuses a question whose parts do not go together.
func Check(q source.Question) error {
	var problem string
	switch {
	case q.Reach != "" && q.Until != "":
		problem = "--reach asks for a probability and --until for a reward: give one of them"
	case q.Avoid != "" && q.Reach == "":
		problem = "--avoid goes only with --reach: give the goal with --reach, or leave out --avoid"
	default:
		return nil
	}
	return &mdp.InputError{Err: errors.New(problem)}
}

// Find returns the goal that the options ask of p, or nil, and what a user should be told
// about it.
func Find(ctx context.Context, p *mdp.Problem, o source.Options) (*mdp.Goal, []string, error) {
	q := &question{m: p.Model(), criterion: p.Criterion()}
	var goal *mdp.Goal
	var err error
	switch {
	case o.Question.Reach != "":
		goal, err = q.reach(o)
	case o.Question.Until != "":
		goal, err = q.until(ctx, o.Question.Until)
	}
	return goal, q.notices, err
}

type question struct {
	m         *mdp.Model
	criterion mdp.Criterion
	notices   []string
}

func (q *question) notice(format string, args ...any) {
	q.notices = append(q.notices, fmt.Sprintf(format, args...))
}

// reach takes its objective from the user alone, since the file's is about its rewards.
func (q *question) reach(o source.Options) (goal *mdp.Goal, err error) {
	goal = &mdp.Goal{Measure: mdp.Probability, Minimize: o.Minimize}
	goal.States, err = q.find("--reach", o.Question.Reach)
	if err != nil {
		return nil, err
	}
	if o.Question.Avoid != "" {
		goal.Avoid, err = q.find("--avoid", o.Question.Avoid)
	}
	q.noteTerminalGoals(goal.States)
	return goal, err
}

func (q *question) noteTerminalGoals(goal stateSet) {
	var names []string
	for s, inGoal := range goal {
		if inGoal && q.m.Terminal(s) {
			names = append(names, q.m.StateName(s))
		}
	}
	if len(names) > 0 {
		q.notice(`a goal state with no action got the action "0", and is worth 1: %s`, phrase.List(names))
	}
}

func (q *question) until(ctx context.Context, text string) (goal *mdp.Goal, err error) {
	goal = &mdp.Goal{Measure: mdp.Reward, Minimize: q.m.Minimize()}
	goal.States, err = q.find("--until", text)
	if err == nil && q.criterion == mdp.Total {
		goal.Minimize, err = q.settleMisses(ctx, goal.States)
	}
	return goal, err
}
