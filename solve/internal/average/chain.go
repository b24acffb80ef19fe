package average

import (
	"math/rand/v2"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/advisor"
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
	c.recurrent = closedComponents(c.edges, c.components, c.mayEnd)
	return c
}

func (c *chain) isTerminal(s int32) bool { return c.policy[s] == process.None }
func (c *chain) mayEnd(s int32) bool     { return c.isTerminal(s) || process.MayEnd(c.m, c.policy[s]) }

// closedComponents returns the components that no edge leaves, and in which no state may end.
func closedComponents(edges, components graph.Graph, mayEnd func(s int32) bool) (closed [][]int32) {
	inside := make([]bool, edges.Len())
	outside := func(t int32) bool { return !inside[t] }
	leaves := func(s int32) bool { return slices.ContainsFunc(edges.Out(s), outside) || mayEnd(s) }
	for i := range int32(components.Len()) {
		states := components.Out(i)
		for _, s := range states {
			inside[s] = true
		}
		if !slices.ContainsFunc(states, leaves) {
			closed = append(closed, states)
		}
		for _, s := range states {
			inside[s] = false
		}
	}
	return closed
}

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

// A walker finds states that are often visited, by random walks on a chain that is given as floats.
type walker struct {
	*advisor.Problem
	rng    *rand.Rand
	visits []int32
}

func newWalker(p *advisor.Problem) *walker {
	return &walker{Problem: p, rng: rand.New(rand.NewPCG(0, 0)), visits: make([]int32, p.States())}
}

// busiest returns the state of a recurrent class that a walk visits most in its second half. The walk
// makes effort moves for each state of the class.
func (w *walker) busiest(class []int32, effort int) int32 {
	moves := effort * len(class)
	best, s := class[0], class[0]
	for move := range moves {
		s = w.move(s)
		if 2*move < moves {
			continue
		}
		w.visits[s]++
		if w.visits[s] > w.visits[best] {
			best = s
		}
	}
	return best
}

// move returns a random successor other than s, if there is one.
func (w *walker) move(s int32) int32 {
	slot := w.FirstAction[s]
	first, end := w.FirstNext[slot], w.FirstNext[slot+1]
	left := 0.0
	for e := first; e < end; e++ {
		if w.Next[e] != s {
			left += w.Weight[e]
		}
	}
	left *= w.rng.Float64()
	for e := first; e < end; e++ {
		if w.Next[e] == s {
			continue
		}
		left -= w.Weight[e]
		if left <= 0 {
			return w.Next[e]
		}
	}
	return s
}
