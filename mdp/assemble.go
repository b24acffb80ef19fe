package mdp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// An assembly turns the actions of a source into those of a model, block by block, on all cores.
type assembly struct {
	m      *Model
	rule   rowRule
	source *compact.Source
	file   string
}

// An actionError is a fault of one action. Its message is still to get the names and the place.
type actionError struct {
	action int
	line   int // 0 for the line on which the action begins
	err    error
}

func (e *actionError) Error() string { return e.err.Error() }

// run fills the model's table. It returns a notice about the rows, or "".
func (a *assembly) run(ctx context.Context) (notice string, err error) {
	m, source := a.m, a.source
	m.table = compact.Table{
		FirstAction: source.FirstAction,
		ActionName:  source.ActionName,
		ActionNames: source.ActionNames,
		FirstNext:   source.FirstNext,
		Next:        source.Next,
		BlockBits:   compact.BlockBits(len(source.ActionName), len(source.Next)),
	}
	rows, err := a.makeBlocks(ctx)
	if err == nil {
		err = a.setBeta(rows)
	}
	if fault, ok := errors.AsType[*actionError](err); ok {
		return "", a.place(fault)
	}
	if err != nil {
		return "", err
	}
	if rows.stayed > 0 {
		m.time = SemiMarkov
	}
	m.missed = rows.missed
	m.rowGap = slices.MaxFunc([]rat.Num{rows.gap.value, source.RowGap}, rat.Num.Cmp)
	return rows.notice(a.rule.rows, a.where), nil
}

func (a *assembly) makeBlocks(ctx context.Context) (*census, error) {
	table := &a.m.table
	size := 1 << table.BlockBits
	table.Blocks = make([]compact.Block, par.Pieces(a.m.Actions(), size))
	reports := make([]blockReport, len(table.Blocks))
	makers := par.NewPool(func() *blockMaker { return newBlockMaker(a) })
	err := par.For(ctx, a.m.Actions(), size, func(first, end int) error {
		maker := makers.Get()
		if err := maker.addActions(ctx, first, end); err != nil {
			return err
		}
		table.Blocks[first/size], reports[first/size] = maker.take()
		makers.Put(maker)
		return nil
	})
	if err != nil {
		return nil, err
	}
	total := new(census)
	for i := range reports {
		total.add(&reports[i].census)
	}
	if slices.ContainsFunc(reports, func(r blockReport) bool { return r.hasGaps }) {
		closeGaps(table)
	}
	return total, nil
}

// gap fills the room of an action that has fewer successors than it had transitions.
const gap = -1

func closeGaps(table *compact.Table) {
	next := table.Next[:0]
	for a := range len(table.FirstNext) - 1 {
		room := table.Next[table.FirstNext[a]:table.FirstNext[a+1]]
		table.FirstNext[a] = int32(len(next))
		for _, t := range room {
			if t != gap {
				next = append(next, t)
			}
		}
	}
	table.FirstNext[len(table.FirstNext)-1] = int32(len(next))
	table.Next = next
}

// setBeta sets β, and blames the heaviest row if there is none.
func (a *assembly) setBeta(rows *census) (err error) {
	a.m.beta, err = a.m.regime.beta(a.m.discount, rows.largestMass())
	if err != nil {
		return &actionError{action: rows.heaviest.action, err: err}
	}
	return nil
}

func (a *assembly) describe(action int) string {
	return describeAction(a.m.StateName(a.m.StateOf(action)), a.m.ActionName(action))
}

// where names an action, with its line if that is known.
func (a *assembly) where(action int) string {
	if line := a.lineOf(action); line > 0 {
		return fmt.Sprintf("line %d, %s", line, a.describe(action))
	}
	return a.describe(action)
}

func (a *assembly) lineOf(action int) int {
	if a.source.Line == nil {
		return 0
	}
	return a.source.Line(action)
}

// place gives a fault its file, line, state and action.
func (a *assembly) place(fault *actionError) error {
	line := fault.line
	if line == 0 {
		line = a.lineOf(fault.action)
	}
	return &InputError{File: a.file, Line: line, Err: fmt.Errorf("%s: %w", a.describe(fault.action), fault.err)}
}

var errMalformed = errors.New("mdp: the actions that a reader gave do not fit together, which is a bug")

// wellFormed reports whether a source that was delivered has the shape that a model
// promises. Its successors and probabilities are checked as they are read.
func wellFormed(source *compact.Source, states int) bool {
	dividesUp := func(first []int32, owners, items int) bool {
		coversAll := len(first) == owners+1 && first[0] == 0 && int(first[owners]) == items
		return coversAll && slices.IsSorted(first)
	}
	actions := len(source.ActionName)
	if !dividesUp(source.FirstAction, states, actions) || !dividesUp(source.FirstNext, actions, len(source.Next)) {
		return false
	}
	seen := map[string]bool{}
	for _, name := range source.ActionNames {
		if seen[name] || !utf8.ValidString(name) {
			return false
		}
		seen[name] = true
	}
	lastIn := make([]int, len(source.ActionNames)) // by name: 1 + the last state that had it
	for s := range states {
		for _, name := range source.ActionName[source.FirstAction[s]:source.FirstAction[s+1]] {
			if name < 0 || int(name) >= len(lastIn) || lastIn[name] == s+1 {
				return false
			}
			lastIn[name] = s + 1
		}
	}
	return true
}
