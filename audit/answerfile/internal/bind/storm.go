package bind

import (
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
)

// Storm numbers states and choices as in the model that it built. The variables and
// labels that it prints beside the numbers show whether this is that model.

const otherModel = "the file is for another model; give the one that Storm exported with it"

// stormScheduler reads a scheduler, whether it was text or JSON.
func (b *binder) stormScheduler(scheduler *content.Scheduler) (*attempt, error) {
	a := b.newAttempt(numbering{})
	a.ofStates = "states and choices as Storm numbers them"
	a.byPosition = true
	given := make([]bool, b.m.States())
	for _, d := range scheduler.Decisions {
		if err := b.checkStormState(d); err != nil {
			return nil, err
		}
		if given[d.State] {
			return nil, b.ErrorAt(d.Line, "state %q is given twice: remove one", b.m.StateName(d.State))
		}
		given[d.State] = true
		if err := a.stormDecision(d); err != nil {
			return nil, err
		}
	}

	listed := len(scheduler.Decisions) + scheduler.Skipped
	if scheduler.Skipped > 0 && listed != b.m.States() {
		return nil, b.Errorf(nil, "the scheduler has %s, and the model has %d: %s",
			phrase.Count(listed, "state"), b.m.States(), otherModel)
	}
	for s, isGiven := range given {
		first, end := b.m.ActionRange(s)
		if !isGiven && scheduler.Complete && end-first > 1 {
			return nil, b.Errorf(nil, "the scheduler calls itself fully defined, and lacks state %q: "+
				"it is cut short, or %s", b.m.StateName(s), otherModel)
		}
	}
	return a, nil
}

func (b *binder) checkStormState(d content.Decision) error {
	if d.State < 0 || d.State >= b.m.States() {
		return b.ErrorAt(d.Line, "the model has no state %d: %s", d.State, otherModel)
	}
	if !b.hasVariables(d.State, d.Variables) {
		return b.ErrorAt(d.Line, "state %q has %s in the model, which is not what the scheduler says: %s",
			b.m.StateName(d.State), textin.Quote(b.m.Valuation(d.State)), otherModel)
	}
	return nil
}

func (a *attempt) stormDecision(d content.Decision) error {
	if len(d.Choices) == 0 || a.m.Terminal(d.State) {
		return nil
	}
	for _, c := range d.Choices {
		action, err := a.stormAction(d, c)
		if err != nil {
			return err
		}
		if a.vector.At(action).Sign() != 0 {
			return a.ErrorAt(d.Line, "state %q, action %q is given twice: remove one",
				a.m.StateName(d.State), a.m.ActionName(action))
		}
		if err := a.share(d.State, action, new(content.NewAtom(c.Probability, d.Line))); err != nil {
			return err
		}
	}
	return a.normalize(d.State, d.Line)
}

// stormAction returns the action of a choice: by its position, or else by its labels.
func (b *binder) stormAction(d content.Decision, c content.Choice) (int, error) {
	s := d.State
	first, end := b.m.ActionRange(s)
	if c.Position >= end-first {
		return 0, b.ErrorAt(d.Line, "state %q has no choice %d (it has %s): %s",
			b.m.StateName(s), c.Position, b.actions.listed(s), otherModel)
	}
	if c.Position >= 0 {
		action := first + c.Position
		// A model that was exported without labels has none to compare.
		if c.Labels != nil && !b.actions.numbered && !b.hasLabels(s, action, c.Labels) {
			return 0, b.ErrorAt(d.Line, "choice %d of state %q is %q in the model, "+
				"which is not what the scheduler says: %s",
				c.Position, b.m.StateName(s), b.m.ActionName(action), otherModel)
		}
		return action, nil
	}

	var fitting []int
	for action := first; action < end; action++ {
		if b.actions.numbered || b.hasLabels(s, action, c.Labels) {
			fitting = append(fitting, action)
		}
	}
	label := strings.Join(c.Labels, ", ")
	if len(fitting) == 0 {
		return 0, b.ErrorAt(d.Line, "state %q has no choice with the label %s (it has %s): %s",
			b.m.StateName(s), textin.Quote(label), b.actions.listed(s), otherModel)
	}
	if !b.areInterchangeable(s, fitting) {
		return 0, b.ErrorAt(d.Line, "state %q has %d choices that fit the label %s, "+
			"and origins cannot be matched with the model's file: export the scheduler as JSON",
			b.m.StateName(s), len(fitting), textin.Quote(label))
	}
	return fitting[0], nil
}

// hasLabels reports whether an action has these labels. Storm's model files join
// several into one word.
func (b *binder) hasLabels(s, action int, labels []string) bool {
	own, joined := b.actions.label(s, action), strings.Join(labels, "_")
	if own == joined || b.m.ActionName(action) == joined {
		return true
	}
	return len(labels) > 1 && (table.Key(own) == table.Key(joined) || slices.Contains(labels, own))
}
