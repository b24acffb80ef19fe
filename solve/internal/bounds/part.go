package bounds

import (
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// A part is a copy of some states, as a [graph.MDP] of nodes with their safe actions. A node is a state,
// or several that have one value. A row has no edge to its own node, and is divided by what is left.
type part struct {
	first  []int32       // by node, and one more: its first action
	origin []int32       // by action: that of the model, or process.None for resting
	rows   sparse.System // by action. The leak is the probability of leaving the part
	stuck  bool          // some node has no action
}

func (p *part) States() int                        { return len(p.first) - 1 }
func (p *part) Actions() int                       { return len(p.origin) }
func (p *part) ActionRange(i int) (first, end int) { return int(p.first[i]), int(p.first[i+1]) }
func (p *part) Successors(a int) []int32           { return p.rows.Out(int32(a)) }

func (p *part) stays(_, a int) bool { return p.rows.Leak[a] == 0 }

// reset empties p, and makes room.
func (p *part) reset(nodes, actions, transitions int) {
	p.first = append(slices.Grow(p.first[:0], nodes+1), 0)
	p.origin = slices.Grow(p.origin[:0], actions)
	p.rows.Reset()
	p.rows.Start = slices.Grow(p.rows.Start, actions)
	p.rows.Leak = slices.Grow(p.rows.Leak, actions)
	p.rows.Reserve(transitions)
	p.stuck = false
}

// A grouping says which states make each node of a part.
type grouping struct {
	states []int32
	starts []int32 // by node, and one more: its first place in states; nil if each state is a node
	rests  []bool  // by node: it may earn 0 for ever; nil if none may
}

func (g grouping) nodes() int {
	if g.starts == nil {
		return len(g.states)
	}
	return len(g.starts) - 1
}

func (g grouping) members(node int) []int32 {
	if g.starts == nil {
		return g.states[node : node+1]
	}
	return graph.Graph{Start: g.starts, To: g.states}.Out(int32(node))
}

// cut makes p the part of g, and sets the places of its states. Where states are merged, it leaves out
// the actions that never leave their node.
func (s *solver) cut(p *part, g grouping) {
	actions, transitions := len(g.rests), 0
	for node := range g.nodes() {
		for _, state := range g.members(node) {
			s.place[state] = int32(node + 1)
			first, end := s.m.ActionRange(int(state))
			actions += end - first
			transitions += int(s.table.FirstNext[end] - s.table.FirstNext[first])
		}
	}
	p.reset(g.nodes(), actions, transitions)
	for node := range g.nodes() {
		if g.rests != nil && g.rests[node] {
			p.origin = append(p.origin, process.None)
			p.rows.EndRow(1)
		}
		for _, state := range g.members(node) {
			for a, end := s.m.ActionRange(int(state)); a < end; a++ {
				s.addAction(p, a, int32(node+1), g.starts == nil)
			}
		}
		p.stuck = p.stuck || int(p.first[node]) == len(p.origin)
		p.first = append(p.first, int32(len(p.origin)))
	}
}

// addAction appends action a of the node with this place, if it is safe.
func (s *solver) addAction(p *part, a int, place int32, keepLoops bool) {
	if !s.safe(a) {
		return
	}
	weights, leak := s.numbers.row(a)
	edges := len(p.rows.To)
	for k, t := range s.table.Successors(a) {
		switch other := s.place[t]; other {
		case 0:
			leak += weights[k]
		case place:
		default:
			p.rows.Add(other-1, weights[k])
		}
	}
	switch moves := leak > 0 || len(p.rows.To) > edges; {
	case moves:
		p.rows.EndRow(leak)
	case keepLoops:
		p.rows.Start = append(p.rows.Start, int32(edges))
		p.rows.Leak = append(p.rows.Leak, 0)
	default:
		return
	}
	p.origin = append(p.origin, int32(a))
}

// leave clears the places of the states of a part.
func (s *solver) leave(states []int32) {
	for _, state := range states {
		s.place[state] = 0
	}
}
