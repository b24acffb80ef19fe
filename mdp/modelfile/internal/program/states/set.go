package states

import "slices"

// A List is a sequence of states. It grows by pages, so a large one is never copied,
// and a copy of the List may be read while the original grows.
type List struct {
	words int
	pages [][]uint64
	len   int
}

const pageSize = 1 << 12 // states

// Len returns the number of states.
func (l *List) Len() int { return l.len }

// At returns state s, to be read only.
func (l *List) At(s int) []uint64 {
	first := int(uint(s)%pageSize) * l.words
	return l.pages[uint(s)/pageSize][first : first+l.words]
}

func (l *List) append(state []uint64) {
	if l.len%pageSize == 0 {
		l.pages = append(l.pages, make([]uint64, pageSize*l.words))
	}
	copy(l.At(l.len), state)
	l.len++
}

// A Set is a list in which no state repeats.
type Set struct {
	List
	// A slot is 0, or has the hash of a state in its high half and 1 + its number in the low half.
	// The high bits of the hash are where the probing begins, so growing reads no state.
	slots []uint64
	shift uint // from a hash to its first slot
}

// NewSet returns an empty set of states that have so many words.
func NewSet(words int) *Set {
	const slotBits = 8
	return &Set{List: List{words: words}, slots: make([]uint64, 1<<slotBits), shift: 32 - slotBits}
}

// Hash returns the hash of a state.
func Hash(state []uint64) uint32 {
	var h uint64
	for _, word := range state {
		h = (h ^ word) * 0x9e3779b97f4a7c15
		h = (h ^ h>>32) * 0xd6e8feb86659fd93
		h ^= h >> 32
	}
	return uint32(h >> 32)
}

// Bytes returns the memory that the set takes.
func (t *Set) Bytes() int { return 8 * (len(t.slots) + t.len*t.words) }

// Add returns the number of a state, which is the next one if the state is new.
func (t *Set) Add(state []uint64, hash uint32) int32 {
	slot := t.probe(state, hash)
	if *slot != 0 {
		return int32(*slot) - 1
	}
	t.append(state)
	*slot = uint64(hash)<<32 | uint64(t.len)
	if 4*t.len > 3*len(t.slots) {
		t.grow()
	}
	return int32(t.len - 1)
}

// AddAll adds states that lie one after another, and appends their numbers.
func (t *Set) AddAll(numbers []int32, states []uint64, hashes []uint32) []int32 {
	for group := range slices.Chunk(hashes, ahead) {
		t.prefetch(group)
		for _, hash := range group {
			numbers = append(numbers, t.Add(states[:t.words], hash))
			states = states[t.words:]
		}
	}
	return numbers
}

// ahead is how many reads are begun at once.
const ahead = 64

// prefetch reads slots in a tight loop, where the processor waits for many cache misses at once.
//
//go:noinline
func (t *Set) prefetch(hashes []uint32) (ignored uint64) {
	for _, hash := range hashes {
		ignored += t.slots[hash>>(t.shift&31)]
	}
	return ignored
}

// probe returns the slot that has a state, or the empty one where it belongs.
func (t *Set) probe(state []uint64, hash uint32) *uint64 {
	for i := int(hash >> (t.shift & 31)); ; i = (i + 1) & (len(t.slots) - 1) {
		slot := t.slots[i]
		if slot == 0 || uint32(slot>>32) == hash && slices.Equal(t.At(int(uint32(slot))-1), state) {
			return &t.slots[i]
		}
	}
}

func (t *Set) grow() {
	wider := make([]uint64, 2*len(t.slots))
	t.shift--
	for _, slot := range t.slots {
		if slot == 0 {
			continue
		}
		i := int(slot >> 32 >> t.shift)
		for wider[i] != 0 {
			i = (i + 1) & (len(wider) - 1)
		}
		wider[i] = slot
	}
	t.slots = wider
}
