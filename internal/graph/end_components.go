package graph

import (
	"context"
	"slices"
)

// EndComponents are the maximal end components of a model: the largest sets of
// states in which a policy can stay for ever, and visit each again and again.
type EndComponents struct {
	Of      []int32 // by state: its component. A state that is in none has a number of its own
	Members Graph   // from each of those numbers to its states
	Inside  []bool  // by action: it is usable, and never leaves its component

	m MDP
}

// MaximalEndComponents drops the actions that may leave their strongly connected component, until none
// does. An action that may end the episode must not be usable. If only those of a policy are usable,
// the components are its recurrent classes.
func MaximalEndComponents(ctx context.Context, m MDP, usable Usable) (*EndComponents, error) {
	c := &EndComponents{Of: make([]int32, m.States()), Inside: marks(m, usable), m: m}
	for ctx.Err() == nil {
		c.connect()
		owners := c.dropLeavers()
		if len(owners) == 0 {
			return c, nil
		}
		c.peel(owners)
	}
	return nil, ctx.Err()
}

// connect finds the strongly connected components of the actions that are still inside.
func (c *EndComponents) connect() {
	c.Members = edges(c.m, c.Inside).Components()
	for component := range int32(c.Members.Len()) {
		for _, s := range c.Members.Out(component) {
			c.Of[s] = component
		}
	}
}

// dropLeavers removes the actions that may leave their component, and returns the states that had one.
func (c *EndComponents) dropLeavers() (owners []int32) {
	for s, component := range c.Of {
		leaves := func(t int32) bool { return c.Of[t] != component }
		lost := false
		for a, end := c.m.ActionRange(s); a < end; a++ {
			if c.Inside[a] && slices.ContainsFunc(c.m.Successors(a), leaves) {
				c.Inside[a] = false
				lost = true
			}
		}
		if lost {
			owners = append(owners, int32(s))
		}
	}
	return owners
}

// Contains reports whether state s is in an end component.
func (c *EndComponents) Contains(s int) bool {
	first, end := c.m.ActionRange(s)
	return slices.Contains(c.Inside[first:end], true)
}

// Attractor is [Attractor] in the quotient, where each number in Of is
// one state, with the actions of its members that are not inside.
func (c *EndComponents) Attractor(eligible func(component int) bool) []int32 {
	return attract(c.m, c.Of, c.Members, eligible, func(_, a int) bool { return !c.Inside[a] })
}
