package npy

import (
	"encoding/binary"
	"math"
	"slices"
)

func (a *Array) format() format {
	if a.kind == 'f' {
		return format{floatBits: uint8(8 * a.size)}
	}
	return format{signed: a.kind == 'i'}
}

// decode appends the bits of the Value of each element in data.
func (a *Array) decode(list []uint64, data []byte) []uint64 {
	before, n := len(list), len(data)/a.size
	list = slices.Grow(list, n)[:before+n]
	a.readWords(list[before:], data)
	a.widen(list[before:])
	return list
}

// readWords sets each word to the bytes of one element. The usual cases have loops of their own.
func (a *Array) readWords(words []uint64, data []byte) {
	little := a.order == binary.LittleEndian
	switch {
	case little && a.size == 8:
		for i := range words {
			words[i] = binary.LittleEndian.Uint64(data[8*i : 8*i+8])
		}
	case little && a.size == 4:
		for i := range words {
			words[i] = uint64(binary.LittleEndian.Uint32(data[4*i : 4*i+4]))
		}
	default:
		for i := range words {
			words[i] = a.readWord(data[a.size*i:])
		}
	}
}

func (a *Array) readWord(data []byte) uint64 {
	switch a.size {
	case 8:
		return a.order.Uint64(data)
	case 4:
		return uint64(a.order.Uint32(data))
	case 2:
		return uint64(a.order.Uint16(data))
	}
	return uint64(data[0])
}

// widen turns the words of elements into those of 64-bit integers or floats.
func (a *Array) widen(words []uint64) {
	switch {
	case a.kind == 'b':
		for i, w := range words {
			words[i] = min(w, 1)
		}
	case a.size == 8:
	case a.kind == 'i':
		spare := uint(64-8*a.size) & 63 // bits that the sign must fill
		for i, w := range words {
			words[i] = uint64(int64(w) << spare >> spare)
		}
	case a.kind == 'f' && a.size == 4:
		for i, w := range words {
			words[i] = math.Float64bits(float64(math.Float32frombits(uint32(w))))
		}
	case a.kind == 'f':
		for i, w := range words {
			words[i] = math.Float64bits(fromHalf(uint16(w)))
		}
	}
}
