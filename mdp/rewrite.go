package mdp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/rat"
)

// Unchanged, in place of a successor in a [Rewrite], keeps what is there.
const Unchanged = -2

// A Rewrite describes a model by how it differs from another.
type Rewrite struct {
	Minimize bool
	MustEnd  bool     // counts only at discount 1
	Notices  []string // follow those of the other model

	// Action returns the new reward of action a of state s, and where the action surely
	// leads: to a state or to [Stop]. With [Unchanged] it keeps its transitions.
	//
	// For a terminal state it is called with a = -1. Unless next is Unchanged, the state
	// then gets an action called "0".
	Action func(s, a int) (reward rat.Num, next int)
}

// Rewrite returns a model with the discount, states, actions, labels and start of m,
// and the rewards and transitions that r gives. It costs much less than a [Builder].
func (m *Model) Rewrite(ctx context.Context, r Rewrite) (*Model, error) {
	if r.Action == nil {
		return nil, errors.New("mdp: the Rewrite has no Action")
	}
	w := rewriter{old: m, new: m.withoutActions()}
	w.new.minimize = r.Minimize
	w.new.mustEnd = r.MustEnd && m.Undiscounted()
	w.new.notices = slices.Concat(m.notices, r.Notices)
	for s := range m.States() {
		if s%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		first, end := m.ActionRange(s)
		if first == end {
			first, end = -1, 0
		}
		for a := first; a < end; a++ {
			reward, next := r.Action(s, a)
			if next < Unchanged || next >= m.States() {
				return nil, fmt.Errorf("mdp: the Rewrite leads to %d, which is not a state", next)
			}
			w.addAction(a, reward, next)
		}
		w.new.firstAction = append(w.new.firstAction, int32(w.new.Actions()))
	}
	w.new.beta = one
	if !m.Undiscounted() {
		// Each row is one of m or has a mass of at most 1, so β stays below 1.
		w.new.beta = m.discount.Mul(w.largestMass)
	}
	return w.new, nil
}

// withoutActions returns a model that shares all else with m, and has room for its actions.
func (m *Model) withoutActions() *Model {
	actions := m.Actions()
	for s := range m.States() {
		if m.Terminal(s) {
			actions++
		}
	}
	transitions := m.Transitions() + actions - m.Actions()
	n := &Model{
		discount:    m.discount,
		states:      m.states,
		actionNames: slices.Clip(m.actionNames),
		initial:     m.initial,
		labels:      m.labels,
		valuations:  m.valuations,
		missed:      m.missed,
		firstAction: make([]int32, 1, m.States()+1),
		actionName:  make([]int32, 0, actions),
		firstNext:   make([]int32, 1, actions+1),
		target:      make([]int32, 0, transitions),
	}
	n.reward.Grow(actions)
	n.probability.Grow(transitions)
	return n
}

type rewriter struct {
	old, new    *Model
	largestMass rat.Num
	addedName   int32 // 1 + the place of the name "0", or 0 until it is needed
}

func (w *rewriter) addAction(a int, reward rat.Num, next int) {
	n := w.new
	var mass, stop rat.Num
	switch {
	case next == Unchanged && a < 0:
		return
	case next == Unchanged:
		mass = w.old.Mass(a)
		stop = w.old.Stop(a)
		for k, t := range w.old.Successors(a) {
			n.target = append(n.target, t)
			n.probability.Append(w.old.Probability(a, k))
		}
	case next == Stop:
		stop = one
	default:
		mass = one
		n.target = append(n.target, int32(next))
		n.probability.Append(one)
	}
	if mass != one {
		w.setPadded(&n.mass, mass, one)
	}
	if stop.Sign() != 0 {
		w.setPadded(&n.stop, stop, rat.Num{})
	}
	if mass != w.largestMass && mass.Cmp(w.largestMass) > 0 {
		w.largestMass = mass
	}
	n.reward.Append(reward)
	n.actionName = append(n.actionName, w.name(a))
	n.firstNext = append(n.firstNext, int32(len(n.target)))
}

// setPadded makes x the element of v for the action being added. v gets its full
// room at once, since growing it step by step would copy it several times.
func (w *rewriter) setPadded(v *rat.Vector, x, padding rat.Num) {
	if v.Len() == 0 {
		v.Grow(cap(w.new.actionName))
	}
	setPadded(v, w.new.Actions(), x, padding)
}

func (w *rewriter) name(a int) int32 {
	if a >= 0 {
		return w.old.actionName[a]
	}
	if w.addedName == 0 {
		if !slices.Contains(w.new.actionNames, "0") {
			w.new.actionNames = append(w.new.actionNames, "0")
		}
		w.addedName = int32(slices.Index(w.new.actionNames, "0")) + 1
	}
	return w.addedName - 1
}
