package lump

import (
	"context"
	"slices"

	"dmdpcert/solve/internal/process"
)

// Bisimulation returns the equations of classes whose states all offer
// the same ones: the same rewards, with the same probabilities into each class.
// They then have the same optimal value.
//
// The classes are the coarsest such within the groups, in order of their first states.
// Group 0, whose states must be worth 0, stays whole as class 0. groups is overwritten.
func (r *Residues) Bisimulation(ctx context.Context, groups []int32) (*Equations, error) {
	classOf, err := r.refine(ctx, groups)
	if err != nil {
		return nil, err
	}
	return r.Equations(ctx, InOrder(classOf))
}

func (r *Residues) refine(ctx context.Context, groups []int32) (classOf []int32, err error) {
	p := newPartition(r, groups)
	for len(p.unsure) > 0 {
		p.sortUnsure()
		if err := p.sign(ctx); err != nil {
			return nil, err
		}
		p.split()
	}
	return p.classOf, nil
}

// A partition is refined by signatures. Only a state whose successor has changed its
// class is signed again, and the largest piece of a class keeps its number, so each
// state changes its class at most log₂ n times (Hopcroft's rule).
type partition struct {
	*Residues

	classOf []int32
	classes []class
	members []int32 // the stretches of the classes

	unsure     []int32 // the states to sign
	isUnsure   []bool
	signatures []uint64 // by place in unsure

	numbering numbering // of the pieces, by signature
	pieces    []piece
	pieceOf   []int32 // by place in unsure
	moved     []int32 // the states that have just changed their class
}

type class struct {
	first, end int32 // its states are among members[first:end], with some that have left
	size       int32

	unsure  int32 // how many of its states are being signed
	largest int32 // the largest of their pieces
}

// A piece is the unsure states of one class that have one signature.
type piece struct{ class, size int32 }

func newPartition(r *Residues, groups []int32) *partition {
	n := len(groups)
	classes := 1 + int(slices.Max(groups))
	// The room is taken at once, since growing by quarters would take five times as much.
	p := &partition{
		Residues: r,
		classOf:  groups,
		classes:  make([]class, classes, classes+n),
		members:  make([]int32, 0, 4*n),
		unsure:   make([]int32, 0, n),
		pieceOf:  make([]int32, 0, n),
		isUnsure: make([]bool, n),
	}
	for _, c := range p.classOf {
		p.classes[c].size++
	}
	for c := range p.classes {
		p.reserve(int32(c))
	}
	for s, c := range p.classOf {
		p.enrol(int32(s), c)
		p.doubt(int32(s))
	}
	return p
}

// reserve gives class c a new, empty stretch with room for its size.
func (p *partition) reserve(c int32) {
	first := len(p.members)
	p.classes[c].first = int32(first)
	p.classes[c].end = int32(first)
	p.members = append(p.members, make([]int32, p.classes[c].size)...)
}

// enrol puts state s in the stretch of class c.
func (p *partition) enrol(s, c int32) {
	p.classOf[s] = c
	p.members[p.classes[c].end] = s
	p.classes[c].end++
}

// doubt has state s signed again, if its class could split.
func (p *partition) doubt(s int32) {
	if c := p.classOf[s]; !p.isUnsure[s] && c != 0 && p.classes[c].size > 1 {
		p.isUnsure[s] = true
		p.unsure = append(p.unsure, s)
	}
}

// sortUnsure puts many unsure states in order, so that signing them misses the cache less.
func (p *partition) sortUnsure() {
	if len(p.unsure) < len(p.isUnsure)/128 {
		return
	}
	p.unsure = p.unsure[:0]
	for s, is := range p.isUnsure {
		if is {
			p.unsure = append(p.unsure, int32(s))
		}
	}
}

