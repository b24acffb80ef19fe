package choice

import (
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Endless returns the states from which some policy surely never ends, if it may take
// action a of state s only where usable(s, a).
func Endless(m *mdp.Model, usable func(s, a int) bool) []bool {
	// An action stays while it cannot end, and all its successors have an action that stays.
	stays := make([]bool, m.Actions())
	staying := make([]int32, m.States())
	into := make([][]int32, m.States()) // the actions that lead to each state
	var lost []int
	for s := range staying {
		for a, end := m.ActionRange(s); a < end; a++ {
			stays[a] = usable(s, a) && m.Mass(a).Cmp(one) >= 0
			if !stays[a] {
				continue
			}
			staying[s]++
			for _, t := range m.Successors(a) {
				into[t] = append(into[t], int32(a))
			}
		}
		if staying[s] == 0 {
			lost = append(lost, s)
		}
	}
	for i := 0; i < len(lost); i++ {
		for _, a := range into[lost[i]] {
			if !stays[a] {
				continue
			}
			stays[a] = false
			s := m.StateOf(int(a))
			staying[s]--
			if staying[s] == 0 {
				lost = append(lost, s)
			}
		}
	}
	endless := make([]bool, m.States())
	for s := range endless {
		endless[s] = staying[s] > 0
	}
	return endless
}

var one = rat.Int(1)
