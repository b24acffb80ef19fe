package join

import (
	"cmp"
	"slices"

	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// A List holds transitions until their rewards are known. The zero value is empty.
type List struct {
	File            string // for messages
	Delimiter       byte   // of that file, if it is a table
	Rates           bool   // its table has them in place of probabilities
	IsMatrix        bool   // its lines are the cells of matrices, so rates may have a negative diagonal
	HasDiscount     bool   // its table has a column for one
	States, Actions matrix.Names
	Lines           []Line
	Empty           []Line        // the states and actions that are listed with no probabilities
	Idle            []Line        // the states that are listed at a stage with no action
	Review          source.Review // of its tables

	// StatesOrdered and ActionsOrdered say that the order of the names was given,
	// so that rewards without names can follow it. Numbers always have an order.
	StatesOrdered, ActionsOrdered bool
}

// A Line is one transition, by the numbers of its names in the list.
type Line struct {
	State, Action int32
	Next          int32 // or mdp.Stop
	Arrival       int32 // the successor that the line names even if it stops, or -1
	Number        int32 // in its file, or 0
	Stage         int32 // as a [source.StageColumn] numbers it
	Probability   rat.Num
}

// Add adds a line.
func (l *List) Add(line Line) {
	if len(l.Lines) == cap(l.Lines) {
		l.Lines = slices.Grow(l.Lines, len(l.Lines)) // append alone would copy a large list more often
	}
	l.Lines = append(l.Lines, line)
}

// FromArray lists probabilities that are keyed by state, action and successor, in some order.
func FromArray(a *matrix.Array, given string) (*List, error) {
	order := cmp.Or(given, a.OrderByLabels())
	if order != "sat" && order != "ast" {
		return nil, a.Errorf(0, "%w", matrix.ErrOpenKeys)
	}
	s, action := 0, 1
	if order == "ast" {
		s, action = 1, 0
	}
	l := &List{File: a.File, IsMatrix: true, StatesOrdered: a.States != nil, ActionsOrdered: a.Actions != nil}
	for _, name := range slices.Concat(a.States, a.Labels[s]) {
		l.States.Add(name)
	}
	for _, name := range a.Actions {
		l.Actions.Add(name)
	}
	for _, c := range a.Cells {
		if c.Kind != matrix.Finite {
			return nil, a.Errorf(c.Line, "a probability is not a finite number: correct it, or leave it out")
		}
		next := l.States.Add(a.Labels[2][c.At[2]])
		l.Add(Line{
			State:       l.States.Add(a.Labels[s][c.At[s]]),
			Action:      l.Actions.Add(a.Labels[action][c.At[action]]),
			Next:        next,
			Arrival:     next,
			Number:      c.Line,
			Probability: c.Value,
		})
	}
	for _, c := range a.Hollow {
		l.Empty = append(l.Empty, Line{
			State:  l.States.Add(a.Labels[s][c.At[s]]),
			Action: l.Actions.Add(a.Labels[action][c.At[action]]),
			Number: c.Line,
		})
	}
	return l, nil
}
