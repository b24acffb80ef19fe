package goal

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/marks"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
)

// A stateSet tells for each state whether it is a member.
type stateSet []bool

// find returns the states that text stands for: a label, names of states with commas, or a formula.
func (q *question) find(flag, text string) (stateSet, error) {
	label, _ := unquote(strings.TrimSpace(text))
	labelled := q.withLabel(label)
	named, unknown, clash := q.withNames(text)
	switch {
	case labelled != nil && named != nil && !slices.Equal(labelled, named):
		return nil, q.errorf(flag, text, "this is both a label and the name of a state: "+
			"add a comma at the end for the state, or rename the label")
	case labelled != nil:
		if !slices.Contains(labelled, true) {
			q.notice("no state has the label %q", label)
		}
		return labelled, nil
	case clash != nil:
		return nil, q.errorf(flag, text, "this has two readings, since the model has the states %s: "+
			"put the name of each state that you mean in double quotes", phrase.List(clash))
	case named != nil:
		return named, nil
	case strings.ContainsAny(text, operators) || q.isBooleanVariable(label):
		return q.findByFormula(flag, text)
	case unknown == label || unknown == "":
		return nil, q.errorf(flag, text, "the model has no such label or state: "+advice)
	}
	return nil, q.errorf(flag, text, "the model has no such label, and no state %q: "+advice, unknown)
}

const advice = "give a label, a formula of labels and variables, or names of states with commas"

func (q *question) findByFormula(flag, text string) (stateSet, error) {
	states, err := q.withFormula(text)
	if err != nil {
		return nil, q.errorf(flag, text, "%v: "+advice, err)
	}
	if !slices.Contains(states, true) {
		q.notice("no state satisfies %s", text)
	}
	return states, nil
}

func (q *question) isBooleanVariable(name string) bool {
	return q.m.States() > 0 && q.valueAt(0, name).Kind == marks.Boolean
}

// withLabel returns the states with a label, or nil if the file does not know it.
func (q *question) withLabel(label string) stateSet {
	return marks.Of(q.m).Labels.Holds(label, q.m.States())
}

// withNames returns the states that text names. If that is nil, unknown may be an item
// that names no state, or clash the states that give text two readings.
func (q *question) withNames(text string) (states stateSet, unknown string, clash []string) {
	var names []string
	complete := true
	for _, item := range split(text) {
		found := q.existing(spellings(item))
		if len(found) > 1 {
			return nil, "", found
		}
		if len(found) == 0 && complete {
			unknown, _ = unquote(item)
			complete = false
		}
		names = append(names, found...)
	}
	whole := q.existing(asOneName(text))
	switch {
	case len(whole) == 1 && len(names) == 0:
		names = whole
	case len(whole) > 0:
		return nil, "", slices.Concat(whole, names)
	case !complete || len(names) == 0:
		return nil, unknown, nil
	}
	states = make(stateSet, q.m.States())
	for _, name := range names {
		s, _ := q.m.FindState(name)
		states[s] = true
	}
	return states, "", nil
}

// existing keeps the names that are those of states.
func (q *question) existing(names []string) []string {
	return slices.DeleteFunc(names, func(name string) bool {
		_, ok := q.m.FindState(name)
		return !ok
	})
}

// errorf returns an error about a GOAL, followed by what the user has to choose from.
func (q *question) errorf(flag, text, format string, args ...any) error {
	return &mdp.InputError{Err: fmt.Errorf("%s %q: %s. %s", flag, text, fmt.Sprintf(format, args...), q.choices())}
}

func (q *question) choices() string {
	if labels := marks.Of(q.m).Labels.Names(); len(labels) > 0 {
		return "The labels are " + phrase.List(labels)
	}
	var names []string
	for s := range min(q.m.States(), 3) {
		names = append(names, q.m.StateName(s))
	}
	return "The model has no labels (those of a .tra file are in its .lab file), and its states have names such as " +
		phrase.List(names)
}
