package bind

import (
	"cmp"
	"maps"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/audit/internal/choice"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// PRISM can export a strategy as the model that it leaves, a .tra file. After a line
// of two or three counts come lines of "s t p label", or of "s k t p label".

// exportError is more than the rounding in an exported probability.
var exportError = rat.New(1, 1e12)

type inducedLayout struct {
	successor int  // its column
	hasLabels bool // so a line without one stands for a choice without one
}

func isInducedModel(t *content.Table) bool {
	if t.Header != nil || len(t.Rows) < 2 {
		return false
	}
	counts := t.Rows[0]
	isCount := func(n *content.Node) bool { return content.SpelledWhole(n.Text) }
	beginsWithCounts := (len(counts.Items) == 2 || len(counts.Items) == 3) && counts.All(isCount)
	return beginsWithCounts && len(t.Rows[1].Items) > len(counts.Items) && !slices.Contains(t.Rows[1].Spellings(), "")
}

func (b *binder) inducedModel(t *content.Table) (*attempt, error) {
	counts, rows := &t.Rows[0], t.Rows[1:]
	if states, _ := content.Integer(counts.Items[0].Text); states != b.m.States() {
		return nil, b.Errorf(counts, "the induced model has %s and the model has %d, so their numbers differ: "+
			"export the strategy with reach=false, or with type=indices", phrase.Count(states, "state"), b.m.States())
	}
	a := b.newAttempt(numbering{})
	a.ofRows = "PRISM's induced model"
	a.ofActions = "actions by their transitions and labels"

	layout := inducedLayout{successor: len(counts.Items) - 1, hasLabels: t.Width() > len(counts.Items)+1}
	given := make([]bool, b.m.States())
	rows = slices.DeleteFunc(slices.Clone(rows), func(row content.Node) bool {
		return row.Items[0].Text == "-" // it names an initial state
	})
	for len(rows) > 0 {
		end := 1
		for end < len(rows) && rows[end].Items[0].Text == rows[0].Items[0].Text {
			end++
		}
		s, err := b.stateIn(&rows[0].Items[0])
		if err != nil {
			return nil, err
		}
		if given[s] {
			return nil, b.Errorf(&rows[0], "state %q is given twice: keep its lines together", b.m.StateName(s))
		}
		given[s] = true
		if !b.endsAtOnce(s) {
			if err := a.inducedChoice(s, rows[:end], layout); err != nil {
				return nil, err
			}
		}
		rows = rows[end:]
	}
	return a, nil
}

// endsAtOnce reports whether state s is terminal or, as a goal, has only one way to stop.
// The induced model still has transitions there.
func (b *binder) endsAtOnce(s int) bool {
	first, _ := b.m.ActionRange(s)
	return b.m.Terminal(s) || len(b.m.Successors(first)) == 0 && choice.AllSame(b.m, s)
}

func (b *binder) stateIn(cell *content.Node) (int, error) {
	s, ok := b.states.find(cell.Text, b.StatesFrom)
	if !ok {
		return 0, b.noState(cell, cell.Text, []string{cell.Text})
	}
	return s, nil
}

// inducedChoice finds the action of state s by its transitions, and then by its label.
func (a *attempt) inducedChoice(s int, rows []content.Node, layout inducedLayout) error {
	next, label, err := a.inducedRow(rows, layout.successor)
	if err != nil {
		return err
	}
	labelled := a.actions.labelled(s, label)
	fitting := a.actionsWithRow(s, next)
	if len(labelled) > 0 && layout.hasLabels {
		fitting = slices.DeleteFunc(fitting, func(action int) bool { return !slices.Contains(labelled, action) })
	}
	earnsOtherwise := func(other int) bool { return a.m.Reward(other).Cmp(a.m.Reward(fitting[0])) != 0 }

	const remedy = "export the strategy with type=indices"
	switch {
	case len(fitting) == 0 && len(labelled) > 1 && isSeveralRows(next):
		// PRISM adds up the rows of all the choices that have the chosen label.
		if !a.areInterchangeable(s, labelled) {
			return a.Errorf(&rows[0], "%s: %s", a.sharedLabel(s, label, len(labelled)), remedy)
		}
		fitting = labelled
	case len(fitting) == 0:
		return a.Errorf(&rows[0], "no action of state %q has this label and these transitions: "+
			"give the model that the strategy was exported from or, if it is randomised, %s", a.m.StateName(s), remedy)
	case slices.ContainsFunc(fitting, earnsOtherwise):
		return a.Errorf(&rows[0], "several actions of state %q have these transitions: %s", a.m.StateName(s), remedy)
	}
	a.vector.Set(fitting[0], one)
	return nil
}

// inducedRow returns the probabilities by successor and the label in the lines of one state.
func (b *binder) inducedRow(rows []content.Node, successor int) (next map[int]rat.Num, label string, err error) {
	next = map[int]rat.Num{}
	for i := range rows {
		cells := rows[i].Items
		if len(cells) < successor+2 {
			return nil, "", b.Errorf(&rows[i], "the line lacks a successor or its probability")
		}
		t, stateErr := b.stateIn(&cells[successor])
		p, numberErr := b.number(&cells[successor+1])
		if err := cmp.Or(stateErr, numberErr); err != nil {
			return nil, "", err
		}
		next[t] = next[t].Add(p)
		if len(cells) > successor+2 {
			label = cells[successor+2].Text
		}
	}
	return next, label, nil
}

func (b *binder) actionsWithRow(s int, next map[int]rat.Num) []int {
	var found []int
	for action, end := b.m.ActionRange(s); action < end; action++ {
		if b.hasRow(action, next) {
			found = append(found, action)
		}
	}
	return found
}

// hasRow reports whether an action has these probabilities, up to the rounding of an export.
func (b *binder) hasRow(action int, next map[int]rat.Num) bool {
	for k, t := range b.m.Successors(action) {
		p, ok := next[int(t)]
		if !ok || p.Sub(b.m.Probability(action, k)).Abs().Cmp(exportError) > 0 {
			return false
		}
	}
	return len(next) == len(b.m.Successors(action))
}

// isSeveralRows reports whether probabilities sum to about 2 or more.
func isSeveralRows(next map[int]rat.Num) bool {
	return rat.Sum(slices.Collect(maps.Values(next))).Cmp(rat.New(3, 2)) > 0
}
