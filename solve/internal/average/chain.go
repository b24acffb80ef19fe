package average

import (
	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
)

// A chain is the graph of a policy.
type chain struct {
	m      process.Model
	policy []int

	edges, components graph.Graph
	recurrent         [][]int32 // the classes, each in order of state. A terminal state is in none
}

func newChain(m process.Model, policy []int) *chain {
	c := &chain{m: m, policy: policy, edges: graph.Chain(m, policy)}
	c.components = c.edges.Components()
	c.recurrent = c.edges.Closed(c.components, c.mayEnd)
	return c
}

func (c *chain) isTerminal(s int32) bool { return c.policy[s] == process.None }
func (c *chain) mayEnd(s int32) bool     { return c.isTerminal(s) || process.MayEnd(c.m, c.policy[s]) }

// spreadLevels gives each state the level of the recurrent classes that it reaches, and reports whether that is
// always one level. Before, of has the level at the first state of each class, and process.None elsewhere.
func (c *chain) spreadLevels(of []int32) bool {
	for i := range int32(c.components.Len()) {
		states := c.components.Out(i)
		level, mixed := of[states[0]], false
		meet := func(other int32) {
			if level == process.None {
				level = other
			}
			mixed = mixed || other != process.None && other != level
		}
		for _, s := range states {
			if c.mayEnd(s) {
				meet(sink)
			}
			for _, t := range c.edges.Out(s) {
				meet(of[t])
			}
		}
		if mixed {
			return false
		}
		for _, s := range states {
			of[s] = level
		}
	}
	return true
}