// sign hashes the class and the set of equations of each unsure state.
func (p *partition) sign(ctx context.Context) error {
	n := len(p.unsure)
	p.signatures = slices.Grow(p.signatures[:0], n)[:n]
	const miss = 64 // the states are scattered
	cost := miss * n * (1 + len(p.weight)/p.set.States())
	return process.Each(ctx, n, cost, func(lo, hi int) {
		equations := make([]uint64, 0, 16)
		for i := lo; i < hi; i++ {
			s := p.unsure[i]
			equations = equations[:0]
			for slot, end := p.set.Slots(int(s)); slot < end; slot++ {
				equations = append(equations, p.equation(slot, p.classOf))
			}
			if len(equations) > 1 {
				slices.Sort(equations)
				equations = slices.Compact(equations)
			}
			signature := scramble(uint64(p.classOf[s]))
			for _, equation := range equations {
				signature = scramble(signature + equation + 1)
			}
			p.signatures[i] = signature
		}
	})
}

// split cuts each class by the signatures, and doubts the predecessors of what moved.
// The states that were not signed form one more piece: unlike the others, they have no
// successor in a new class.
func (p *partition) split() {
	p.findPieces()
	p.moved = p.moved[:0]
	firstNew := int32(len(p.classes))
	for i := range p.pieces {
		p.pieces[i].class = p.classFor(int32(i))
	}
	for i, s := range p.unsure {
		p.isUnsure[s] = false
		if c := p.pieces[p.pieceOf[i]].class; c >= firstNew {
			p.enrol(s, c)
			p.moved = append(p.moved, s)
		}
	}
	p.unsure = p.unsure[:0]
	predecessors := p.predecessors()
	for _, t := range p.moved {
		for _, s := range predecessors.Out(t) {
			p.doubt(s)
		}
	}
}

func (p *partition) findPieces() {
	p.numbering.reset(min(len(p.unsure), 1<<12))
	p.pieces = p.pieces[:0]
	p.pieceOf = p.pieceOf[:0]
	for i, s := range p.unsure {
		number, isNew := p.numbering.number(p.signatures[i])
		if isNew {
			p.pieces = append(p.pieces, piece{class: p.classOf[s]})
		}
		p.pieces[number].size++
		p.pieceOf = append(p.pieceOf, number)
	}
	for i, piece := range p.pieces {
		p.classes[piece.class].unsure = 0
		p.classes[piece.class].largest = int32(i)
	}
	for i, piece := range p.pieces {
		c := &p.classes[piece.class]
		c.unsure += piece.size
		if piece.size > p.pieces[c.largest].size {
			c.largest = int32(i)
		}
	}
}

// classFor returns the class that piece i is to have: its old one if it is the largest.
func (p *partition) classFor(i int32) int32 {
	old, size := p.pieces[i].class, p.pieces[i].size
	sure := p.classes[old].size - p.classes[old].unsure
	if p.classes[old].largest != i || size <= sure {
		p.classes[old].size -= size
		p.classes[old].unsure -= size
		return p.newClass(size)
	}
	if sure > 0 {
		p.moveSure(old, p.newClass(sure))
	}
	return old
}

func (p *partition) newClass(size int32) int32 {
	c := int32(len(p.classes))
	p.classes = append(p.classes, class{size: size})
	p.reserve(c)
	return c
}

// moveSure moves the states that were not signed to another class, and clears the
// old stretch of all that have left.
func (p *partition) moveSure(from, to int32) {
	old := &p.classes[from]
	stretch := p.members[old.first:old.end]
	old.end = old.first
	old.size -= p.classes[to].size
	for _, s := range stretch {
		switch {
		case p.classOf[s] != from:
		case p.isUnsure[s]:
			p.enrol(s, from)
		default:
			p.enrol(s, to)
			p.moved = append(p.moved, s)
		}
	}
}

// InOrder renumbers the classes from 1 in order of their first states, and keeps class 0.
func InOrder(classOf []int32) []int32 {
	number := make([]int32, 1+slices.Max(classOf))
	count := int32(0)
	for s, c := range classOf {
		if c != 0 && number[c] == 0 {
			count++
			number[c] = count
		}
		classOf[s] = number[c]
	}
	return classOf
}
