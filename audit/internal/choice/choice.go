// Package choice tells, from a model alone, where the choice of an action cannot matter.
package choice

import (
	"slices"

	"dmdpcert/mdp"
)

// Same reports whether actions a and b have the same reward and the same transitions.
func Same(m *mdp.Model, a, b int) bool {
	if m.Reward(a).Cmp(m.Reward(b)) != 0 || !slices.Equal(m.Successors(a), m.Successors(b)) {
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
		earning = Endless(m, Any)
	}
	for s := range earning {
		for a, end := m.ActionRange(s); a < end; a++ {
			earning[s] = earning[s] || m.Reward(a).Sign() != 0
		}
	}
	worthless := Reaching(m, earning, Any)
	for s, earns := range worthless {
		worthless[s] = !earns
	}
	return worthless
}

// Any lets a path use every action.
func Any(s, a int) bool { return true }

// Reaching returns the states that have a path, perhaps empty, to one of targets.
// The path may use action a of state s if usable(s, a).
func Reaching(m *mdp.Model, targets []bool, usable func(s, a int) bool) []bool {
	predecessors := make([][]int32, m.States())
	var open []int32
	for s, isTarget := range targets {
		if isTarget {
			open = append(open, int32(s))
			continue
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			if !usable(s, a) {
				continue
			}
			for _, t := range m.Successors(a) {
				predecessors[t] = append(predecessors[t], int32(s))
			}
		}
	}
	found := slices.Clone(targets)
	for i := 0; i < len(open); i++ {
		for _, s := range predecessors[open[i]] {
			if !found[s] {
				found[s] = true
				open = append(open, s)
			}
		}
	}
	return found
}
