// Package choice tells, from a model alone, where the choice of an action cannot matter.
package choice

import (
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
)

// Same reports whether actions a and b have the same reward, duration and transitions.
func Same(m *mdp.Model, a, b int) bool {
	earnsAlike := m.Reward(a).Cmp(m.Reward(b)) == 0 && m.Duration(a).Cmp(m.Duration(b)) == 0
	if !earnsAlike || !slices.Equal(m.Successors(a), m.Successors(b)) {
		return false
	}
	for k := range m.Successors(a) {
		if m.Probability(a, k).Cmp(m.Probability(b, k)) != 0 {
			return false
		}
	}
	return true
}

// AllSame reports whether state s has no two actions that differ.
func AllSame(m *mdp.Model, s int) bool {
	first, end := m.ActionRange(s)
	for a := first + 1; a < end; a++ {
		if !Same(m, first, a) {
			return false
		}
	}
	return true
}

// Worthless returns the states from which no policy ever meets a reward other than 0.
// In a model that must end, every policy also surely ends from them.
func Worthless(m *mdp.Model) []bool {
	earning := make([]bool, m.States())
	if m.MustEnd() {
		earning = Endless(m, graph.Any)
	}
	for s := range earning {
		for a, end := m.ActionRange(s); a < end; a++ {
			earning[s] = earning[s] || m.Reward(a).Sign() != 0
		}
	}
	worthless := graph.Reaching(m, earning, graph.Any)
	for s, earns := range worthless {
		worthless[s] = !earns
	}
	return worthless
}

// Endless returns the states from which some policy of usable actions surely never ends.
func Endless(m *mdp.Model, usable graph.Usable) []bool {
	endless := make([]bool, m.States())
	stays := func(s, a int) bool { return usable(s, a) && !m.MayEnd(a) }
	for s, rank := range graph.Attractor(m, graph.Every, stays) {
		endless[s] = rank == 0
	}
	return endless
}

// FromStart returns the states that have a path of usable actions, perhaps empty, from the model's start.
func FromStart(m *mdp.Model, usable graph.Usable) []bool {
	starts := make([]bool, m.States())
	for _, start := range m.Initial() {
		starts[start.State] = start.Probability.Sign() > 0
	}
	return graph.Reachable(m, starts, usable)
}
