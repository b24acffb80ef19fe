package cassandra

import (
	"cmp"
	"slices"

	"dmdpcert/rat"
)

// A later statement replaces the cells it covers, and a wildcard may cover
// millions. So statements are kept as they are written, under their key, and a row
// is put together from the few keys that match it.

// all is the wildcard *.
const all = -1

// A key holds the fields of a statement before its last: for T the action and the
// state, for O the action and the successor, for R all three.
type key [3]int32

// A cell is one number of a row. order tells which of two statements is later.
type cell struct {
	index int32
	order int
	value rat.Num
}

// A base is a statement that covers a whole row.
type base struct {
	order, line int
	fill        rat.Num // wherever cells has nothing
	cells       []cell  // by index
	identity    bool    // 1 at the row's own state
	bySuccessor bool    // in an MDP's R: cells go by successor
}

// A layer is what was said under one key: a base, and then single cells.
type layer struct {
	base
	later []cell // by order
}

type layers struct {
	byKey map[key]*layer
	masks []uint8 // the patterns of wildcards in use
	order int     // of the latest statement
	last  *layer  // of the latest statement, whose key the next often has
	key   key
}

func (ls *layers) layer(k key) *layer {
	ls.order++
	if ls.last != nil && ls.key == k {
		return ls.last
	}
	l := ls.byKey[k]
	if l == nil {
		l = new(layer)
		if ls.byKey == nil {
			ls.byKey = map[key]*layer{}
		}
		ls.byKey[k] = l
		var mask uint8
		for i, field := range k {
			if field == all {
				mask |= 1 << i
			}
		}
		if !slices.Contains(ls.masks, mask) {
			ls.masks = append(ls.masks, mask)
		}
	}
	ls.last = l
	ls.key = k
	return l
}

func (ls *layers) setRow(k key, row base) {
	l := ls.layer(k)
	row.order = ls.order
	*l = layer{base: row}
}

func (ls *layers) setCell(k key, index int32, value rat.Num, line int) {
	if index == all {
		ls.setRow(k, base{line: line, fill: value})
		return
	}
	l := ls.layer(k)
	l.later = append(l.later, cell{index, ls.order, value})
	if l.line == 0 {
		l.line = line
	}
}

// A row is a base with the cells that were given after it.
type row struct {
	base
	later []cell // by index, one for each
}

// find fills in the row at a key that has no wildcards.
func (ls *layers) find(k key, r *row) {
	var matching [8]*layer
	found := matching[:0]
	*r = row{later: r.later[:0]}
	for _, mask := range ls.masks {
		pattern := k
		for i := range pattern {
			if mask&(1<<i) != 0 {
				pattern[i] = all
			}
		}
		if l := ls.byKey[pattern]; l != nil {
			found = append(found, l)
			if l.order > r.order {
				r.base = l.base
			}
		}
	}
	for _, l := range found {
		first, _ := slices.BinarySearchFunc(l.later, r.order, func(c cell, order int) int {
			return cmp.Compare(c.order, order)
		})
		if first < len(l.later) {
			r.later = append(r.later, l.later[first:]...)
			r.line = max(r.line, l.line)
		}
	}
	r.later = latest(r.later)
}

// latest sorts cells by index, and keeps the last that was given for each.
func latest(cells []cell) []cell {
	slices.SortFunc(cells, func(c, d cell) int {
		return cmp.Or(cmp.Compare(c.index, d.index), cmp.Compare(d.order, c.order))
	})
	return slices.CompactFunc(cells, func(c, d cell) bool { return c.index == d.index })
}

// prune drops the cells that their own layer replaces, which find would
// otherwise sort again for each row.
func (ls *layers) prune() {
	for k, l := range ls.byKey {
		if slices.Contains(k[:], all) {
			l.later = latest(l.later)
			slices.SortFunc(l.later, func(c, d cell) int { return cmp.Compare(c.order, d.order) })
		}
	}
}

func lookUp(cells []cell, index int32, otherwise rat.Num) rat.Num {
	byIndex := func(c cell, index int32) int { return cmp.Compare(c.index, index) }
	if i, ok := slices.BinarySearchFunc(cells, index, byIndex); ok {
		return cells[i].value
	}
	return otherwise
}

func (r *row) at(index int32) rat.Num { return lookUp(r.later, index, lookUp(r.cells, index, r.fill)) }

// size bounds the cells that appendNonzero looks at, in a row of this length.
func (r *row) size(length int) int {
	switch {
	case r.fill.Sign() != 0:
		return length
	case r.identity:
		return 1 + len(r.later)
	}
	return min(length, len(r.cells)+len(r.later))
}

// appendNonzero appends the cells of the row of a state that are not 0.
func (r *row) appendNonzero(out []cell, state int32, length int) []cell {
	keep := func(index int32, value rat.Num) {
		if value.Sign() != 0 {
			out = append(out, cell{index: index, value: value})
		}
	}
	if r.fill.Sign() != 0 {
		for index := range int32(length) {
			keep(index, r.at(index))
		}
		return out
	}
	under := r.cells
	if r.identity {
		under = []cell{{index: state, value: rat.Int(1)}}
	}
	for _, c := range r.later {
		for ; len(under) > 0 && under[0].index <= c.index; under = under[1:] {
			if under[0].index < c.index {
				keep(under[0].index, under[0].value)
			}
		}
		keep(c.index, c.value)
	}
	return append(out, under...)
}
