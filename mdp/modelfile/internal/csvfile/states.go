package csvfile

import (
	"hash/maphash"
	"slices"

	"dmdpcert/mdp"
)

// A directory remembers the builder's number for each state. Looking states up is
// mostly waiting for memory, so it reads the places of a whole block in one tight
// loop, where the processor waits for many at once.
type directory struct {
	byNumber []int32 // the builder's number + 1, or 0
	slots    []slot  // short names, by open addressing; the length is a power of 2
	used     int
	mentions int     // of states, so far
	found    []int32 // scratch
	alike    lookalikes
}

// A slot holds its name itself, so one fetch from memory decides a match.
type slot struct {
	state int32 // the builder's number + 1, or 0
	size  uint8
	name  [27]byte
}

var seed = maphash.MakeSeed()

func hash(name []byte) uint32 { return uint32(maphash.Bytes(seed, name)) }

// resolve replaces the states of a block by the builder's numbers for them.
func (d *directory) resolve(b *mdp.Builder, k *block, names string) {
	d.reserve(len(k.named))
	d.mentions += len(k.states)
	found := slices.Grow(d.found[:0], len(k.states))[:len(k.states)]
	mask := uint32(len(d.slots) - 1)
	for i, s := range k.states {
		found[i] = 0
		if uint(s) < uint(len(d.byNumber)) {
			found[i] = d.byNumber[s]
		} else if s < 0 {
			found[i] = d.slots[k.named[^s].hash&mask].state // only to fetch it
		}
	}
	for i, s := range k.states {
		switch {
		case s < 0:
			n := k.named[^s]
			k.states[i] = d.byName(b, names[n.start:n.end], n.hash)
		case found[i] != 0:
			k.states[i] = found[i] - 1
		default:
			k.states[i] = d.byValue(b, int(s))
		}
	}
	d.found = found
}

// byValue looks up a state whose name is the number n. It is remembered only if n is
// in proportion to the table so far, which a date such as 20240101 is not.
func (d *directory) byValue(b *mdp.Builder, n int) int32 {
	s := int32(b.Numbered(n))
	if n >= min(1<<16+32*d.mentions, 1<<25) {
		return s
	}
	if n >= len(d.byNumber) {
		wider := make([]int32, max(2*len(d.byNumber), n+1))
		copy(wider, d.byNumber)
		d.byNumber = wider
	}
	d.byNumber[n] = s + 1
	return s
}

func (d *directory) byName(b *mdp.Builder, name string, hash uint32) int32 {
	if len(name) > len(slot{}.name) {
		d.alike.add(name)
		return int32(b.Successor(name))
	}
	place := d.find(name, hash)
	if place.state == 0 {
		d.alike.add(name)
		place.state = int32(b.Successor(name)) + 1
		place.size = uint8(copy(place.name[:], name))
		d.used++
	}
	return place.state - 1
}

// find returns the slot of a name, or the empty one where it belongs.
func (d *directory) find(name string, hash uint32) *slot {
	for ; ; hash++ {
		place := &d.slots[hash&uint32(len(d.slots)-1)]
		if place.state == 0 || string(place.name[:place.size]) == name {
			return place
		}
	}
}

// reserve makes room for n more names, with a third of the slots left empty.
func (d *directory) reserve(n int) {
	size := max(len(d.slots), 1)
	for 2*size < 3*(d.used+n) {
		size *= 2
	}
	if size == len(d.slots) {
		return
	}
	old := d.slots
	d.slots = make([]slot, size)
	for i := range old {
		if name := old[i].name[:old[i].size]; old[i].state != 0 {
			*d.find(string(name), hash(name)) = old[i]
		}
	}
}
