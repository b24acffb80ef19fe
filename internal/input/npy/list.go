package npy

import "slices"

// A List is a sequence of values, at 8 bytes each. The zero value is empty.
type List struct {
	bits    []uint64
	format  format   // of every element, unless they differ
	formats []format // by element, once they do
}

// Len returns the number of elements.
func (l *List) Len() int { return len(l.bits) }

// At returns element i.
func (l *List) At(i int) Value {
	if l.formats != nil {
		return Value{l.bits[i], l.formats[i]}
	}
	return Value{l.bits[i], l.format}
}

// Set sets element i to one that the list had before.
func (l *List) Set(i int, v Value) {
	l.bits[i] = v.bits
	if l.formats != nil {
		l.formats[i] = v.format
	}
}

// Grow makes room to append n more elements.
func (l *List) Grow(n int) { l.bits = slices.Grow(l.bits, n) }

// Append adds v at the end.
func (l *List) Append(v Value) {
	switch {
	case l.Len() == 0:
		l.format = v.format
	case l.formats != nil:
		l.formats = append(l.formats, v.format)
	case v.format != l.format:
		l.formats = append(slices.Repeat([]format{l.format}, l.Len()), v.format)
	}
	l.bits = append(l.bits, v.bits)
}

// HasZero reports whether some element is 0.
func (l *List) HasZero() bool {
	for i, bits := range l.bits {
		if bits<<1 == 0 && l.At(i).IsZero() {
			return true
		}
	}
	return false
}

// AllFinite reports whether no element is infinite or NaN.
func (l *List) AllFinite() bool {
	const exponent = 0x7ff << 52 // all ones in such a float
	for i, bits := range l.bits {
		if bits&exponent == exponent && l.At(i).floatBits != 0 {
			return false
		}
	}
	return true
}

// AppendIndices appends the elements to indices, for as long as they are whole numbers
// with least ≤ n < bound. It returns the place of the first that is not, or -1.
func AppendIndices[T int32 | int](indices []T, l *List, least, bound int) (_ []T, bad int) {
	before := len(indices)
	indices = slices.Grow(indices, l.Len())[:before+l.Len()]
	added := indices[before:]
	plain := l.formats == nil && l.format.floatBits == 0 && least >= 0
	for i, bits := range l.bits {
		if plain && uint64(least) <= bits && bits < uint64(bound) {
			added[i] = T(bits)
			continue
		}
		n, ok := l.At(i).Int()
		if !ok || n < least || n >= bound {
			return indices[:before+i], i
		}
		added[i] = T(n)
	}
	return indices, -1
}
