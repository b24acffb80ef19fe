package states

import (
	"bytes"
	"context"
	"iter"
	"maps"
	"math/bits"
	"slices"

	"dmdpcert/internal/trusted/par"
)

// Order returns the states by the length of their names, and then by bytes.
//
// It spells none. Two names of one length compare as the first piece in which they differ, so
// a state has a sequence of small keys: its length, and the rank of its text in each piece.
func (n *Names) Order(ctx context.Context) ([]int32, error) {
	o := orderer{Names: n}
	for i := range n.pieces {
		o.ranks = append(o.ranks, n.rank(&n.pieces[i]))
	}
	items := make([]uint64, n.Len())
	err := par.For(ctx, len(items), 1<<16, func(first, end int) error {
		for s := first; s < end; s++ {
			items[s] = o.length(n.list.At(s))<<32 | uint64(s)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	slices.Sort(items)
	runs := slices.Collect(ties(items))
	err = par.For(ctx, len(runs), 1, func(i, _ int) error { return o.refine(ctx, runs[i], 0) })
	order := make([]int32, len(items))
	for i, item := range items {
		order[i] = int32(item)
	}
	return order, err
}

type orderer struct {
	*Names
	ranks []ranking // by piece
}

// A ranking orders the texts of a piece: all of them, or those that occur if it is wide.
type ranking struct {
	narrow []standing // by offset
	wide   map[uint64]standing
	width  int // of a rank, in bits
}

type standing struct{ rank, length uint32 }

func (r *ranking) at(offset uint64) standing {
	if r.wide != nil {
		return r.wide[offset]
	}
	return r.narrow[offset]
}

func (n *Names) rank(p *piece) ranking {
	spelled := map[uint64][]byte{}
	for offset, text := range p.texts {
		spelled[uint64(offset)] = []byte(text)
	}
	r := ranking{narrow: make([]standing, len(p.texts))}
	if p.texts == nil {
		r.wide = map[uint64]standing{}
		for s := range n.Len() {
			if offset := p.Offset(n.list.At(s)); spelled[offset] == nil {
				spelled[offset] = p.appendText(nil, offset)
			}
		}
	}
	byText := func(x, y uint64) int { return bytes.Compare(spelled[x], spelled[y]) }
	for rank, offset := range slices.SortedFunc(maps.Keys(spelled), byText) {
		st := standing{uint32(rank), uint32(len(spelled[offset]))}
		if r.wide != nil {
			r.wide[offset] = st
		} else {
			r.narrow[offset] = st
		}
	}
	r.width = bits.Len(uint(len(spelled) - 1))
	return r
}

func (o *orderer) length(state []uint64) (length uint64) {
	for i := range o.pieces {
		length += uint64(o.ranks[i].at(o.pieces[i].Offset(state)).length)
	}
	return length
}

// refine sorts states that agree before a piece. Each item has a state in its low half, and gets a key in its high half.
func (o *orderer) refine(ctx context.Context, items []uint64, first int) error {
	end := first
	for width := 0; end < len(o.ranks) && width+o.ranks[end].width <= 32; end++ {
		width += o.ranks[end].width
	}
	for i, item := range items {
		if i%ahead == 0 {
			o.prefetch(items[i:min(i+ahead, len(items))])
		}
		state := o.list.At(int(uint32(item)))
		var key uint64
		for c := first; c < end; c++ {
			key = key<<o.ranks[c].width | uint64(o.ranks[c].at(o.pieces[c].Offset(state)).rank)
		}
		items[i] = key<<32 | uint64(uint32(item))
	}
	slices.Sort(items)
	for run := range ties(items) {
		if err := o.refine(ctx, run, end); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// prefetch is that of a [Set], for the states of some items.
//
//go:noinline
func (o *orderer) prefetch(items []uint64) (ignored uint64) {
	for _, item := range items {
		ignored += o.list.At(int(uint32(item)))[0]
	}
	return ignored
}

// ties returns the runs of two or more items that have the same key.
func ties(items []uint64) iter.Seq[[]uint64] {
	return func(yield func([]uint64) bool) {
		for first, end := 0, 0; first < len(items); first = end {
			for end < len(items) && items[end]>>32 == items[first]>>32 {
				end++
			}
			if end-first > 1 && !yield(items[first:end]) {
				return
			}
		}
	}
}
