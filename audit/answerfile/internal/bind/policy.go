package bind

import (
	"fmt"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/audit/internal/choice"
	"dmdpcert/rat"
)

var (
	one = rat.Int(1)
	// sumTolerance is how far from 1 a state's probabilities may sum, from rounding.
	sumTolerance = rat.New(1, 100_000)
)

// decision reads the entry of state s: an action, or a probability for each.
func (a *attempt) decision(s int, entry *content.Node) error {
	if a.m.Terminal(s) { // many tools put something there, as their arrays need it
		return nil
	}
	isListOfOne := entry.Kind == content.List && len(entry.Items) == 1
	if isListOfOne && entry.Items[0].IsAtom() && content.IsName(entry.Items[0].Text) {
		entry = &entry.Items[0]
	}
	if entry.IsAtom() {
		return a.action(s, entry)
	}
	a.ofRows = "probabilities for each state"
	err := a.eachAction(s, entry, func(action int, share *content.Node) error { return a.share(s, action, share) })
	if err != nil {
		return err
	}
	return a.normalize(s, int(entry.Line))
}

// action reads the one action that state s takes.
func (a *attempt) action(s int, entry *content.Node) error {
	action, ok, _ := a.findAction(s, entry.Text)
	if !ok {
		var err error
		action, ok, err = a.findLabel(entry, s, entry.Text)
		if err != nil {
			return err
		}
	}
	if ok {
		a.vector.Set(action, one)
		return nil
	}

	number, isInteger := content.Integer(entry.Text)
	first, end := a.m.ActionRange(s)
	mayLackAction := a.Prism || a.mayBeDoomed
	isFirstPosition := isInteger && a.ActionsFrom != nil && number == *a.ActionsFrom
	switch {
	case content.IsUndecided(entry.Text):
	case isInteger && number < 0 && mayLackAction:
	case isInteger && number < a.numbering.from && a.isIndifferent(s): // a filler, such as -1
	case isFirstPosition && end-first == 1:
		a.vector.Set(first, one) // the only action, by its position
		a.excused = true
	default:
		return a.noAction(entry, s, entry.Text)
	}
	return nil
}

// findLabel finds an action by a model checker's label, where that is not its name:
// the label is repeated in state s, or it is empty, which PRISM writes as "" or null.
func (a *attempt) findLabel(at *content.Node, s int, label string) (action int, ok bool, err error) {
	if a.Prism && label == "null" {
		label = ""
	}
	if content.IsInteger(label) || label == "" && !a.Prism {
		return 0, false, nil
	}
	actions := a.actions.labelled(s, label)
	if len(actions) == 0 {
		return 0, false, nil
	}
	if !a.areInterchangeable(s, actions) {
		return 0, false, a.Errorf(at, "%s: export the strategy with type=indices",
			a.sharedLabel(s, label, len(actions)))
	}
	if a.ofActions == "" {
		a.ofActions = "actions by name"
	}
	return actions[0], true, nil
}

// areInterchangeable reports whether it cannot matter which of some actions state s takes.
func (b *binder) areInterchangeable(s int, actions []int) bool {
	for _, other := range actions[1:] {
		if !choice.Same(b.m, actions[0], other) {
			return b.isWorthless(s)
		}
	}
	return true
}

func (b *binder) sharedLabel(s int, label string, choices int) string {
	which := fmt.Sprintf("with the label %q", label)
	if label == "" {
		which = "without a label"
	}
	return fmt.Sprintf("state %q has %d choices %s, and the file does not say which is taken",
		b.m.StateName(s), choices, which)
}

// share reads the probability of an action of state s, or with -1 of one that it lacks.
func (a *attempt) share(s, action int, entry *content.Node) error {
	isLacking := action < 0 && content.IsUnavailable(entry.Text)
	isLeftOpen := content.IsMissing(entry.Text) && a.isIndifferent(s)
	if entry.IsAtom() && (isLacking || isLeftOpen) {
		return nil
	}
	p, err := a.probability(entry)
	switch {
	case err != nil:
		return err
	case p.Sign() < 0:
		return a.Errorf(entry, "state %q has the negative probability %s: if these are Q-values, give them with --q",
			a.m.StateName(s), p.Brief())
	case action >= 0:
		a.vector.Set(action, p)
	case p.Sign() > 0:
		what := fmt.Sprintf("state %q has the probability %s on an action that it does not have",
			a.m.StateName(s), p.Brief())
		return &misfit{entry.Line, what, "check that the answer is for this model"}
	}
	return nil
}

func (a *attempt) probability(entry *content.Node) (rat.Num, error) {
	if bit, ok := content.Truth(entry.Text); ok {
		return rat.Int(bit), nil
	}
	return a.number(entry)
}

// normalize makes the probabilities of state s sum to 1, if only rounding is in the way.
// Where the choice cannot matter they may all be 0.
func (a *attempt) normalize(s, line int) error {
	first, end := a.m.ActionRange(s)
	var shares []rat.Num
	for action := first; action < end; action++ {
		shares = append(shares, a.vector.At(action))
	}
	sum := rat.Sum(shares)
	miss := sum.Sub(one).Abs()
	if miss.Sign() == 0 || sum.Sign() == 0 && a.isIndifferent(s) {
		return nil
	}
	if miss.Cmp(sumTolerance) > 0 {
		return a.ErrorAt(line, "the probabilities of state %q sum to %s, not 1: "+
			"correct them or, if these are Q-values, give them with --q", a.m.StateName(s), sum.Brief())
	}
	for k, share := range shares {
		a.vector.Set(first+k, share.Quo(sum).Reduce())
	}
	a.rescaled++
	return nil
}
