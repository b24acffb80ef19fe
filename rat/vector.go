package rat

import (
	"math/big"
	"slices"
)

// A Vector is a sequence of rationals at 16 bytes each, plus the words of those
// that are long. The zero value is empty. Any number of goroutines may read a
// Vector while none writes it.
type Vector struct {
	cells   []cell
	slabs   [][]big.Word // the magnitudes of long integers, never rewritten
	open    int          // 1 + the slab that is being filled, or 0
	lastDen int64        // the long denominator stored last, to be shared
}

// slabWords is the longest integer that is copied into a slab with others. A
// longer one is worth a heap object, and keeps the one it has as its slab.
const slabWords = 64

// A cell is n/(d1+1). An integer of size wordLimit + slab<<24 + offset<<8 + length
// stands for those words, with its sign. The length 0 is the whole slab.
type cell struct{ n, d1 int64 }

// NewVector returns a vector of n zeros.
func NewVector(n int) *Vector { return &Vector{cells: make([]cell, n)} }

// Len returns the number of elements.
func (v *Vector) Len() int { return len(v.cells) }

// LongWords returns the number of words that the long elements take.
func (v *Vector) LongWords() int {
	total := 0
	for _, words := range v.slabs {
		total += len(words)
	}
	return total
}

// Grow makes room to append n more elements.
func (v *Vector) Grow(n int) { v.cells = slices.Grow(v.cells, n) }

// Append adds x at the end.
func (v *Vector) Append(x Num) { v.cells = append(v.cells, v.cell(x)) }

// Set sets element i to x. The words of a long element are not reclaimed.
func (v *Vector) Set(i int, x Num) { v.cells[i] = v.cell(x) }

// At returns element i.
func (v *Vector) At(i int) Num {
	c := v.cells[i]
	if fits(c.n) && c.d1+1 < wordLimit {
		return Num{n: c.n, d1: c.d1}
	}
	return v.longAt(c)
}

func (v *Vector) longAt(c cell) Num {
	x := new(longNum)
	v.view(&x.n, c.n)
	v.view(&x.d, c.d1+1)
	return Num{long: x}
}

// Prefetch reads the elements at index in a tight loop, where the processor waits for
// many cache misses at once. The result only keeps the compiler from dropping the reads.
//
//go:noinline
func (v *Vector) Prefetch(index []int32) (ignored int64) {
	for _, i := range index {
		ignored += v.cells[i].n
	}
	return ignored
}

// SetAt sets z to element i of v.
func (z *Frac) SetAt(v *Vector, i int) *Frac {
	c := v.cells[i]
	v.load(&z.N, c.n)
	v.load(&z.D, c.d1+1)
	return z
}

func (v *Vector) cell(x Num) cell {
	if x.long == nil {
		return cell{x.n, x.d1}
	}
	d := v.lastDen
	if d == 0 || !slices.Equal(v.words(d), x.long.d.Bits()) {
		if d = v.store(&x.long.d); !fits(d) {
			v.lastDen = d
		}
	}
	return cell{v.store(&x.long.n), d - 1}
}

func (v *Vector) store(x *big.Int) int64 {
	if x.BitLen() <= 62 {
		return x.Int64()
	}
	words := x.Bits()
	if len(words) > slabWords {
		v.slabs = append(v.slabs, words)
		return int64(x.Sign() * (wordLimit + (len(v.slabs)-1)<<24))
	}
	if v.open == 0 || len(v.slabs[v.open-1])+len(words) > cap(v.slabs[v.open-1]) {
		v.slabs = append(v.slabs, make([]big.Word, 0, slabWords<<min(len(v.slabs), 8)))
		v.open = len(v.slabs)
	}
	slab := &v.slabs[v.open-1]
	place := wordLimit + (v.open-1)<<24 + len(*slab)<<8 + len(words)
	*slab = append(*slab, words...)
	return int64(x.Sign() * place)
}

// words returns the magnitude of a long integer.
func (v *Vector) words(n int64) []big.Word {
	place := magnitude(n) - wordLimit
	slab, offset, length := v.slabs[place>>24], place>>8&0xffff, place&0xff
	if length == 0 {
		return slices.Clip(slab)
	}
	return slab[offset : offset+length : offset+length]
}

// view makes z the integer n. z may then share words with v: never write it.
func (v *Vector) view(z *big.Int, n int64) *big.Int {
	if fits(n) {
		return z.SetInt64(n)
	}
	if z.SetBits(v.words(n)); n < 0 {
		z.Neg(z)
	}
	return z
}

// load sets z to a copy of the integer n.
func (v *Vector) load(z *big.Int, n int64) *big.Int {
	if fits(n) {
		return z.SetInt64(n)
	}
	var shared big.Int
	return z.Set(v.view(&shared, n))
}
