package process

import (
	"context"
	"math/rand/v2"

	"dmdpcert/internal/graph"
)

// Actions is an immutable subset of a model's actions, listed by state. A slot is
// an index into that list.
type Actions struct {
	Model       Model
	First       []int32 // by state, and one more: its first slot
	Action      []int32 // by slot
	Transitions int     // of all these actions
}

// All returns every action of m. The slots are then the actions' own numbers.
func All(m Model) *Actions {
	set := &Actions{
		Model:       m,
		First:       make([]int32, m.States()+1),
		Action:      make([]int32, m.Actions()),
		Transitions: m.Transitions(),
	}
	for s := range m.States() {
		_, end := m.ActionRange(s)
		set.First[s+1] = int32(end)
	}
	for a := range set.Action {
		set.Action[a] = int32(a)
	}
	return set
}

// Chain returns the actions of a policy.
func Chain(m Model, policy []int) *Actions {
	set := &Actions{Model: m, First: make([]int32, len(policy)+1), Action: make([]int32, 0, len(policy))}
	for s, a := range policy {
		if a != None {
			set.add(int32(a))
		}
		set.First[s+1] = int32(len(set.Action))
	}
	return set
}

func (set *Actions) add(a int32) {
	set.Action = append(set.Action, a)
	set.Transitions += len(set.Model.Successors(int(a)))
}

// States returns the number of the model's states.
func (set *Actions) States() int { return len(set.First) - 1 }

// Len returns the number of slots.
func (set *Actions) Len() int { return len(set.Action) }

// Slots returns those of state s: first ≤ slot < end.
func (set *Actions) Slots(s int) (first, end int) { return int(set.First[s]), int(set.First[s+1]) }

// Of returns the actions of state s.
func (set *Actions) Of(s int) []int32 { return set.Action[set.First[s]:set.First[s+1]] }

// Rows returns the graph from each slot to its successors. It may share the model's own slices.
func (set *Actions) Rows() graph.Graph {
	if table := TableOf(set.Model); table != nil && set.Len() == set.Model.Actions() {
		return graph.Graph{Start: table.FirstNext, To: table.Next}
	}
	rows := graph.Graph{Start: make([]int32, set.Len()+1), To: make([]int32, 0, set.Transitions)}
	for slot, a := range set.Action {
		rows.To = append(rows.To, set.Model.Successors(int(a))...)
		rows.Start[slot+1] = int32(len(rows.To))
	}
	return rows
}

// Decided reports whether every state is down to one action, or is terminal.
func (set *Actions) Decided() bool {
	for s := range set.States() {
		if len(set.Of(s)) > 1 {
			return false
		}
	}
	return true
}

// Filter returns the subset for which keep is true. It asks once for each slot, in order.
func (set *Actions) Filter(keep func(slot int) bool) *Actions {
	kept := &Actions{Model: set.Model, First: make([]int32, len(set.First)), Action: make([]int32, 0, set.Len())}
	for s := range set.States() {
		for slot, end := set.Slots(s); slot < end; slot++ {
			if keep(slot) {
				kept.add(set.Action[slot])
			}
		}
		kept.First[s+1] = int32(len(kept.Action))
	}
	return kept
}

// FirstPolicy returns the policy that takes each state's first action.
func (set *Actions) FirstPolicy() []int {
	return set.policy(func(int) int { return 0 })
}

// RandomPolicy returns a uniformly random policy.
func (set *Actions) RandomPolicy(rng *rand.Rand) []int { return set.policy(rng.IntN) }

// policy lets pick choose a number below each state's count of actions.
func (set *Actions) policy(pick func(count int) int) []int {
	policy := make([]int, set.States())
	for s := range policy {
		policy[s] = None
		if own := set.Of(s); len(own) > 0 {
			policy[s] = int(own[pick(len(own))])
		}
	}
	return policy
}

// Each calls do on pieces of the states, in parallel, for work on numbers of so many bits.
func (set *Actions) Each(ctx context.Context, bits int, do func(lo, hi int)) error {
	return Each(ctx, set.States(), (set.States()+set.Transitions)*(8+bits/64), do)
}
