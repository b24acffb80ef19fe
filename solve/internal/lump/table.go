package lump

import "math/bits"

// A numbering gives each distinct hash a number, from 0 in order of first use.
// It is a map that is cheap to empty, and that spends no time hashing again.
type numbering struct {
	cells  []int32 // open addressing: 1 + a number, or 0
	hashes []uint64
}

// reset empties it, and makes room for about so many hashes.
func (n *numbering) reset(expected int) {
	n.hashes = n.hashes[:0]
	n.resize(4 << bits.Len(uint(expected)))
}

func (n *numbering) resize(size int) {
	if size > cap(n.cells) {
		n.cells = make([]int32, size)
	}
	n.cells = n.cells[:size]
	clear(n.cells)
	for i, hash := range n.hashes {
		*n.cell(hash) = int32(i + 1)
	}
}

// cell returns where the hash is, or where it belongs.
func (n *numbering) cell(hash uint64) *int32 {
	mask := uint64(len(n.cells) - 1)
	at := hash & mask
	for n.cells[at] != 0 && n.hashes[n.cells[at]-1] != hash {
		at = (at + 1) & mask
	}
	return &n.cells[at]
}

// number returns the number of a hash, and whether it is new.
func (n *numbering) number(hash uint64) (number int32, isNew bool) {
	cell := n.cell(hash)
	if *cell != 0 {
		return *cell - 1, false
	}
	n.hashes = append(n.hashes, hash)
	*cell = int32(len(n.hashes))
	if 2*len(n.hashes) > len(n.cells) {
		n.resize(4 * len(n.cells))
	}
	return int32(len(n.hashes) - 1), true
}
