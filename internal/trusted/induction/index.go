package induction

// An index numbers things from 0 as they come, and finds them again by their hashes. The zero value is empty.
type index struct {
	slots []slot // a power of 2 of them, at most half in use
	count int32
}

type slot struct {
	hash   uint32
	number int32 // from 1
}

// find returns the number of a thing with this hash that is the same. If there is none, it gives out the next.
func (x *index) find(hash uint64, same func(number int32) bool) (number int32, found bool) {
	if 2*int(x.count) >= len(x.slots) {
		x.grow()
	}
	short := uint32(scramble(hash))
	for i := int(short); ; i++ {
		s := &x.slots[i&(len(x.slots)-1)]
		switch {
		case s.number == 0:
			x.count++
			*s = slot{short, x.count}
			return x.count - 1, false
		case s.hash == short && same(s.number-1):
			return s.number - 1, true
		}
	}
}

func (x *index) grow() {
	old := x.slots
	x.slots = make([]slot, max(2*len(old), 16))
	last := len(x.slots) - 1
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		i := int(s.hash) & last
		for x.slots[i].number != 0 {
			i = (i + 1) & last
		}
		x.slots[i] = s
	}
}

// reset empties the index, and keeps its memory.
func (x *index) reset() {
	clear(x.slots)
	x.count = 0
}

// scramble is the finalizer of SplitMix64. It takes 0 to 0.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
