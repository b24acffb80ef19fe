package csvfile

import (
	"fmt"
	"slices"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// Some tables write * or NA for "any state" or "any action", and in others these are names.
// A wildcard is never expanded, since programs differ on whether a later line adds to it or replaces it.

// mayBeNoName reports whether a cell of names needs [wildcards.see].
func mayBeNoName(name []byte) bool {
	return string(name) == "*" || string(name) == "NA" || table.IsErrorValue(name)
}

// A dialect says what * and NA mean, by the heading of the states.
type dialect int

const (
	undecided dialect = iota // the model must show that they are names
	literal                  // as [Write] heads a table
	pomdp                    // as R's package pomdp does, where they are wildcards
)

var dialects = map[string]dialect{"idstatefrom": literal, "start.state": pomdp}

// A use is the first line that has one of those names in a column.
type use struct {
	role  role
	name  string
	line  int
	state string // of that line
}

type wildcards struct {
	file   string
	layout *layout
	uses   []use
}

// see looks at the names of a row.
func (w *wildcards) see(cells [][]byte, line int) error {
	for _, r := range []role{state, action, next} {
		name := table.Name(w.layout.cell(cells, r))
		if !mayBeNoName(name) {
			continue
		}
		if table.IsErrorValue(name) {
			return fmt.Errorf("the cell %q holds a spreadsheet's error, %s: correct its formula", r, name)
		}
		u := use{r, string(name), line, string(table.Name(w.layout.cell(cells, state)))}
		isKnown := slices.ContainsFunc(w.uses, func(known use) bool { return known.role == r && known.name == u.name })
		switch d := w.dialect(); {
		case d == pomdp:
			return fmt.Errorf("beside start.state, %s", u.advice())
		case d == undecided && !isKnown:
			w.uses = append(w.uses, u)
		}
	}
	return nil
}

func (w *wildcards) dialect() dialect {
	if !w.layout.has(state) {
		return undecided
	}
	return dialects[w.layout.names[w.layout.column[state]]]
}

func (u use) what() role {
	if u.role == next {
		return state
	}
	return u.role
}

func (u use) advice() string {
	return fmt.Sprintf("%q may stand for any %s, and wildcards are not read: write a line for each %[2]s, "+
		"or rename it if it is a name", u.name, u.what())
}

// review has the model judge the uses, and notes those that it lets pass as names.
func (w *wildcards) review(b *mdp.Builder, review *source.Review) {
	for _, u := range w.uses {
		b.Notice(fmt.Sprintf("%q, as on line %d of %s, was taken as the name of one %s, not as any",
			u.name, u.line, w.file, u.what()))
		if u.role == next {
			review.Cause, review.Suspects = "the successor "+u.advice(), []string{u.state}
			continue
		}
		file := w.file
		review.AddCheck(func(m *mdp.Model) error {
			if err := u.check(m); err != nil {
				return &mdp.InputError{File: file, Line: u.line, Err: err}
			}
			return nil
		})
	}
}

// check refuses a state or an action that may be a wildcard, unless the model shows it to be a name.
func (u use) check(m *mdp.Model) error {
	if u.role == action {
		// NA is a usual name for "no action", and * one for multiplying.
		if u.name == "*" && hasStarAmongActions(m) {
			return fmt.Errorf("beside other actions, %s", u.advice())
		}
		return nil
	}
	s, known := m.FindState(u.name)
	if !known || m.Terminal(s) || isEntered(m, s) {
		return nil
	}
	return fmt.Errorf("no other state leads to it, so %s. If it is where the model starts, give --start %q",
		u.advice(), u.name)
}

// hasStarAmongActions reports whether some state has the action * and others, which are not arithmetic.
func hasStarAmongActions(m *mdp.Model) (found bool) {
	for s := range m.States() {
		if _, adds := m.FindAction(s, "+"); adds {
			return false
		}
		first, end := m.ActionRange(s)
		if _, ok := m.FindAction(s, "*"); ok && end-first > 1 {
			found = true
		}
	}
	return found
}

// isEntered reports whether the model starts in a state, or another leads to it.
func isEntered(m *mdp.Model, target int) bool {
	if start := m.Initial(); len(start) == 1 && start[0].State == target {
		return true
	}
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			if s != target && slices.Contains(m.Successors(a), int32(target)) {
				return true
			}
		}
	}
	return false
}
