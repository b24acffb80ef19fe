package episode

import (
	"context"

	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// Components are the maximal end components of a set of actions: the largest sets of
// states in which a policy can stay for ever, and visit each again and again.
type Components struct {
	Of     []int32          // by state: its component. A state that is in none has a number of its own
	Count  int              // of those numbers
	Inside *process.Actions // the actions that never leave their component
}

// EndComponents drops the actions that may leave their strongly connected component,
// until none does.
func EndComponents(ctx context.Context, set *process.Actions) (*Components, error) {
	inside := set.Filter(func(slot int) bool { return !process.MayEnd(set.Model, int(set.Action[slot])) })
	for ctx.Err() == nil {
		c := strongComponents(inside)
		leaves := c.leaving()
		if leaves == nil {
			return c, nil
		}
		newGraph(inside).peel(leaves)
		inside = inside.Filter(func(slot int) bool { return !leaves[slot] })
	}
	return nil, ctx.Err()
}

func strongComponents(set *process.Actions) *Components {
	edges := sparse.Graph{Start: make([]int32, 1, set.States()+1), To: make([]int32, 0, set.Transitions)}
	for s := range set.States() {
		for _, a := range set.Of(s) {
			edges.To = append(edges.To, set.Model.Successors(int(a))...)
		}
		edges.Start = append(edges.Start, int32(len(edges.To)))
	}
	members := edges.Components()
	c := &Components{Of: make([]int32, set.States()), Count: members.Len(), Inside: set}
	for component := range int32(c.Count) {
		for _, s := range members.Out(component) {
			c.Of[s] = component
		}
	}
	return c
}

// leaving marks the slots that may leave their component, or returns nil if none does.
func (c *Components) leaving() []bool {
	leaves, found := make([]bool, c.Inside.Len()), false
	for s, component := range c.Of {
		for slot, end := c.Inside.Slots(s); slot < end; slot++ {
			for _, t := range c.Inside.Model.Successors(int(c.Inside.Action[slot])) {
				leaves[slot] = leaves[slot] || c.Of[t] != component
			}
			found = found || leaves[slot]
		}
	}
	if !found {
		return nil
	}
	return leaves
}

// peel also marks the slots that may lead to a state that can no longer move on. Along
// a chain, that saves a search for components at every state.
func (g *graph) peel(leaves []bool) {
	moves := make([]int32, g.States())
	for slot, s := range g.stateOf {
		if next := g.successors(slot); !leaves[slot] && (len(next) > 1 || next[0] != s) {
			moves[s]++
		}
	}
	var stuck []int32
	for s, count := range moves {
		if count == 0 {
			stuck = append(stuck, int32(s))
		}
	}
	for k := 0; k < len(stuck); k++ {
		for _, slot := range g.into.Out(stuck[k]) {
			s := g.stateOf[slot]
			if leaves[slot] || s == stuck[k] {
				continue
			}
			leaves[slot] = true
			moves[s]--
			if moves[s] == 0 {
				stuck = append(stuck, s)
			}
		}
	}
}

// holds returns, by action of the model, whether it is inside a component.
func (c *Components) holds() []bool {
	inside := make([]bool, c.Inside.Model.Actions())
	for _, a := range c.Inside.Action {
		inside[a] = true
	}
	return inside
}

// where returns the actions of a set for which keep is true, given the sign of their gain.
func where(set *process.Actions, keep func(sign int) bool) *process.Actions {
	return set.Filter(func(slot int) bool { return keep(process.Gain(set.Model, int(set.Action[slot])).Sign()) })
}

// firstGain returns a state and an action of the set that gains, or process.None twice.
func firstGain(set *process.Actions) (s, a int) {
	for s := range set.States() {
		for _, a := range set.Of(s) {
			if process.Gain(set.Model, int(a)).Sign() > 0 {
				return s, int(a)
			}
		}
	}
	return process.None, process.None
}
