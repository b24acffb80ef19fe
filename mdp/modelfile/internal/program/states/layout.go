// Package states holds the states of a source model, each packed into a few words.
//
// A [Layout] says where the variables are, a [Set] numbers the states as they are found,
// and [Names] spells them on demand.
package states

import (
	"math/bits"

	"dmdpcert/mdp/modelfile/internal/program/network"
)

// A Layout places the stored variables in the words of a state.
type Layout struct {
	Variables []network.Variable // by slot
	Fields    []Field            // by slot; zero unless the variable is stored
	Stored    []int              // the slots that have a field, in order
	Words     int                // at least 1
}

// A Field is the bits of one variable, which hold its distance from Low. It has at least one bit, and lies in one word.
type Field struct {
	Word         int
	Shift, Width uint
	Mask         uint64 // in the word
	Low          int64
	Span         uint64 // the greatest distance
}

// NewLayout packs the variables in the order of their slots.
func NewLayout(variables []network.Variable) *Layout {
	l := &Layout{Variables: variables, Fields: make([]Field, len(variables)), Words: 1}
	var used uint // of the last word
	for slot, v := range variables {
		if v.Role != network.Stored {
			continue
		}
		span := uint64(v.High - v.Low)
		width := uint(bits.Len64(span | 1))
		if used+width > 64 {
			l.Words++
			used = 0
		}
		mask := (uint64(1)<<width - 1) << used
		l.Fields[slot] = Field{Word: l.Words - 1, Shift: used, Width: width, Mask: mask, Low: v.Low, Span: span}
		l.Stored = append(l.Stored, slot)
		used += width
	}
	return l
}

// A Window is adjacent variables, seen as one field.
type Window struct {
	Field
	Slots []int
}

// Windows divides the stored variables, in order. A window has at most so many bits, or else one variable.
func (l *Layout) Windows(widest uint) (windows []Window) {
	for _, slot := range l.Stored {
		f := l.Fields[slot]
		last := len(windows) - 1
		if last < 0 || windows[last].Word != f.Word || windows[last].Width+f.Width > widest {
			windows = append(windows, Window{Field: Field{Word: f.Word, Shift: f.Shift}})
		}
		w := &windows[len(windows)-1]
		w.Width += f.Width
		w.Mask |= f.Mask
		w.Slots = append(w.Slots, slot)
	}
	return windows
}

// Offset returns the distance of the variable from Low in a state.
func (f *Field) Offset(state []uint64) uint64 { return state[f.Word] & f.Mask >> (f.Shift & 63) }

// Get returns the value of the variable in a state.
func (f *Field) Get(state []uint64) int64 { return f.Low + int64(f.Offset(state)) }

// Holds reports whether x is in the range of the variable.
func (f *Field) Holds(x int64) bool { return uint64(x-f.Low) <= f.Span }

// Bits returns the word that has only x, which the field must hold.
func (f *Field) Bits(x int64) uint64 { return uint64(x-f.Low) << (f.Shift & 63) }

// Set gives the variable a value that the field holds.
func (f *Field) Set(state []uint64, x int64) { state[f.Word] = state[f.Word]&^f.Mask | f.Bits(x) }
