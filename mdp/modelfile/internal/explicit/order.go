package explicit

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/rat"
)

// Model checkers write transitions by state and choice, and those go straight to the list.
// Scripts may not, and from the first line that is out of order, all wait to be sorted.

// A transition is a line of a .tra file.
type transition struct {
	state, position, target int
	probability             rat.Num
	label                   []byte
	line                    int
}

// take adds a transition, now or when all are read.
func (r *reader) take(file string, t *transition) error {
	if r.unsorted == nil && r.comesNext(t) {
		return r.add(file, t)
	}
	if r.unsorted == nil {
		r.takeBack()
	}
	t.label = bytes.Clone(t.label)
	r.unsorted = append(r.unsorted, *t)
	return nil
}

// comesNext reports whether t continues the last choice of the list, or opens the next.
func (r *reader) comesNext(t *transition) bool {
	last := r.list.States() - 1
	if t.state != last {
		return t.state > last && t.position == 0
	}
	first, end := r.list.ChoicesOf(last)
	return first+t.position == end-1 || first+t.position == end
}

// takeBack moves the transitions of the list to r.unsorted.
func (r *reader) takeBack() {
	list := &r.list
	labels := r.commands.labels()
	for state := range list.States() {
		first, end := list.ChoicesOf(state)
		for c := first; c < end; c++ {
			t := transition{state: state, position: c - first, label: []byte(list.Label(c)), line: list.Line(c)}
			for branch, last := list.BranchesOf(c); branch < last; branch++ {
				t.target = int(list.Target(branch))
				t.probability = list.Numbers.At(list.Probability(branch))
				if r.commands.byBranch != nil {
					t.label = labels[r.commands.at(branch)]
				}
				r.unsorted = append(r.unsorted, t)
			}
		}
	}
	r.list = choices.List{}
	r.commands = commands{}
}

// addUnsorted adds the transitions that waited.
func (r *reader) addUnsorted(file string) error {
	if r.unsorted == nil {
		return nil
	}
	slices.SortStableFunc(r.unsorted, func(t, u transition) int {
		return cmp.Or(cmp.Compare(t.state, u.state), cmp.Compare(t.position, u.position))
	})
	for i := range r.unsorted {
		t := &r.unsorted[i]
		if !r.comesNext(t) {
			return t.errorf(file, "state %d has a choice %d and none just before it: "+
				"number the choices of each state 0, 1, 2, …", t.state, t.position)
		}
		if err := r.add(file, t); err != nil {
			return err
		}
	}
	r.unsorted = nil
	r.commands.notExplicit = false // the order of this file shows no engine
	return nil
}

// add adds a transition that comes next.
func (r *reader) add(file string, t *transition) error {
	r.list.AddStates(t.state + 1)
	first, end := r.list.ChoicesOf(t.state)
	if first+t.position == end {
		r.list.AddChoice(t.label, t.line)
	} else if !r.chain && r.list.Label(end-1) != string(t.label) {
		return t.errorf(file, "the label %s differs from that on the choice's first line: a choice has one label",
			textin.Quote(t.label))
	}
	if r.chain {
		r.commands.add(r.list.Branches(), t.state, t.target, t.label)
	}
	r.list.AddBranch(t.target, t.probability)
	return nil
}

func (t *transition) errorf(file, format string, args ...any) error {
	return &mdp.InputError{File: file, Line: t.line, Err: fmt.Errorf(format, args...)}
}
