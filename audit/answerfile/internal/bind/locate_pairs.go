package bind

import (
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
)

// A pairReading is one thing that two columns without a header may be.
type pairReading struct {
	what string
	fits func(*binder, *content.Table) bool
	read func(*binder, *content.Table) (source, error)
}

var pairReadings = []pairReading{
	{"a value and an action", (*binder).fitsValueAction, (*binder).readValueAction},
	{"a state and its entry", (*binder).fitsStateEntry, (*binder).readStateEntry},
	{"the probabilities of two actions", (*binder).fitsOneHot, (*binder).readWhole},
	{"a grid of actions", (*binder).fitsGrid, (*binder).readWhole},
}

// twoColumns takes the one reading that fits.
func (b *binder) twoColumns(t *content.Table) ([]source, error) {
	isOneVector := len(t.Rows) == 1 && b.m.States() == 2
	if b.role == content.Q || !hasWidth(t, 2) || isOneVector {
		return nil, nil
	}
	if b.PolicyAs == AsProbabilities && b.fitsOneHot(t) {
		return single(b.readWhole(t))
	}
	fitting := slices.DeleteFunc(slices.Clone(pairReadings), func(r pairReading) bool { return !r.fits(b, t) })
	switch len(fitting) {
	case 0:
		return nil, nil
	case 1:
		return single(fitting[0].read(b, t))
	}
	return nil, b.Errorf(&t.Rows[0], "the two columns can be read in several ways, as %s or as %s: %s",
		fitting[0].what, fitting[1].what, addHeader)
}

// fitsValueAction reports whether the lines are as planners print them.
func (b *binder) fitsValueAction(t *content.Table) bool {
	mayBeAction := func(text string) bool { return !b.isNumber(text) || content.SpelledWhole(text) }
	byBlanks := t.Delimiter == table.Blanks || t.Delimiter == '\t'
	if !byBlanks || b.isGridOfPoints(t) {
		return false
	}
	return t.All(0, b.isNumber) && t.All(1, mayBeAction)
}

func (b *binder) readValueAction(t *content.Table) (source, error) {
	if b.role == content.Values {
		return b.column(t, -1, 0)
	}
	return b.column(t, -1, 1)
}

func (b *binder) fitsStateEntry(t *content.Table) bool {
	// A number such as 1.0 is a value or a probability, and not a state.
	mayBeState := func(text string) bool {
		_, isName := b.m.FindState(text)
		return isName || content.SpelledWhole(text) || content.IsName(text)
	}
	if !t.All(0, mayBeState) || !t.Distinct(0) {
		return false
	}
	if b.role == content.Values && b.isGridOfPoints(t) && b.leavesOut(t, b.isWorthless) {
		return false
	}
	if b.fitsValueAction(t) { // then it takes all the states, as the model numbers them, to raise a doubt
		return len(t.Rows) == b.m.States() && b.allFound(cells(t, 0), b.StatesFrom)
	}
	return b.areStates(cells(t, 0))
}

func (b *binder) readStateEntry(t *content.Table) (source, error) { return b.column(t, 0, 1) }

func (b *binder) fitsOneHot(t *content.Table) bool {
	isOneHot := func(row content.Node) bool { return row.Spelling() == "(0, 1)" || row.Spelling() == "(1, 0)" }
	return b.role == content.Policy && len(t.Rows) == b.m.States() && all(t.Rows, isOneHot)
}

// fitsGrid reports whether the cells are a number for each state, and as a list of
// states and their actions would leave out a state whose choice matters.
func (b *binder) fitsGrid(t *content.Table) bool {
	areWhole := t.All(0, content.SpelledWhole) && t.All(1, content.SpelledWhole)
	isGridOfNumbers := areWhole && b.isGrid(t)
	return b.role == content.Policy && isGridOfNumbers && b.leavesOut(t, b.isIndifferent)
}

// isGridOfPoints reports whether a table has a number for each state, and their names suggest a grid.
func (b *binder) isGridOfPoints(t *content.Table) bool {
	return b.isGrid(t) && !t.Any(0, content.IsName) && b.points() != nil
}

// leavesOut reports whether the first column, as a list of states, lacks one that is not dispensable.
func (b *binder) leavesOut(t *content.Table, isDispensable func(s int) bool) bool {
	listed := make([]bool, b.m.States())
	for _, key := range cells(t, 0) {
		if s, ok := b.states.find(key, b.StatesFrom); ok {
			listed[s] = true
		}
	}
	for s := range listed {
		if !listed[s] && !isDispensable(s) {
			return true
		}
	}
	return false
}

func (b *binder) readWhole(t *content.Table) (source, error) { return b.matrix(t, -1) }
