package induction

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A layout holds what the actions of a model have in common, so that it is computed once.
type layout struct {
	model *mdp.Model
	table *compact.Table

	rows       []row
	weights    []uint64 // for the grid: those of each row in turn
	outcomes   []outcome
	outcomeOf  []int32 // by action
	shared     []int32 // the outcomes of more than one action
	sharedNext []int32 // their successors, side by side so that they stay in the cache

	longestRow          int
	leastMass, mostMass enclose.Ball // of γ Σ p, over all rows
}

// A row is a list of probabilities, times γ. It is empty if γ is 0.
type row struct {
	action  int32 // one that has it
	weights int32 // where they begin

	// Its other forms are worked out by the first goroutine that needs them.
	fine atomic.Pointer[[]enclose.Weight]
	long atomic.Pointer[longRow]
}

// An outcome is a row and its successors. Actions with the same outcome differ by their rewards alone.
type outcome struct {
	row           int32
	weights, next int32 // where they begin
	length        int32
	shared        bool
}

// weightsOf returns the grid's weights of an outcome.
func (l *layout) weightsOf(o *outcome) []uint64 { return l.weights[o.weights:][:o.length] }

// nextOf returns the successors of an outcome.
func (l *layout) nextOf(o *outcome) []int32 {
	if o.shared {
		return l.sharedNext[o.next:][:o.length]
	}
	return l.table.Next[o.next:][:o.length]
}

// successors returns those of action a that count: none if γ is 0.
func (l *layout) successors(a int) []int32 { return l.nextOf(&l.outcomes[l.outcomeOf[a]]) }

// rowOf returns the row of action a.
func (l *layout) rowOf(a int) *row { return &l.rows[l.outcomes[l.outcomeOf[a]].row] }

func (r *run) layoutOf(ctx context.Context, m *mdp.Model) (*layout, error) {
	if l := r.layouts[m]; l != nil {
		return l, nil
	}
	l := &layout{model: m, table: compact.Of(m), outcomeOf: make([]int32, m.Actions())}
	b := &layoutBuilder{layout: l, leastMass: rat.Int(1), discounts: m.Discount().Sign() != 0}
	perBlock := 1 << l.table.BlockBits
	inBlock := make([]int32, min(perBlock, m.Actions())) // by a row of the block: ours, from 1
	for a := range m.Actions() {
		if a&(perBlock-1) == 0 {
			clear(inBlock)
			if err := ctx.Err(); err != nil {
				return nil, err
			}
		}
		row := &inBlock[l.table.Action(a).RowInBlock()]
		if *row == 0 {
			*row = 1 + b.findRow(a)
		}
		l.outcomeOf[a] = b.findOutcome(a, *row-1)
	}
	l.leastMass = enclose.BallOf(b.leastMass.Mul(m.Discount()), new(rat.Frac))
	l.mostMass = enclose.BallOf(m.Beta(), new(rat.Frac))
	if err := b.setWeights(ctx); err != nil {
		return nil, err
	}
	r.layouts[m] = l
	return l, nil
}

// A layoutBuilder finds equal rows and outcomes.
type layoutBuilder struct {
	*layout
	discounts bool    // γ is not 0
	leastMass rat.Num // Σ p
	weighed   int     // the length of all rows

	rowIndex, outcomeIndex index
}

func (b *layoutBuilder) counted(a int) []int32 {
	if !b.discounts {
		return nil
	}
	return b.table.Successors(a)
}

// findRow returns the row of action a, which it adds if it is new.
func (b *layoutBuilder) findRow(a int) int32 {
	written := b.written(a)
	i, found := b.rowIndex.find(written.Hash(), func(i int32) bool {
		other := int(b.rows[i].action)
		ofOther := b.written(other)
		return written.Alike(&ofOther) && sameDivisor(b.table.Action(a), b.table.Action(other))
	})
	if found {
		return i
	}
	b.rows = append(b.rows, row{action: int32(a), weights: int32(b.weighed)})
	b.weighed += len(b.counted(a))
	b.longestRow = max(b.longestRow, len(b.counted(a)))
	if !b.table.Action(a).Whole() {
		b.leastMass = slices.MinFunc([]rat.Num{b.leastMass, b.model.Mass(a)}, rat.Num.Cmp)
	}
	return i
}

func (l *layout) written(a int) compact.List {
	return l.table.Action(a).Written(len(l.table.Successors(a)))
}

// sameDivisor reports whether two rows that are written alike are divided by the same sum, or by none.
func sameDivisor(x, y compact.Action) bool {
	return x.Rescaled() == y.Rescaled() && (!x.Rescaled() || x.Stop().Cmp(y.Stop()) == 0)
}

// findOutcome returns the outcome of action a, which it adds if it is new.
func (b *layoutBuilder) findOutcome(a int, row int32) int32 {
	next := b.counted(a)
	hash := uint64(row)
	for _, t := range next {
		hash = bits.RotateLeft64(hash, 23) + uint64(t)
	}
	i, found := b.outcomeIndex.find(hash, func(i int32) bool {
		o := &b.outcomes[i]
		return o.row == row && slices.Equal(next, b.nextOf(o))
	})
	switch {
	case !found:
		b.outcomes = append(b.outcomes, outcome{
			row: row, weights: b.rows[row].weights, next: b.table.FirstNext[a], length: int32(len(next)),
		})
	case !b.outcomes[i].shared:
		b.outcomes[i].shared = true
		b.outcomes[i].next = int32(len(b.sharedNext))
		b.sharedNext = append(b.sharedNext, next...)
		b.shared = append(b.shared, i)
	}
	return i
}

func (b *layoutBuilder) setWeights(ctx context.Context) error {
	b.weights = make([]uint64, b.weighed)
	return par.For(ctx, len(b.rows), par.Grain(len(b.rows), 64*len(b.rows)+4*b.weighed), func(lo, hi int) error {
		var reader enclose.Reader
		reader.Open(b.model)
		for i := lo; i < hi; i++ {
			a := int(b.rows[i].action)
			reader.WeighOnGrid(b.weights[b.rows[i].weights:][:len(b.counted(a))], a)
		}
		return nil
	})
}
