package arrays

import (
	"slices"
	"strconv"
)

// labels are the names that the user gave to what the arrays number. Without any, the numbers are the names.
type labels struct {
	*member
	names []string
}

func (l labels) name(i int) string {
	if l.names == nil {
		return strconv.Itoa(i)
	}
	return l.names[i]
}

// readLabels reads the arrays of --state-names and --action-names.
func (r *reader) readLabels() (err error) {
	r.stateLabels, err = r.labelsIn(r.options.StateNames, "--state-names")
	if err == nil {
		r.actionLabels, err = r.labelsIn(r.options.ActionNames, "--action-names")
	}
	return err
}

func (r *reader) labelsIn(array, flag string) (l labels, err error) {
	if array == "" {
		return l, nil
	}
	l.member, err = r.named(array, flag)
	if err != nil {
		return l, err
	}
	if l.dense == nil || len(l.shape) != 1 || l.dense.Numeric() == nil {
		return l, l.errorf("%s needs a vector of texts: save the names as np.array(names, dtype=str)", flag)
	}
	if err := r.b.CheckSize(l.dense.Len(), 0); err != nil {
		return l, l.blame(err)
	}
	l.names, err = l.dense.Strings(r.ctx)
	return l, l.blame(err)
}

// applyLabels checks the names against the shapes. It declares the states, so that they keep their order.
func (r *reader) applyLabels() error {
	hasNames := r.states.Names != nil || r.actions.Names != nil
	if err := r.stateLabels.check(r.States, "states", hasNames); err != nil {
		return err
	}
	for _, name := range r.stateLabels.names {
		r.b.State(name)
	}
	return r.actionLabels.check(r.actionNumbers(), "actions", hasNames)
}

// check takes the number of things to name, and whether the pairs of state and action are given by name.
func (l labels) check(count int, things string, hasNames bool) error {
	switch {
	case l.member == nil:
		return nil
	case hasNames:
		return l.errorf("the list of pairs has names already: give it the names of the %s too, and leave these out", things)
	case len(l.names) != count:
		return l.errorf("there are %d names for %d %s: give one for each", len(l.names), count, things)
	}
	seen := make(map[string]bool, count)
	var numbers []int
	for _, name := range l.names {
		if seen[name] || name == "" {
			return l.errorf("the name %q is empty or comes twice: give each of the %s its own", name, things)
		}
		seen[name] = true
		if n, err := strconv.Atoi(name); err == nil {
			numbers = append(numbers, n)
		}
	}
	if len(numbers) == count && !slices.IsSorted(numbers) {
		return l.errorf("%s whose names are whole numbers are put in increasing order, which is not that of the arrays: "+
			"reorder the arrays, or add a word to the names", things)
	}
	return nil
}
