package lump

import "math/bits"

// A numbering gives each distinct hash a number, from 0 in order of first use.
// It is a map that is cheap to empty, and that spends no time hashing again.
type numbering struct {
	cells []cell // open addressing, at most half full
	count int32
}

type cell struct {
	hash  uint64
	place int32 // 1 + the number, or 0 if the cell is free
}

// reset empties it, and makes room for so many hashes.
func (n *numbering) reset(expected int) {
	size := 2 << bits.Len(uint(expected))
	if size > cap(n.cells) {
		n.cells = make([]cell, size)
	} else {
		n.cells = n.cells[:size]
		clear(n.cells)
	}
	n.count = 0
}

// find returns where the hash is, or where it belongs.
func (n *numbering) find(hash uint64) *cell {
	mask := uint64(len(n.cells) - 1)
	at := hash & mask
	for n.cells[at].place != 0 && n.cells[at].hash != hash {
		at = (at + 1) & mask
	}
	return &n.cells[at]
}

// number returns the number of a hash, and whether it is new.
func (n *numbering) number(hash uint64) (number int32, isNew bool) {
	found := n.find(hash)
	if found.place != 0 {
		return found.place - 1, false
	}
	n.count++
	*found = cell{hash, n.count}
	if 2*int(n.count) > len(n.cells) {
		n.grow()
	}
	return n.count - 1, true
}

func (n *numbering) grow() {
	old := n.cells
	n.cells = make([]cell, 4*len(old))
	for _, c := range old {
		if c.place != 0 {
			*n.find(c.hash) = c
		}
	}
}
