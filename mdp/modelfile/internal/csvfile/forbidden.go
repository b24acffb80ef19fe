package csvfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// keepNames notes the names of a block's states, for forbiddenCheck.
func (r *reader) keepNames(k *block, names string) {
	if r.stateNames == nil {
		r.stateNames = map[int32]string{}
	}
	for _, s := range k.states {
		name := k.stateName(s, names)
		if number := int32(r.b.Successor(name)); r.stateNames[number] == "" {
			r.stateNames[number] = strings.Clone(name)
		}
	}
}

// forbid notes that a line has an infinite reward for the action r.last.
func (r *reader) forbid(line int) {
	if r.forbidden == nil {
		r.forbidden = map[int32]map[pair]int{}
	}
	if r.forbidden[r.stage] == nil {
		r.forbidden[r.stage] = map[pair]int{}
	}
	r.forbidden[r.stage][pair{r.last.state, strings.Clone(r.last.action)}] = line
}

// forbiddenCheck returns a check that each action with an infinite reward is gone
// as a whole, and that its state has another.
func (r *reader) forbiddenCheck(forbidden map[pair]int) func(*mdp.Model) error {
	names := r.stateNames
	file := r.file.Name
	byLine := slices.SortedFunc(maps.Keys(forbidden), func(p, q pair) int { return forbidden[p] - forbidden[q] })
	return func(m *mdp.Model) error {
		for _, p := range byLine {
			if err := checkForbidden(m, names[p.state], p.action); err != nil {
				return &mdp.InputError{File: file, Line: forbidden[p], Err: err}
			}
		}
		return nil
	}
}

func checkForbidden(m *mdp.Model, name, action string) error {
	s, known := m.FindState(name)
	if !known {
		return fmt.Errorf("the action %q has an infinite reward: write its state on this line too", action)
	}
	if m.Terminal(s) {
		return fmt.Errorf("state %q %s", name, source.NoAction)
	}
	if _, ok := m.FindAction(s, action); ok {
		return fmt.Errorf("state %q, action %q has an infinite reward on this line only: "+
			"write it on all the action's lines if the action is not available", name, action)
	}
	return nil
}
