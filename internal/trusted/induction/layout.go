package induction

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A layout holds what the actions of a model have in common, so that it is computed once.
type layout struct {
	model *mdp.Model
	table *compact.Table

	rows      []row
	weights   []enclose.Weight // those of each row in turn
	outcomes  []outcome
	outcomeOf []int32 // by action
	shared    []int32 // the outcomes of more than one action

	leastMass, mostMass enclose.Ball // of γ Σ p, over all rows
}

// A row is a list of probabilities, times γ. It is empty if γ is 0.
type row struct {
	action     int32 // one that has it
	first, end int32 // in weights
	long       atomic.Pointer[longRow]
}

// An outcome is a row and its successors. Actions with the same outcome differ by their rewards alone.
type outcome struct {
	action int32 // one that has it
	row    int32
	place  int32 // in shared, or -1
}

func (r *run) layoutOf(ctx context.Context, m *mdp.Model) (*layout, error) {
	if l := r.layouts[m]; l != nil {
		return l, nil
	}
	l := &layout{model: m, table: compact.Of(m), outcomeOf: make([]int32, m.Actions())}
	b := &layoutBuilder{
		layout:    l,
		inBlock:   map[*compact.Row]int32{},
		rowByHash: map[uint64]int32{},
		slots:     make([]int32, 16),
		least:     m.Discount(),
	}
	b.reader.Open(m)
	for a := range m.Actions() {
		if a%(1<<l.table.BlockBits) == 0 {
			clear(b.inBlock)
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		l.outcomeOf[a] = b.findOutcome(a, b.findRow(a))
	}
	l.leastMass = enclose.BallOf(b.least, new(rat.Frac))
	l.mostMass = enclose.BallOf(m.Beta(), new(rat.Frac))
	r.layouts[m] = l
	return l, nil
}

// rowOf returns the row of action a.
func (l *layout) rowOf(a int) *row { return &l.rows[l.outcomes[l.outcomeOf[a]].row] }

// successors returns those of action a that count: none if γ is 0.
func (l *layout) successors(a int) []int32 {
	row := l.rowOf(a)
	return l.table.Successors(a)[:row.end-row.first]
}

// expect returns a ball that holds γ Σ p v over an outcome.
func (l *layout) expect(o *outcome, values []enclose.Ball) enclose.Ball {
	row := &l.rows[o.row]
	return enclose.Expect(l.weights[row.first:row.end], l.table.Successors(int(o.action)), values)
}

// A layoutBuilder finds equal rows and outcomes. Hashes only propose them.
type layoutBuilder struct {
	*layout
	reader enclose.Reader
	least  rat.Num // γ Σ p

	last      *compact.Row
	lastRow   int32
	inBlock   map[*compact.Row]int32
	rowByHash map[uint64]int32

	slots  []int32  // a hash table of outcomes, from 1
	hashes []uint32 // by outcome
}

// findRow returns the row of action a, which it adds if it is new.
func (b *layoutBuilder) findRow(a int) int32 {
	stored := b.table.Action(a).Row
	if stored == b.last {
		return b.lastRow
	}
	i, found := b.inBlock[stored]
	if !found {
		hash := b.written(a).Hash()
		i, found = b.rowByHash[hash]
		if !found || !b.sameProbabilities(a, int(b.rows[i].action)) {
			i = b.addRow(a)
			b.rowByHash[hash] = i
		}
		b.inBlock[stored] = i
	}
	b.last = stored
	b.lastRow = i
	return i
}

func (b *layoutBuilder) written(a int) *compact.List {
	return new(b.table.Action(a).Written(len(b.table.Successors(a))))
}

func (b *layoutBuilder) sameProbabilities(a, other int) bool {
	x, y := b.table.Action(a), b.table.Action(other)
	if x.Rescaled() != y.Rescaled() || !b.written(a).Alike(b.written(other)) {
		return false
	}
	return !x.Rescaled() || x.Stop().Cmp(y.Stop()) == 0 // and so they are divided by the same sum
}

func (b *layoutBuilder) addRow(a int) int32 {
	first := len(b.weights)
	b.weights = b.reader.AppendWeights(b.weights, a)
	b.rows = append(b.rows, row{action: int32(a), first: int32(first), end: int32(len(b.weights))})
	if mass := b.model.Mass(a).Mul(b.model.Discount()); mass.Cmp(b.least) < 0 {
		b.least = mass
	}
	return int32(len(b.rows) - 1)
}

// findOutcome returns the outcome of action a, which it adds if it is new.
func (b *layoutBuilder) findOutcome(a int, row int32) int32 {
	next := b.table.Successors(a)
	sum := uint64(row)
	for _, t := range next {
		sum = bits.RotateLeft64(sum, 23) + uint64(t)
	}
	hash := uint32(scramble(sum))
	slot := b.slot(hash, func(i int32) bool {
		o := &b.outcomes[i]
		return o.row == row && slices.Equal(next, b.table.Successors(int(o.action)))
	})
	if i := *slot - 1; i >= 0 {
		b.share(i)
		return i
	}
	b.outcomes = append(b.outcomes, outcome{action: int32(a), row: row, place: -1})
	b.hashes = append(b.hashes, hash)
	*slot = int32(len(b.outcomes))
	if 2*len(b.outcomes) > len(b.slots) {
		b.grow()
	}
	return int32(len(b.outcomes) - 1)
}

// slot returns the place of the outcome with this hash that fits, or else an empty one.
func (b *layoutBuilder) slot(hash uint32, fits func(outcome int32) bool) *int32 {
	for i := int(hash); ; i++ {
		slot := &b.slots[i&(len(b.slots)-1)]
		if *slot == 0 || b.hashes[*slot-1] == hash && fits(*slot-1) {
			return slot
		}
	}
}

func (b *layoutBuilder) grow() {
	b.slots = make([]int32, 4*len(b.slots))
	for i, hash := range b.hashes {
		*b.slot(hash, func(int32) bool { return false }) = int32(i + 1)
	}
}

func (l *layout) share(i int32) {
	if l.outcomes[i].place < 0 {
		l.outcomes[i].place = int32(len(l.shared))
		l.shared = append(l.shared, i)
	}
}

// scramble is the finalizer of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
