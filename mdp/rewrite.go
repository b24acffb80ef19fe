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
// and the rewards and transitions that r gives. It costs much less than a [Builder],
// and if no successor changes, the two models share them.
func (m *Model) Rewrite(ctx context.Context, r Rewrite) (*Model, error) {
	if r.Action == nil {
		return nil, errors.New("mdp: the Rewrite has no Action")
	}
	if m.States() == 0 {
		return nil, errors.New("mdp: there is no model to rewrite")
	}
	w := newRewriter(m)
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
	table := &w.new.table
	table.FirstAction, table.ActionName = w.firstAction.list(), w.actionName.list()
	table.FirstNext, table.Next = w.firstNext.list(), w.next.list()
	// Each row is one of m or has a mass of at most 1, so none is too heavy.
	w.new.beta, _ = m.regime.beta(m.discount, w.largestMass)
	return w.new, nil
}

// newRewriter begins a model that shares all but its actions with m.
func newRewriter(m *Model) *rewriter {
	n := newModel(m.discount)
	n.states = m.states
	n.initial = m.initial
	n.marked = m.marked
	n.missed = m.missed
	n.rowGap = m.rowGap
	n.table = compact.Table{ActionNames: slices.Clip(m.table.ActionNames), BlockBits: m.table.BlockBits}
	terminals := 0 // each may get an action
	for s := range m.States() {
		if m.Terminal(s) {
			terminals++
		}
	}
	return &rewriter{
		old: m, new: n,
		firstAction: revision{old: m.table.FirstAction, same: 1},
		actionName:  revision{old: m.table.ActionName, spare: terminals},
		firstNext:   revision{old: m.table.FirstNext, same: 1, spare: terminals},
		next:        revision{old: m.table.Next, spare: terminals},
	}
}

// A revision is a list that is written from its start, and takes no memory while it repeats an old one.
type revision struct {
	old   []int32
	same  int     // the elements so far, until one differs
	own   []int32 // all elements from then on
	spare int     // how much longer than old it is likely to get
}

func (r *revision) list() []int32 {
	if r.own == nil {
		return r.old[:r.same:r.same]
	}
	return r.own
}

func (r *revision) len() int { return max(r.same, len(r.own)) }

func (r *revision) append(xs ...int32) {
	if r.own == nil {
		ahead := r.old[r.same:min(r.same+len(xs), len(r.old))]
		if slices.Equal(ahead, xs) {
			r.same += len(xs)
			return
		}
		r.own = append(make([]int32, 0, len(r.old)+r.spare), r.list()...)
	}
	r.own = append(r.own, xs...)
}

type rewriter struct {
	old, new    *Model
	largestMass rat.Num
	addedName   int32 // 1 + the place of the name "0", or 0 until it is needed

	firstAction, actionName, firstNext, next revision

	// The block being written, and its rows. Each of copies, stopRow and moveRow is 1 + a row, or 0.
	writer           compact.BlockWriter
	copiedBlock      *compact.Block // the old one that was read last
	copies           []int          // by row of that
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
	w.firstAction.append(int32(w.actionName.len()))
	return nil
}

func (w *rewriter) addAction(a int, reward rat.Num, next int) {
	var row int
	switch next {
	case Unchanged:
		row = w.copyRow(a)
		w.next.append(w.old.Successors(a)...)
	case Stop:
		row = w.sureRow(&w.stopRow, true)
	default:
		row = w.sureRow(&w.moveRow, false)
		w.next.append(int32(next))
	}
	w.writer.AddAction(row, reward, false)
	if w.new.time != Discrete && a >= 0 {
		w.writer.SetDuration(w.old.Duration(a))
	}
	w.actionName.append(w.name(a))
	w.firstNext.append(int32(w.next.len()))
	if w.actionName.len()&(1<<w.new.table.BlockBits-1) == 0 {
		w.endBlock()
	}
}

// copyRow returns the row of this block that is a copy of the old action a's.
func (w *rewriter) copyRow(a int) int {
	action := w.old.table.Action(a)
	if action.Block != w.copiedBlock {
		w.copiedBlock = action.Block
		w.copies = w.copies[:0]
	}
	old := action.RowInBlock()
	for len(w.copies) <= old {
		w.copies = append(w.copies, 0)
	}
	if w.copies[old] == 0 {
		w.copies[old] = 1 + w.writer.CopyRow(action, len(w.old.Successors(a)))
		w.noteMass(action.Mass())
	}
	return w.copies[old] - 1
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
	w.copiedBlock = nil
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
