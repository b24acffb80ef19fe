package choices

import "dmdpcert/rat"

// A Ref stands for a number in a table of [Numbers]. The zero Ref stands for 0.
type Ref uint32

// Numbers is a table in which a number that comes again and again is kept once.
// Equal Refs mean equal numbers, but equal numbers may have different Refs.
type Numbers struct {
	values []rat.Num // of Ref i+1
	recent [1 << recentBits]Ref
}

const recentBits = 10

// Add returns a Ref for x, as it is written: 0.50 stays 50/100.
func (t *Numbers) Add(x rat.Num) Ref {
	if x.Sign() == 0 {
		return 0
	}
	// Long numbers share one slot. Elsewhere the product mixes all bits into the highest.
	n, d, _ := x.Words()
	slot := &t.recent[uint64(n*31+d)*0x9e3779b97f4a7c15>>(64-recentBits)]
	if int(*slot) > len(t.values) || t.At(*slot) != x {
		t.values = Append(t.values, x)
		*slot = Ref(len(t.values))
	}
	return *slot
}

// At returns the number that r stands for.
func (t *Numbers) At(r Ref) rat.Num {
	if r == 0 {
		return rat.Num{}
	}
	return t.values[r-1]
}

// Equal reports whether two Refs stand for equal numbers.
func (t *Numbers) Equal(q, r Ref) bool { return q == r || t.At(q).Cmp(t.At(r)) == 0 }

func (t *Numbers) sum(q, r Ref) rat.Num {
	if q == 0 || r == 0 {
		return t.At(q + r)
	}
	return t.At(q).Add(t.At(r))
}

// reset empties the table. The recent Refs may stay, since Add tests them.
func (t *Numbers) reset() { t.values = t.values[:0] }
