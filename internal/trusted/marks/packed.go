package marks

import "math/bits"

// A packed is an endless list of numbers, all 0 at first. Each takes as many bits as the
// greatest needs, rounded up to a power of two, so a list of zeros and ones is a bit set.
type packed struct {
	width int // in bits
	words []uint64
}

func (p *packed) at(i int) uint64 {
	bit := uint(i * p.width)
	if bit/64 >= uint(len(p.words)) {
		return 0
	}
	return p.words[bit/64] >> (bit % 64) & p.mask()
}

func (p *packed) mask() uint64 { return 1<<p.width - 1 }

func (p *packed) set(i int, x uint64) {
	old := p.at(i)
	if x == old {
		return
	}
	if x > p.mask() {
		p.widen(1 << bits.Len(uint(bits.Len64(x)-1)))
	}
	bit := i * p.width
	for len(p.words) <= bit/64 {
		p.words = append(p.words, 0)
	}
	p.words[bit/64] ^= (old ^ x) << (bit % 64)
}

func (p *packed) widen(width int) {
	wider := packed{width: width}
	for i := range 64 * len(p.words) / max(p.width, 1) {
		wider.set(i, p.at(i))
	}
	*p = wider
}

func (p *packed) pick(places []int32) packed {
	picked := packed{width: p.width}
	for i, place := range places {
		picked.set(i, p.at(int(place)))
	}
	return picked
}
