package graph

// A peeler spares [MaximalEndComponents] a pass over the graph for each link of a chain. A state that has lost an
// action may now be in a small trap: a set that no action leaves. No end component has an action that enters a trap
// from outside, so its state loses that action in turn.
//
// As in the algorithm of Chatterjee and Henzinger, the short searches for a trap come first.
type peeler struct {
	*EndComponents
	into  Graph   // from a state to the actions that may lead to it
	owner []int32 // by action

	waiting [][]int32 // the states to search from, by level: a search of level k may follow firstSearch × 2^k edges
	seen    []int32   // by state: the number of the last search that found it, or trapped
	search  int32
	found   []int32 // by that search
}

const (
	firstSearch = 8
	trapped     = -1
)

// peel looks for traps from these states, until the searches that found none have cost about as much as a pass.
func (c *EndComponents) peel(states []int32) {
	p := &peeler{EndComponents: c, waiting: [][]int32{states}, seen: make([]int32, len(c.Of))}
	p.into, p.owner = predecessors(c.m, func(_, a int) bool { return c.Inside[a] })
	allowance := len(p.into.To)
	for level := 0; level < len(p.waiting); {
		last := len(p.waiting[level]) - 1
		if last < 0 {
			level++
			continue
		}
		s := p.waiting[level][last]
		p.waiting[level] = p.waiting[level][:last]
		switch edges := firstSearch << level; {
		case p.seen[s] == trapped:
		case level > 0 && allowance < edges:
			return
		case p.findTrap(s, edges):
			p.closeTrap()
			level = 0
		default:
			allowance -= edges
			p.wait(s, level+1)
		}
	}
}

func (p *peeler) wait(s int32, level int) {
	if level == len(p.waiting) {
		p.waiting = append(p.waiting, nil)
	}
	p.waiting[level] = append(p.waiting[level], s)
}

// findTrap reports whether all that s can reach is found within so many edges.
func (p *peeler) findTrap(s int32, edges int) bool {
	p.search++
	p.seen[s] = p.search
	p.found = append(p.found[:0], s)
	for k := 0; k < len(p.found); k++ {
		for a, end := p.m.ActionRange(int(p.found[k])); a < end; a++ {
			if !p.Inside[a] {
				continue
			}
			successors := p.m.Successors(a)
			edges -= len(successors)
			if edges < 0 {
				return false
			}
			p.reach(successors)
		}
	}
	return true
}

func (p *peeler) reach(states []int32) {
	for _, t := range states {
		if p.seen[t] != p.search {
			p.seen[t] = p.search
			p.found = append(p.found, t)
		}
	}
}

// closeTrap drops the actions that enter the trap that was found, so no later search comes into it.
func (p *peeler) closeTrap() {
	for _, t := range p.found {
		for _, a := range p.into.Out(t) {
			if s := p.owner[a]; p.Inside[a] && p.seen[s] != p.search {
				p.Inside[a] = false
				p.wait(s, 0)
			}
		}
	}
	for _, t := range p.found {
		p.seen[t] = trapped
	}
}
