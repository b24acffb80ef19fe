package choices

import (
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A Ref stands for a number in a table of [Numbers]. The zero Ref, and no other, stands for 0.
type Ref uint32

// Numbers is a table in which a number that comes again and again is kept once.
// Equal Refs mean equal numbers, but equal numbers may have different Refs.
type Numbers struct {
	values compact.List // of Ref i+1

	// Recent numbers, each in the slot that its hash picks.
	recent [1 << recentBits]struct {
		value rat.Num
		ref   Ref
	}
}

const recentBits = 10

// Add returns a Ref for x, as it is written: 0.50 stays 50/100.
func (t *Numbers) Add(x rat.Num) Ref {
	if x.Sign() == 0 {
		return 0
	}
	n, d, fits := x.Words()
	if !fits {
		digits, places, _ := x.Digits()
		n, d = int64(digits), int64(places)
	}
	hash := uint64(n*31+d) * 0x9e3779b97f4a7c15 // mixes all bits into the highest
	slot := &t.recent[hash>>(64-recentBits)]
	if slot.value != x {
		t.values.Append(x)
		slot.value = x
		slot.ref = Ref(t.values.Len())
	}
	return slot.ref
}

// At returns the number that r stands for.
func (t *Numbers) At(r Ref) rat.Num {
	if r == 0 {
		return rat.Num{}
	}
	return t.values.At(int(r) - 1)
}

// Equal reports whether two Refs stand for equal numbers.
func (t *Numbers) Equal(q, r Ref) bool { return q == r || t.At(q).Cmp(t.At(r)) == 0 }

func (t *Numbers) sum(q, r Ref) Ref {
	if q == 0 || r == 0 {
		return q + r
	}
	return t.Add(t.At(q).Add(t.At(r)))
}

func (t *Numbers) appendTo(list *compact.List, r Ref) {
	var cell compact.Cell
	if r != 0 {
		cell = t.values.Cells[r-1]
	}
	list.AppendFrom(&t.values, cell)
}
