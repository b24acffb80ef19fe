package choice

import "dmdpcert/mdp"

// FromStart returns the states that have a path, perhaps empty, from the model's start.
// The path may use action a of state s if usable is nil or usable(s, a).
func FromStart(m *mdp.Model, usable func(s, a int) bool) []bool {
	starts := make([]bool, m.States())
	for _, start := range m.Initial() {
		starts[start.State] = start.Probability.Sign() > 0
	}
	return From(m, starts, usable)
}

// From is [FromStart] for any set of states.
func From(m *mdp.Model, sources []bool, usable func(s, a int) bool) []bool {
	found := make([]bool, m.States())
	var open []int32
	reach := func(s int32) {
		if !found[s] {
			found[s] = true
			open = append(open, s)
		}
	}
	for s, isSource := range sources {
		if isSource {
			reach(int32(s))
		}
	}
	for i := 0; i < len(open); i++ {
		s := int(open[i])
		for a, end := m.ActionRange(s); a < end; a++ {
			if usable != nil && !usable(s, a) {
				continue
			}
			for _, t := range m.Successors(a) {
				reach(t)
			}
		}
	}
	return found
}
