// The checker never runs this file: it derives one model from another.

package mdp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/compact"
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

// Rewrite returns a model with the discount, states, actions, durations, labels and start of m,
// and the rewards and transitions that r gives. It costs much less than a [Builder].
func (m *Model) Rewrite(ctx context.Context, r Rewrite) (*Model, error) {
	if r.Action == nil {
		return nil, errors.New("mdp: the Rewrite has no Action")
	}
	if m.States() == 0 {
		return nil, errors.New("mdp: there is no model to rewrite")
	}
	w := rewriter{old: m, new: m.withoutActions(), copied: map[*compact.Row]int{}}
	w.new.time = m.time
	w.new.minimize = r.Minimize
	w.new.mustEnd = r.MustEnd && m.regime.canMustEnd
	w.new.notices = slices.Concat(m.notices, r.Notices)
	for s := range m.States() {
		if err := checkNowAndThen(ctx, s); err != nil {
			return nil, err
		}
		if err := w.addState(s, r); err != nil {
			return nil, err
		}
	}
	w.endBlock()
	// Each row is one of m or has a mass of at most 1, so none is too heavy.
	w.new.beta, _ = m.regime.beta(m.discount, w.largestMass)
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
	n := newModel(m.discount)
	n.states = m.states
	n.initial = m.initial
	n.marked = m.marked
	n.missed = m.missed
	n.rowGap = m.rowGap
	n.table = compact.Table{
		FirstAction: make([]int32, 1, m.States()+1),
		ActionName:  make([]int32, 0, actions),
		ActionNames: slices.Clip(m.table.ActionNames),
		FirstNext:   make([]int32, 1, actions+1),
		Next:        make([]int32, 0, m.Transitions()+actions-m.Actions()),
		BlockBits:   m.table.BlockBits,
	}
	return n
}

type rewriter struct {
	old, new    *Model
	largestMass rat.Num
	addedName   int32 // 1 + the place of the name "0", or 0 until it is needed

	// The block being written, and its rows. Each of stopRow and moveRow is 1 + a row, or 0.
	writer           compact.BlockWriter
	copied           map[*compact.Row]int
	stopRow, moveRow int
}

func (w *rewriter) addState(s int, r Rewrite) error {
	first, end := w.old.ActionRange(s)
	if first == end {
		first, end = -1, 0
	}
	for a := first; a < end; a++ {
		reward, next := r.Action(s, a)
		if next < Unchanged || next >= w.old.States() {
			return fmt.Errorf("mdp: the Rewrite leads to %d, which is not a state", next)
		}
		if a >= 0 || next != Unchanged {
			w.addAction(a, reward, next)
		}
	}
	w.new.table.FirstAction = append(w.new.table.FirstAction, int32(w.new.Actions()))
	return nil
}

func (w *rewriter) addAction(a int, reward rat.Num, next int) {
	table := &w.new.table
	var row int
	switch next {
	case Unchanged:
		row = w.copyRow(a)
		table.Next = append(table.Next, w.old.Successors(a)...)
	case Stop:
		row = w.sureRow(&w.stopRow, true)
	default:
		row = w.sureRow(&w.moveRow, false)
		table.Next = append(table.Next, int32(next))
	}
	w.writer.AddAction(row, reward, false)
	if w.new.time != Discrete && a >= 0 {
		w.writer.SetDuration(w.old.Duration(a))
	}
	table.ActionName = append(table.ActionName, w.name(a))
	table.FirstNext = append(table.FirstNext, int32(len(table.Next)))
	if w.new.Actions()%(1<<table.BlockBits) == 0 {
		w.endBlock()
	}
}

// copyRow returns the row of this block that is a copy of the old action a's.
func (w *rewriter) copyRow(a int) int {
	action := w.old.table.Action(a)
	row, ok := w.copied[action.Row]
	if !ok {
		row = w.writer.CopyRow(action, len(w.old.Successors(a)))
		w.copied[action.Row] = row
		w.noteMass(action.Mass())
	}
	return row
}

// sureRow returns the row of this block that has the one probability 1.
func (w *rewriter) sureRow(known *int, stops bool) int {
	if *known == 0 {
		row := compact.Treated{Stops: stops}
		row.Probabilities.Append(one)
		*known = 1 + w.writer.AddRow(&row)
		if !stops {
			w.noteMass(one)
		}
	}
	return *known - 1
}

func (w *rewriter) noteMass(mass rat.Num) {
	if mass.Cmp(w.largestMass) > 0 {
		w.largestMass = mass
	}
}

func (w *rewriter) endBlock() {
	w.new.table.Blocks = append(w.new.table.Blocks, w.writer.Take())
	clear(w.copied)
	w.stopRow = 0
	w.moveRow = 0
}

func (w *rewriter) name(a int) int32 {
	if a >= 0 {
		return w.old.table.ActionName[a]
	}
	if w.addedName == 0 {
		if !slices.Contains(w.new.table.ActionNames, "0") {
			w.new.table.ActionNames = append(w.new.table.ActionNames, "0")
		}
		w.addedName = int32(slices.Index(w.new.table.ActionNames, "0")) + 1
	}
	return w.addedName - 1
}
