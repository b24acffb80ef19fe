package wide

import (
	"context"
	"math/big"

	"dmdpcert/internal/graph"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// rows are the equations of a set of actions, in which a number is a place in a table. A slot of state s says
//
//	away × x(s) = gain + Σ weight × x(t)
//
// where t is neither s nor terminal. away is 1 less the weight of the loop, and leak is away less the other weights.
type rows struct {
	set        *process.Actions
	next       graph.Graph // from a slot to the states t
	weight     []int32     // by edge of next
	away, leak []int32     // by slot

	numbers []rat.Num
	places  map[rat.Num]int32

	predecessors graph.Graph // of states
}

func newRows(ctx context.Context, set *process.Actions) (*rows, error) {
	r := &rows{set: set, places: map[rat.Num]int32{}}
	r.next.Start = make([]int32, 1, set.Len()+1)
	for s := range set.States() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		for _, a := range set.Of(s) {
			r.addSlot(s, int(a))
		}
	}
	r.predecessors = r.next.Merged(set.First).Reverse()
	return r, nil
}

func (r *rows) addSlot(s, a int) {
	m := r.set.Model
	away := rat.Int(1)
	var onward rat.Num
	for k, t := range m.Successors(a) {
		weight := m.Discount().Mul(m.Probability(a, k))
		switch {
		case weight.Sign() == 0 || len(r.set.Of(int(t))) == 0:
		case int(t) == s:
			away = away.Sub(weight)
		default:
			onward = onward.Add(weight)
			r.next.To = append(r.next.To, t)
			r.weight = append(r.weight, r.place(weight))
		}
	}
	r.next.Start = append(r.next.Start, int32(len(r.next.To)))
	r.away = append(r.away, r.place(away))
	r.leak = append(r.leak, r.place(away.Sub(onward)))
}

func (r *rows) place(x rat.Num) int32 {
	place, known := r.places[x]
	if !known {
		place = int32(len(r.numbers))
		r.places[x] = place
		r.numbers = append(r.numbers, x)
	}
	return place
}

// weights returns those of a slot, in the order of next.Out.
func (r *rows) weights(slot int32) []int32 { return r.weight[r.next.Start[slot]:r.next.Start[slot+1]] }

// setNum sets z to x, with so many bits.
func (z *long) setNum(x rat.Num, bits uint) {
	var n, d big.Float
	if top, bottom, ok := x.Words(); ok {
		n.SetInt64(top)
		d.SetInt64(bottom)
	} else {
		top, bottom := x.Ints()
		n.SetInt(top)
		d.SetInt(bottom)
	}
	z.SetPrec(bits).Quo(&n, &d)
}

// A system is the rows with their numbers in one arithmetic.
type system[T any, P number[T]] struct {
	*rows
	bits  uint
	table []T
}

func newSystem[T any, P number[T]](r *rows, bits uint) *system[T, P] {
	y := &system[T, P]{rows: r, bits: bits, table: make([]T, len(r.numbers))}
	var x long
	for i, exact := range r.numbers {
		x.setNum(exact, bits)
		P(&y.table[i]).round(&x, bits)
	}
	return y
}

// ahead sets z to gain + Σ weight × x(t), for a slot. term is scratch.
func (y *system[T, P]) ahead(z, term P, slot int32, gain *T, x []T) {
	z.set(gain)
	weights := y.weights(slot)
	for k, t := range y.next.Out(slot) {
		term.mul(&y.table[weights[k]], &x[t])
		z.add(z, term)
	}
}

// advantage sets z to gain + Σ weight × x(t) - away × x(s), for a slot of state s.
func (y *system[T, P]) advantage(z, term P, s int, slot int32, gain *T, x []T) {
	y.ahead(z, term, slot, gain, x)
	term.mul(&y.table[y.away[slot]], &x[s])
	z.sub(z, term)
}

// largestTerm bounds the magnitude of each term of that advantage. Its rounding error is relative to this.
func (y *system[T, P]) largestTerm(s int, slot int32, gain P, x []T) int {
	largest := max(gain.magnitude(), P(&y.table[y.away[slot]]).magnitude()+P(&x[s]).magnitude())
	weights := y.weights(slot)
	for k, t := range y.next.Out(slot) {
		largest = max(largest, P(&y.table[weights[k]]).magnitude()+P(&x[t]).magnitude())
	}
	return largest
}
