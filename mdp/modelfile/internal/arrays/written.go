package arrays

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// ReadWritten reads a model from two arrays that were written as text into b. Their
// labels name the states and the actions.
func ReadWritten(
	ctx context.Context, b *mdp.Builder, transitions, rewards *matrix.Array, options source.Options,
) (source.Review, error) {
	r := &reader{ctx: ctx, b: b, options: options}
	r.transitions = writtenMember(transitions)
	r.rewards = writtenMember(rewards)
	r.setObjective(rewards.Costs)
	err := inOrder(r.matchLabels, r.readTransitions, r.takeNames, r.lookUpRewards, r.emit)
	if err != nil {
		return r.review, err
	}
	notice := fmt.Sprintf("the transitions were read by %s from %s", layout.Spell(r.Order), transitions.File)
	if r.actions.Names != nil {
		notice += ", with the actions " + phrase.List(r.actions.Names)
	}
	b.Notice(notice)
	r.rewards.matched.Report(b, options)
	return r.review, b.Err()
}

func writtenMember(a *matrix.Array) *member {
	return &member{name: a.Name, file: a.File, shape: a.Shape, byAction: a.ByAction, written: a}
}

// matchLabels puts the successors in the order of the states, by their names.
func (r *reader) matchLabels() error {
	a := r.transitions.written
	if r.options.Axes == "" {
		r.options.Axes = a.OrderByLabels()
	}
	settled, err := r.orderTransitions()
	if err != nil || !settled {
		return err
	}
	if len(a.Shape) == 2 {
		return r.checkStackedLabels()
	}
	s, action, t := r.axis('s'), r.axis('a'), r.axis('t')
	states := r.states
	states.Names, err = stateNames(a, a.Labels[s], a.Labels[t])
	if err != nil {
		return err
	}
	actions := r.actions
	actions.Names = firstOf(a.Actions, matrix.InOrder(a.Labels[action]), a.Labels[action])
	misfits := func(x matrix.Axis) bool { return x.Names != nil && len(x.Names) != x.Size }
	if misfits(states) || misfits(actions) {
		return a.Errorf(0, "the shape is %v, which does not fit the lists of %d states and %d actions",
			a.Shape, len(a.States), len(a.Actions))
	}
	if err := cmp.Or(a.Arrange(s, states), a.Arrange(t, states), a.Arrange(action, actions)); err != nil {
		return err
	}
	a.Labels[s] = states.Names
	a.Labels[action] = actions.Names
	return nil
}

// axis returns the place of an axis of the transitions.
func (r *reader) axis(letter byte) int { return strings.IndexByte(r.Order, letter) }

// stateNames returns the names of the states in their order, from those of the rows and the columns.
func stateNames(a *matrix.Array, rows, columns []string) ([]string, error) {
	switch {
	case a.States != nil:
		return a.States, nil
	case a.Keyed && rows != nil && matrix.InOrder(rows) == nil:
		return nil, a.Errorf(0, `keys have no order, so nothing says which state each probability leads to: `+
			`add a list "states"`)
	case a.Keyed:
		return firstOf(matrix.InOrder(rows), matrix.InOrder(columns), columns), nil
	case matrix.Counts(rows) && !matrix.Counts(columns):
		return firstOf(columns, rows), nil
	}
	return firstOf(rows, columns), nil
}

func firstOf(lists ...[]string) []string {
	for _, list := range lists {
		if list != nil {
			return list
		}
	}
	return nil
}

// checkStackedLabels refuses names on matrices that are below or beside each other,
// unless they repeat those of the first matrix.
func (r *reader) checkStackedLabels() error {
	a := r.transitions.written
	short, long := a.Labels[0], a.Labels[1]
	if a.Shape[0] > a.Shape[1] {
		short, long = long, short
	}
	if long == nil || matrix.Counts(long) {
		return nil
	}
	for i, label := range long {
		s := i % r.States
		if r.Order == "sat" && a.Shape[0] > a.Shape[1] {
			s = i / r.Actions
		}
		if short == nil || label != short[s] {
			return a.Errorf(0, "the shape is %v, and the names of the rows and columns do not show one square matrix "+
				"for each action: give each its own file or sheet, or add the columns state and action", a.Shape)
		}
	}
	return nil
}

// takeNames names the states and the actions by the labels of the transitions.
func (r *reader) takeNames() error {
	a := r.transitions.written
	if len(a.Shape) == 2 {
		r.states.Names = a.Labels[slices.Index(a.Shape, r.States)]
		if len(a.States) == r.States {
			r.states.Names = firstOf(r.states.Names, a.States)
		}
		if len(a.Actions) == r.Actions {
			r.actions.Names = a.Actions
		}
	} else {
		r.states.Names = a.Labels[r.axis('s')]
		r.actions.Names = a.Labels[r.axis('a')]
	}
	for _, x := range []*matrix.Axis{&r.states, &r.actions} {
		x.Borrows = x.Names == nil || matrix.Counts(x.Names)
		var seen matrix.Names
		for i, name := range x.Names {
			if name == "" || int(seen.Add(name)) != i {
				return a.Errorf(0, "the name %q is empty or repeated: give each %s a name of its own", name, x.What)
			}
		}
	}
	return nil
}

// lookUpRewards finds the reward of each row, or of each transition.
func (r *reader) lookUpRewards() error {
	rewards, err := r.rewards.written.AsRewards(&r.states, &r.actions, r.options.RewardAxes, r.Order)
	if err != nil {
		return err
	}
	r.rewards.matched = rewards
	var c collector
	add := func(row, t int) {
		if i := rewards.At(row/r.Actions, row%r.Actions, t); i >= 0 {
			c.add(row, t, handle(i))
		}
	}
	if rewards.ByTransition() {
		r.rewardOrder = "sat"
		r.entries.sortBySuccessor()
		for run := range r.entries.runs() {
			own := r.entries.entries(run)
			for _, t := range r.entries.next[own.first:own.end] {
				add(r.entries.rowOf(run), int(t))
			}
		}
	} else {
		r.rewardOrder = "sa"
		for row := range r.Rows {
			add(row, 0)
		}
	}
	r.paid = c.finish(r.Rows)
	return r.ctx.Err()
}
