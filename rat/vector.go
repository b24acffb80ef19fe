package rat

import (
	"math/big"

	"dmdpcert/internal/trusted/packed"
)

// A Vector is a sequence of rationals at 16 bytes each, plus the words of those
// that are long. The zero value is empty, and a nil Vector reads as empty. As with
// a slice, an index must be below the length. Any number of goroutines may read a
// Vector while none writes it.
type Vector packed.Vector

func (v *Vector) storage() *packed.Vector { return (*packed.Vector)(v) }

// NewVector returns a vector of n zeros.
func NewVector(n int) *Vector { return (*Vector)(packed.NewVector(n)) }

// Len returns the number of elements.
func (v *Vector) Len() int { return len(v.storage().Cells()) }

// Grow makes room to append n more elements.
func (v *Vector) Grow(n int) {
	if v != nil && n > 0 {
		v.storage().Grow(n)
	}
}

// Append adds x at the end.
func (v *Vector) Append(x Num) { v.storage().Append(v.cell(x)) }

// Set sets element i to x. The words of a long element are not reclaimed.
func (v *Vector) Set(i int, x Num) { v.storage().Cells()[i] = v.cell(x) }

// At returns element i.
func (v *Vector) At(i int) Num {
	c := v.storage().Cells()[i]
	if fits(c.N) && c.D1+1 < wordLimit {
		return Num{n: c.N, d1: c.D1}
	}
	return v.longAt(c)
}

func (v *Vector) longAt(c packed.Cell) Num {
	places, isDecimal := packed.Places(c.D1 + 1)
	if isDecimal && fits(c.N) {
		x := FromDigits(magnitude(c.N), places)
		if c.N < 0 {
			return x.Neg()
		}
		return x
	}
	long := new(longNum)
	v.storage().View(&long.n, c.N)
	v.storage().View(&long.d, c.D1+1)
	return Num{long: long}
}

// SetAt sets z to element i of v.
func (z *Frac) SetAt(v *Vector, i int) *Frac {
	c := v.storage().Cells()[i]
	v.storage().Load(&z.N, c.N)
	v.storage().Load(&z.D, c.D1+1)
	return z
}

// cell stores the long integers of x, if it has any, and returns its cell.
func (v *Vector) cell(x Num) packed.Cell {
	switch {
	case x.long == nil:
		return packed.Cell{N: x.n, D1: x.d1}
	case x.isDecimal():
		n := x.n
		if uint64(n) >= wordLimit {
			n = v.storage().Store(new(big.Int).SetUint64(uint64(n)))
		}
		return packed.Cell{N: int64(x.Sign()) * n, D1: packed.StoredTen(int(x.d1)) - 1}
	}
	d := v.storage().StoreDenominator(&x.long.d)
	return packed.Cell{N: v.storage().Store(&x.long.n), D1: d - 1}
}
