package bind

import (
	"fmt"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/trusted/phrase"
)

// eachAction calls do on the entries of a state's row: a dictionary by action, or a
// list in order of action. The action is -1 for one that this state lacks.
func (a *attempt) eachAction(s int, row *content.Node, do func(action int, entry *content.Node) error) error {
	if a.m.Terminal(s) {
		return nil
	}
	var actions []int
	var err error
	if row.Kind == content.Dict {
		actions, err = a.namedColumns(s, row)
	} else {
		actions, err = a.columns(s, row)
	}
	if err != nil {
		return err
	}
	first, end := a.m.ActionRange(s)
	given := make([]bool, end-first)
	for i, action := range actions {
		entry := &row.Items[i]
		if action >= 0 {
			if given[action-first] {
				return a.Errorf(entry, "state %q, action %q is given twice: remove one",
					a.m.StateName(s), a.m.ActionName(action))
			}
			given[action-first] = true
		}
		if err := do(action, entry); err != nil {
			return err
		}
	}
	return nil
}

// namedColumns returns the action of each key in a row.
func (a *attempt) namedColumns(s int, row *content.Node) ([]int, error) {
	actions := make([]int, len(row.Items))
	for i := range row.Items {
		entry := &row.Items[i]
		action, ok, exists := a.findAction(s, entry.Key)
		if !ok && a.role == content.Policy {
			var err error
			action, ok, err = a.findLabel(entry, s, entry.Key)
			if err != nil {
				return nil, err
			}
		}
		switch {
		case ok:
			actions[i] = action
		case exists || entry.IsAtom() && content.IsUnavailable(entry.Text):
			actions[i] = -1
		default:
			return nil, a.noAction(entry, s, entry.Key)
		}
	}
	return actions, nil
}

// columns returns the action of each place in a row of numbers.
func (a *attempt) columns(s int, row *content.Node) ([]int, error) {
	x, length := a.actions, len(row.Items)
	first, end := a.m.ActionRange(s)
	n := numbering{by: a.numbering.by}
	switch {
	case !x.numbered:
		a.usedNumbering = true
		if n.by == ByName {
			n.by = ByPosition
		}
	case length == end-first && (x.uniform || a.ActionsBy == ByPosition):
		n.by = ByPosition
	case length == end-first:
		return a.ownColumns(s), nil
	case length == x.most-x.least+1:
		n = numbering{ByName, -x.least}
	case length == x.most+1 && x.least > 0:
		n.by = ByName
	default:
		n.by = ByColumn
	}
	missesPositions := n.by == ByPosition && !holdsJust(row, end-first)
	missesColumns := n.by == ByColumn && length != len(x.columns)
	if missesPositions || missesColumns || length == 0 {
		what := fmt.Sprintf("the row of state %q has the length %d, and the state has %s",
			a.m.StateName(s), length, phrase.Count(end-first, "action"))
		return nil, &misfit{row.Line, what, "give a number for each action, or name the actions"}
	}

	if a.ofActions == "" {
		a.describeColumns()
	}
	actions := make([]int, length)
	for k := range actions {
		action, ok, _ := x.numberedAction(s, k, n)
		actions[k] = action
		if !ok {
			actions[k] = -1
		}
	}
	return actions, nil
}

// holdsJust reports whether a row has so many entries, and after them only padding such as -inf.
func holdsJust(row *content.Node, entries int) bool {
	isEntry := func(n content.Node) bool { return !n.IsAtom() || !content.IsUnavailable(n.Text) }
	return len(row.Items) >= entries && !slices.ContainsFunc(row.Items[entries:], isEntry)
}

func (a *attempt) describeColumns() {
	if a.actions.numbered {
		a.ofActions = "actions in the order of their numbers"
	} else {
		a.describeNumbering("actions in the model's order")
	}
}

// ownColumns returns the numbered actions of state s in increasing order.
func (a *attempt) ownColumns(s int) []int {
	a.describeColumns()
	var actions []int
	for action, end := a.m.ActionRange(s); action < end; action++ {
		actions = append(actions, action)
	}
	column := func(action int) int { return a.actions.columnOf[a.m.ActionName(action)] }
	slices.SortFunc(actions, func(p, q int) int { return column(p) - column(q) })
	return actions
}
