package lump

import (
	"cmp"
	"slices"

	"dmdpcert/mdp"
)

// A partition is refined as in Hopcroft's algorithm: a block is split by its states'
// probability into another, and all pieces but the largest become splitters in
// turn. So each transition is looked at O(log n) times.
type partition struct {
	start []int32    // by state: its first entry in into
	into  []weighted // the transitions into each state

	states  []int32 // block by block
	place   []int32 // by state: its index in states
	blockOf []int32
	blocks  []block
	work    []int32 // the blocks that are queued

	touched []weighted
	index   []int32 // by state: 1 + its index in touched, or 0
}

type block struct {
	first, end int32
	queued     bool
}

type weighted struct {
	state, block int32
	weight       uint64
}

// newPartition has the states worth 0 as block 0, and splits the others by reward.
func newPartition(m *mdp.Model, policy []int, h *hasher) *partition {
	n := len(policy)
	p := &partition{states: make([]int32, n), place: make([]int32, n), blockOf: make([]int32, n), index: make([]int32, n)}
	p.reverse(m, policy, h)
	for s, a := range policy {
		p.states[s], p.place[s] = int32(s), int32(s)
		if a >= 0 && m.Reward(a).Sign() != 0 {
			p.touch(int32(s), h.residue(m.Reward(a)))
		}
	}
	for k := 0; k < len(p.touched); k++ { // and every state that can reach a reward
		s := p.touched[k].state
		for _, from := range p.into[p.start[s]:p.start[s+1]] {
			p.touch(from.state, 0)
		}
	}
	// Block 0 counts as queued, so that every piece cut from it is queued, and it never is.
	p.blocks = []block{{0, int32(n), true}}
	p.splitTouched()
	return p
}

func (p *partition) reverse(m *mdp.Model, policy []int, h *hasher) {
	p.start = make([]int32, len(policy)+2)
	for _, a := range policy {
		if a >= 0 {
			for _, t := range m.Successors(a) {
				p.start[t+2]++
			}
		}
	}
	for t := 1; t < len(p.start); t++ {
		p.start[t] += p.start[t-1]
	}
	p.into = make([]weighted, p.start[len(p.start)-1])
	for s, a := range policy {
		if a >= 0 {
			for k, t := range m.Successors(a) {
				p.into[p.start[t+1]] = weighted{state: int32(s), weight: h.residue(m.Probability(a, k))}
				p.start[t+1]++
			}
		}
	}
}

func (p *partition) touch(s int32, weight uint64) {
	if p.index[s] == 0 {
		p.touched = append(p.touched, weighted{state: s, block: p.blockOf[s]})
		p.index[s] = int32(len(p.touched))
	}
	sum := &p.touched[p.index[s]-1].weight
	*sum = prime.Add(*sum, weight)
}

// splitByNext splits every block by its probability into the next queued one.
func (p *partition) splitByNext() {
	splitter := &p.blocks[p.work[len(p.work)-1]]
	p.work, splitter.queued = p.work[:len(p.work)-1], false
	for _, t := range p.states[splitter.first:splitter.end] {
		for _, from := range p.into[p.start[t]:p.start[t+1]] {
			if b := p.blocks[p.blockOf[from.state]]; b.end-b.first > 1 {
				p.touch(from.state, from.weight)
			}
		}
	}
	p.splitTouched()
}

func (p *partition) splitTouched() {
	slices.SortFunc(p.touched, func(x, y weighted) int {
		if x.block != y.block {
			return int(x.block - y.block)
		}
		return cmp.Compare(x.weight, y.weight)
	})
	for rest := p.touched; len(rest) > 0; {
		n := 0
		for ; n < len(rest) && rest[n].block == rest[0].block; n++ {
			p.index[rest[n].state] = 0
		}
		p.split(rest[0].block, rest[:n])
		rest = rest[n:]
	}
	p.touched = p.touched[:0]
}

// split cuts a piece from block b for each weight among its touched states.
func (p *partition) split(b int32, touched []weighted) {
	firstNew := int32(len(p.blocks))
	for len(touched) > 0 {
		n := 1
		for n < len(touched) && touched[n].weight == touched[0].weight {
			n++
		}
		if b != 0 && n == int(p.size(b)) { // the last piece keeps the old number
			break
		}
		p.cut(b, touched[:n])
		touched = touched[n:]
	}
	spared := b
	for piece := firstNew; int(piece) < len(p.blocks) && !p.blocks[b].queued; piece++ {
		if p.size(piece) > p.size(spared) {
			spared = piece
		}
	}
	for piece := firstNew; int(piece) < len(p.blocks); piece++ {
		if piece == spared {
			p.enqueue(b)
		} else {
			p.enqueue(piece)
		}
	}
}

// cut moves states of block b to its end, and makes a block of them.
func (p *partition) cut(b int32, piece []weighted) {
	end := p.blocks[b].end
	for _, x := range piece {
		p.blocks[b].end--
		from, to := p.place[x.state], p.blocks[b].end
		other := p.states[to]
		p.states[from], p.place[other] = other, from
		p.states[to], p.place[x.state], p.blockOf[x.state] = x.state, to, int32(len(p.blocks))
	}
	p.blocks = append(p.blocks, block{first: p.blocks[b].end, end: end})
}

func (p *partition) size(b int32) int32 { return p.blocks[b].end - p.blocks[b].first }

func (p *partition) enqueue(b int32) { p.blocks[b].queued, p.work = true, append(p.work, b) }
