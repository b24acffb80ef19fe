package solve

import (
	"context"
	"math/rand/v2"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
)

// An actionSet is an immutable subset of a model's actions, listed by state.
// A slot is an index into its list.
type actionSet struct {
	first       []int32 // by state, and one more
	action      []int32 // by slot
	transitions int
}

func allActions(m *mdp.Model) *actionSet {
	set := &actionSet{first: make([]int32, m.States()+1), action: make([]int32, m.Actions()), transitions: m.Transitions()}
	for s := range m.States() {
		_, end := m.ActionRange(s)
		set.first[s+1] = int32(end)
	}
	for a := range set.action {
		set.action[a] = int32(a)
	}
	return set
}

func (set *actionSet) states() int { return len(set.first) - 1 }

// slots returns those of state s: first ≤ slot < end.
func (set *actionSet) slots(s int) (first, end int) { return int(set.first[s]), int(set.first[s+1]) }

// filter returns the subset for which keep, called on each slot in order, is true.
func (set *actionSet) filter(m *mdp.Model, keep func(slot int) bool) *actionSet {
	kept := &actionSet{first: make([]int32, len(set.first)), action: make([]int32, 0, len(set.action))}
	for s := range set.states() {
		for slot, end := set.slots(s); slot < end; slot++ {
			if a := set.action[slot]; keep(slot) {
				kept.action, kept.transitions = append(kept.action, a), kept.transitions+len(m.Successors(int(a)))
			}
		}
		kept.first[s+1] = int32(len(kept.action))
	}
	return kept
}

// policy returns each state's first action, or with rng a uniformly random one.
func (set *actionSet) policy(rng *rand.Rand) []int {
	policy := make([]int, set.states())
	for s := range policy {
		switch first, end := set.slots(s); {
		case first == end:
			policy[s] = -1
		case rng == nil:
			policy[s] = int(set.action[first])
		default:
			policy[s] = int(set.action[first+rng.IntN(end-first)])
		}
	}
	return policy
}

// grain returns the size of a piece of states, for work on numbers of so many bits.
func (set *actionSet) grain(bits int) int {
	return par.Grain(set.states(), (set.states()+set.transitions)*(8+bits/64))
}

// each calls do on pieces of the states, in parallel.
func (set *actionSet) each(ctx context.Context, bits int, do func(lo, hi int)) error {
	return par.For(ctx, set.states(), set.grain(bits), func(lo, hi int) error {
		do(lo, hi)
		return nil
	})
}
