package bind

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// number reads a finite number.
func (b *binder) number(n *content.Node) (rat.Num, error) {
	if !n.IsAtom() {
		return rat.Num{}, b.Errorf(n, "expected a number, and found a list or an object")
	}
	if x, known := b.longNumbers[n.Text]; known {
		return x, nil
	}
	x, err := b.Limits.Parse([]byte(n.Text))
	if err != nil {
		return x, b.Errorf(n, "%w", err)
	}
	if len(n.Text) > longText && len(b.longNumbers) < mostLongNumbers {
		b.longNumbers[n.Text] = x
	}
	return x, nil
}

func (b *binder) isNumber(text string) bool {
	_, err := b.Limits.Parse([]byte(text))
	return err == nil
}

// Many states often share one exact value, which is slow to parse. So some are remembered.
const (
	longText        = 64
	mostLongNumbers = 1 << 16
)

// isLongAndPlain reports whether text is a long integer or fraction, which has only one spelling.
func isLongAndPlain(text string) bool {
	if len(text) <= longText {
		return false
	}
	numerator, denominator, isFraction := strings.Cut(text, "/")
	return content.SpelledWhole(numerator) && (!isFraction || content.SpelledWhole(denominator))
}

// value reads entry i, a value or a Q-value of state s. Every one passes through here.
// An infinite one is marked, and gives 0.
func (a *attempt) value(s, i int, n *content.Node) (rat.Num, error) {
	if a.isPassedOver(s) && n.IsAtom() {
		return rat.Num{}, nil
	}
	if n.IsAtom() && content.IsMissing(n.Text) {
		return rat.Num{}, a.Errorf(n, "the %s have %s at %s, which is not a number: "+
			"check that the solver converged, and gave every entry", a.role, textin.Quote(n.Text), a.where(s, i))
	}
	sign := content.Infinity(n.Text)
	if sign == 0 {
		return a.number(n)
	}
	if a.horizon != nil {
		return rat.Num{}, a.Errorf(n, "the %s have %s at %s, and with a finite horizon all are finite: "+
			"give a number, or --reachable if the start cannot lead there", a.role, textin.Quote(n.Text), a.where(s, i))
	}
	if !a.mayBeDoomed {
		return rat.Num{}, a.Errorf(n, "the %s have %s at %s, and with a discount below 1 all are finite: "+
			"check that the solver used the same discount", a.role, textin.Quote(n.Text), a.where(s, i))
	}
	if a.infinite == nil {
		a.infinite = make([]int8, a.vector.Len())
	}
	a.infinite[i] = int8(sign)
	return rat.Num{}, nil
}

// where names entry i, a value or a Q-value of state s.
func (a *attempt) where(s, i int) string {
	if a.role == content.Q {
		return fmt.Sprintf("state %q, action %q", a.m.StateName(s), a.m.ActionName(i))
	}
	return fmt.Sprintf("state %q", a.m.StateName(s))
}

// values reads a number for each state, over a denominator unless that is nil.
func (a *attempt) values(entries *content.Node, denominator *rat.Num) error {
	given, err := a.eachState(entries, func(s int, entry *content.Node) error {
		if a.m.Terminal(s) && entry.IsAtom() && content.IsMissing(entry.Text) {
			return nil
		}
		x, err := a.value(s, s, entry)
		if denominator != nil {
			x = x.Quo(*denominator)
		}
		a.vector.Set(s, x)
		return err
	})
	if err != nil {
		return err
	}
	return a.allowMissing(given)
}

// q reads a row for each state, or one list with a number for each action of the model.
func (a *attempt) q(entries *content.Node) error {
	hasQ := make([]bool, a.m.Actions())
	set := func(s, action int, entry *content.Node) error {
		if action < 0 {
			return nil
		}
		x, err := a.value(s, action, entry)
		a.vector.Set(action, x)
		hasQ[action] = true
		return err
	}
	if entries.Kind == content.List && len(entries.Items) == a.m.Actions() && isFlat(entries) {
		return a.flatQ(entries, set)
	}

	a.ofRows = "a row for each state"
	given, err := a.eachState(entries, func(s int, row *content.Node) error {
		return a.eachAction(s, row, func(action int, entry *content.Node) error { return set(s, action, entry) })
	})
	if err != nil {
		return err
	}
	for s := range given {
		first, end := a.m.ActionRange(s)
		k := slices.Index(hasQ[first:end], false)
		if k < 0 || !given[s] {
			continue
		}
		if !a.isWorthless(s) && !a.isPassedOver(s) {
			return a.Errorf(nil, "state %q, action %q has no Q-value: give one for every action",
				a.m.StateName(s), a.m.ActionName(first+k))
		}
	}
	return a.allowMissing(given)
}

// flatQ reads one list of Q-values. NumPy flattens a table row by row, so state by state.
// R, MATLAB and Julia flatten it column by column, unless it was transposed.
func (a *attempt) flatQ(entries *content.Node, set func(s, action int, entry *content.Node) error) error {
	states, width := a.m.States(), len(a.actions.columns)
	isTable := min(states, width) > 1 && len(entries.Items) == states*width
	if isTable && a.FromOne && a.Axes == "" {
		return a.undecided("the list may give the Q-values state by state, or action by action as R, MATLAB and " +
			"Julia flatten a table: give --answer-axes sa or --answer-axes as, or save the table itself")
	}
	byAction := isTable && a.Axes == ActionRows
	a.ofRows = "one list, state by state in the model's order"
	if byAction {
		a.ofRows = "one list, action by action in the model's order"
	}
	for action := range entries.Items {
		s, place := a.m.StateOf(action), action
		if byAction {
			place = a.actions.columnOf[a.m.ActionName(action)]*states + s
		}
		if err := set(s, action, &entries.Items[place]); err != nil {
			return err
		}
	}
	return nil
}

// allowMissing lets the states that are not given count as 0: all of them in a sparse
// vector, and otherwise those from which nothing can be earned.
func (a *attempt) allowMissing(given []bool) error {
	missing := 0
	for s, isGiven := range given {
		if isGiven || a.m.Terminal(s) || a.isPassedOver(s) {
			continue
		}
		if !a.Sparse && !a.isWorthless(s) {
			return a.Errorf(nil, "state %q is missing from the %s: add it", a.m.StateName(s), a.role)
		}
		missing++
	}
	if missing > 0 {
		a.remarks = append(a.remarks, "0 for "+phrase.Count(missing, "state")+" left out")
	}
	return nil
}

// respell rewrites the numbers of a table as people type them (1,5 or 50%) in the
// form that rat reads. small says that they cannot be in the thousands.
func (b *binder) respell(t *content.Table, entries *content.Node, small bool) error {
	if b.Table != nil && b.Table.Exact {
		return nil
	}
	cells := entries.Leaves(nil)
	numbers := table.Numbers{Limits: b.Limits, Mark: b.DecimalMark}
	for _, c := range cells[:min(len(cells), 1000)] {
		numbers.Learn([]byte(c.Text), small)
	}
	for _, c := range cells {
		_, isTruth := content.Truth(c.Text)
		if isTruth || isLongAndPlain(c.Text) || content.IsUnavailable(c.Text) {
			continue
		}
		x, err := numbers.Parse([]byte(c.Text), small, int(c.Line))
		if err != nil {
			return b.Errorf(c, "%w", err)
		}
		c.Text = string(x.Append(nil))
	}
	if line, err := numbers.Check(t.Delimiter); err != nil {
		return b.ErrorAt(line, "%w", err)
	}
	return nil
}
