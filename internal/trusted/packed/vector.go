// Package packed holds the machine words under package rat: a vector of fractions at
// 16 bytes each, the powers of ten, and a sum of products of words. Through it,
// the checker and the solver reach what the public package does not offer.
package packed

import (
	"math/big"
	"slices"
)

// WordLimit bounds the integers that are kept in a word. Below 2^62 a sum of two
// cannot overflow, and the values above it are free to stand for long integers.
const WordLimit = 1 << 62

// SlabWords is the longest integer that is copied into a slab with others. A
// longer one is worth a heap object, and keeps the one it has as its slab.
const SlabWords = 64

// An integer in a Vector is an int64. Below WordLimit in size it is itself. Otherwise
// its size is WordLimit + slab<<24 + offset<<8 + length, and it stands for those
// words of that slab, with its own sign. Two lengths are special.
const (
	wholeSlab  = 0    // all words of the slab
	powerOfTen = 0xff // no words, but 10^offset
)

// A Cell is the fraction N / (D1+1), so that the zero value is 0.
type Cell struct{ N, D1 int64 }

// A Vector is a sequence of fractions. The zero value is empty.
type Vector struct {
	cells           []Cell
	slabs           [][]big.Word // the magnitudes of long integers, never rewritten
	open            int          // 1 + the slab that is being filled, or 0
	lastDenominator int64        // the long denominator stored last, to be shared
}

// NewVector returns a vector of n zeros.
func NewVector(n int) *Vector { return &Vector{cells: make([]Cell, n)} }

// Fits reports whether n stands for itself.
func Fits(n int64) bool { return -WordLimit < n && n < WordLimit }

// Cells returns the elements, to be read or set. A nil Vector has none.
func (v *Vector) Cells() []Cell {
	if v == nil {
		return nil
	}
	return v.cells
}

// Grow makes room to append n more elements.
func (v *Vector) Grow(n int) { v.cells = slices.Grow(v.cells, n) }

// Append adds an element, whose long integers must be this vector's.
func (v *Vector) Append(c Cell) { v.cells = append(v.cells, c) }

// Share sets element i to element j. A long number is not copied, so any number
// of elements may hold it at 16 bytes each.
func (v *Vector) Share(i, j int) { v.cells[i] = v.cells[j] }

// ShareLong makes the long integers of from those of v, which must have none, so that its cells may be copied.
func (v *Vector) ShareLong(from *Vector) {
	if from != nil {
		v.slabs = slices.Clone(from.slabs) // none of them is open in v
	}
}

// SetInteger sets element i to a copy of x.
func (v *Vector) SetInteger(i int, x *big.Int) {
	if len(x.Bits()) > SlabWords { // which Store would keep
		x = new(big.Int).Set(x)
	}
	v.cells[i] = Cell{N: v.Store(x)}
}

// Reset empties the vector, and keeps its room for elements.
func (v *Vector) Reset() { *v = Vector{cells: v.cells[:0]} }

// LongWords returns the number of words that the long integers take.
func (v *Vector) LongWords() int {
	if v == nil {
		return 0
	}
	total := 0
	for _, words := range v.slabs {
		total += len(words)
	}
	return total
}

// Store returns the integer that stands for x. If x has more than SlabWords
// words the vector keeps them, and x must never be written again.
func (v *Vector) Store(x *big.Int) int64 {
	if x.BitLen() <= 62 {
		return x.Int64()
	}
	sign := int64(x.Sign())
	words := x.Bits()
	if len(words) > SlabWords {
		v.slabs = append(v.slabs, words)
		return sign * place(len(v.slabs)-1, 0, wholeSlab)
	}
	slab := v.slabWithRoom(len(words))
	offset := len(v.slabs[slab])
	v.slabs[slab] = append(v.slabs[slab], words...)
	return sign * place(slab, offset, len(words))
}

// StoreDenominator is Store for a positive integer, which takes no words if it is a
// power of ten or repeats the last.
func (v *Vector) StoreDenominator(d *big.Int) int64 {
	if k, ok := LongPlaces(d); ok {
		return StoredTen(k)
	}
	if v.lastDenominator != 0 && slices.Equal(v.Words(v.lastDenominator), d.Bits()) {
		return v.lastDenominator
	}
	stored := v.Store(d)
	if !Fits(stored) {
		v.lastDenominator = stored
	}
	return stored
}

// slabWithRoom returns a slab that can take so many words without moving.
func (v *Vector) slabWithRoom(words int) int {
	if v.open > 0 {
		slab := v.slabs[v.open-1]
		if len(slab)+words <= cap(slab) {
			return v.open - 1
		}
	}
	// Slabs double in size up to 2^14 words, which an offset's 16 bits can reach.
	size := SlabWords << min(len(v.slabs), 8)
	v.slabs = append(v.slabs, make([]big.Word, 0, size))
	v.open = len(v.slabs)
	return v.open - 1
}

func place(slab, offset, length int) int64 {
	return int64(WordLimit + slab<<24 + offset<<8 + length)
}

// locate undoes place, and ignores the sign.
func locate(n int64) (slab, offset, length int) {
	at := int(max(n, -n) - WordLimit)
	return at >> 24, at >> 8 & 0xffff, at & 0xff
}

// Words returns the magnitude of a long integer. The caller must not write it.
func (v *Vector) Words(n int64) []big.Word {
	slab, offset, length := locate(n)
	switch length {
	case wholeSlab:
		return slices.Clip(v.slabs[slab])
	case powerOfTen:
		return slices.Clip(Ten(offset).Bits())
	}
	return v.slabs[slab][offset : offset+length : offset+length]
}

// View makes z the integer n. z may then share words with v: never write it.
func (v *Vector) View(z *big.Int, n int64) *big.Int {
	if Fits(n) {
		return z.SetInt64(n)
	}
	z.SetBits(v.Words(n))
	if n < 0 {
		z.Neg(z)
	}
	return z
}

// Load sets z to a copy of the integer n.
func (v *Vector) Load(z *big.Int, n int64) *big.Int {
	if Fits(n) {
		return z.SetInt64(n)
	}
	var shared big.Int
	return z.Set(v.View(&shared, n))
}
