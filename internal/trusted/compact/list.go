package compact

import (
	"slices"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// A Cell is a sign, 64 bits of digits and a tag, which says what the digits are:
//
//	tag < longTag   the number is digits / 10^tag
//	tag = longTag   the number fits no cell, and digits is its place in the list
//	tag > longTag   the number is digits / (tag - longTag)
//
// The zero value is 0.
type Cell struct{ low, high, signAndTag uint32 }

const (
	longTag = packed.MostPlaces + 1
	signBit = 1 << 31
)

func newCell(digits uint64, tag uint32, negative bool) Cell {
	if negative {
		tag |= signBit
	}
	return Cell{uint32(digits), uint32(digits >> 32), tag}
}

// Decimal returns the cell of ± digits / 10^places, for digits > 0, if there is one.
func Decimal(digits uint64, places int, negative bool) (c Cell, ok bool) {
	return newCell(digits, uint32(places), negative), uint(places) <= packed.MostPlaces
}

// Pack returns the cell that holds x as it is written, if there is one.
func Pack(x rat.Num) (c Cell, ok bool) {
	if digits, places, ok := x.Digits(); ok {
		return newCell(digits, uint32(places), x.Sign() < 0), true
	}
	if n, d, ok := x.Words(); ok && d < signBit-longTag {
		return newCell(uint64(max(n, -n)), uint32(longTag+d), n < 0), true
	}
	return Cell{}, false
}

func (c Cell) tag() uint32 { return c.signAndTag &^ signBit }

// Digits returns the size of the numerator, unless the cell is long.
func (c Cell) Digits() uint64 { return uint64(c.low) | uint64(c.high)<<32 }

// Negative reports whether the number is below 0.
func (c Cell) Negative() bool { return c.signAndTag&signBit != 0 }

// Places returns the decimal places, if the cell is a decimal.
func (c Cell) Places() (places int, ok bool) { return int(c.tag()), c.tag() < longTag }

// Denominator returns the denominator, if the cell is a fraction other than a decimal.
func (c Cell) Denominator() (d uint64, ok bool) { return uint64(c.tag() - longTag), c.tag() > longTag }

// Long reports whether only [List.Num] can tell the number.
func (c Cell) Long() bool { return c.tag() == longTag }

// Zero reports whether the number is 0.
func (c Cell) Zero() bool { return c.Digits() == 0 && !c.Long() }

// mix returns a hash of h and the cell. Its high bits are the good ones.
func (c Cell) mix(h uint64) uint64 {
	return (h>>32 ^ h ^ c.Digits() ^ uint64(c.signAndTag)<<40) * 0x9e3779b97f4a7c15
}

// A List is a sequence of numbers. The zero value is empty.
type List struct {
	Cells []Cell    // may be reordered; any result of Pack may be appended
	long  []rat.Num // those that fit no cell, none of them 0
}

// Len returns the number of elements.
func (l *List) Len() int { return len(l.Cells) }

// At returns element i.
func (l *List) At(i int) rat.Num { return l.Num(l.Cells[i]) }

// Num returns the number that one of the list's cells stands for.
func (l *List) Num(c Cell) rat.Num {
	if c.Long() {
		return l.long[c.Digits()]
	}
	return c.Num()
}

// Num returns the number of a cell that is not long.
func (c Cell) Num() rat.Num {
	var x rat.Num
	if d, ok := c.Denominator(); ok {
		x = rat.New(int64(c.Digits()), int64(d))
	} else {
		x = rat.FromDigits(c.Digits(), int(c.tag()))
	}
	if c.Negative() {
		return x.Neg()
	}
	return x
}

// Nums appends the elements to xs.
func (l *List) Nums(xs []rat.Num) []rat.Num {
	for _, c := range l.Cells {
		xs = append(xs, l.Num(c))
	}
	return xs
}

// Slice returns a view of the elements from first up to end, to be read only.
func (l *List) Slice(first, end int) List { return List{l.Cells[first:end:end], l.long} }

// Reset empties the list, and keeps its memory.
func (l *List) Reset() {
	l.Cells = l.Cells[:0]
	l.long = l.long[:0]
}

// Append adds x at the end.
func (l *List) Append(x rat.Num) {
	c, ok := Pack(x)
	if !ok && x.Sign() != 0 {
		c = newCell(uint64(len(l.long)), longTag, x.Sign() < 0)
		l.long = append(l.long, x)
	}
	l.Cells = append(l.Cells, c)
}

// AppendFrom adds the number that c stands for in another list.
func (l *List) AppendFrom(from *List, c Cell) {
	if c.Long() {
		l.Append(from.Num(c))
	} else {
		l.Cells = append(l.Cells, c)
	}
}

// AppendList adds all elements of another list.
func (l *List) AppendList(from *List) {
	if len(from.long) == 0 {
		l.Cells = append(l.Cells, from.Cells...)
		return
	}
	for _, c := range from.Cells {
		l.AppendFrom(from, c)
	}
}

// clone returns a copy that has no spare room.
func (l *List) clone() List { return List{slices.Clone(l.Cells), slices.Clone(l.long)} }

// Alike reports whether the lists hold the same numbers, written the same way.
// For long numbers it may say no where the answer is yes, but never the reverse.
func (l *List) Alike(other *List) bool {
	if len(l.long) == 0 {
		return slices.Equal(l.Cells, other.Cells)
	}
	return slices.EqualFunc(l.Cells, other.Cells, func(c, d Cell) bool {
		if c.Long() && d.Long() {
			return l.Num(c) == other.Num(d)
		}
		return c == d
	})
}

// Hash returns a number whose high bits tend to differ for lists that are not alike.
func (l *List) Hash() uint64 {
	var h uint64
	for _, c := range l.Cells {
		if c.Long() {
			x := l.Num(c)
			n, _, _ := x.Words()
			c = newCell(uint64(n), uint32(x.BitLen()), false)
		}
		h = c.mix(h)
	}
	return h
}

// Uniform reports whether the list has elements, and all are alike.
func (l *List) Uniform() bool {
	for _, c := range l.Cells {
		if c != l.Cells[0] && l.Num(c) != l.At(0) {
			return false
		}
	}
	return l.Len() > 0
}
