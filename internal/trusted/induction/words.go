package induction

import (
	"context"
	"encoding/binary"
	"math/big"

	"dmdpcert/rat"
)

// words are a problem and the values of two stages, rounded down to multiples of 2^-point.
// A terminal state has one action, with no reward and no successor.
type words struct {
	*run
	firstAction, firstNext []int // by state, and one more: in rowOf and in next
	rowOf                  []int32
	next                   []int32
	rows                   []wordRow

	point      int
	now, later []int64
	radius     int64 // no value in later is further from the true one

	// stepError bounds what a stage adds to the radius, as no weights sum to more than 1. The reward loses less
	// than 1, the sum 1/2, and each weight less than 2^(cellBits-63).
	stepError int64
}

// A wordRow is the numbers of all the actions that have the same.
type wordRow struct {
	reward    int64
	weights   []uint64 // γ p, in units of 2^-63
	isCertain bool     // it has one weight, of 1
}

func newWords(ctx context.Context, r *run) (*words, error) {
	m := r.problem.Model()
	w := &words{run: r, firstAction: make([]int, r.states+1), firstNext: make([]int, r.states+1)}
	w.rowOf, w.next = make([]int32, 0, m.Actions()), make([]int32, 0, m.Transitions())
	table := rowTable{words: w, numbers: map[rat.Num]uint32{}, places: map[string]int32{}}
	for s := range r.states {
		if s%1024 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if m.Terminal(s) {
			table.add(rat.Num{}, nil)
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			table.addAction(a)
			w.next = append(w.next, m.Successors(a)...)
		}
		w.firstAction[s+1], w.firstNext[s+1] = len(w.rowOf), len(w.next)
	}
	w.round(table.rewards)
	return w, nil
}

// A rowTable finds the actions that are written with the same numbers.
type rowTable struct {
	*words
	numbers map[rat.Num]uint32
	places  map[string]int32 // from the numbers of a row to its place in rows
	rewards []rat.Num        // by that place

	key           []byte
	probabilities []rat.Num
}

func (t *rowTable) addAction(a int) {
	m := t.problem.Model()
	t.probabilities = t.probabilities[:0]
	for k := range m.Successors(a) {
		t.probabilities = append(t.probabilities, m.Probability(a, k))
	}
	t.add(m.Reward(a), t.probabilities)
}

func (t *rowTable) add(reward rat.Num, probabilities []rat.Num) {
	t.key = t.key[:0]
	t.spell(reward)
	for _, p := range probabilities {
		t.spell(p)
	}
	place, known := t.places[string(t.key)]
	if !known {
		place = int32(len(t.rows))
		t.places[string(t.key)] = place
		t.rewards = append(t.rewards, t.signed(reward))
		t.rows = append(t.rows, t.newRow(probabilities))
	}
	t.rowOf = append(t.rowOf, place)
}

func (t *rowTable) spell(x rat.Num) {
	number, known := t.numbers[x]
	if !known {
		number = uint32(len(t.numbers))
		t.numbers[x] = number
	}
	t.key = binary.LittleEndian.AppendUint32(t.key, number)
}

func (w *words) newRow(probabilities []rat.Num) (row wordRow) {
	const one = 1 << 63
	for _, p := range probabilities {
		row.weights = append(row.weights, scaledDown(w.problem.Model().Discount().Mul(p), 63).Uint64())
	}
	row.isCertain = len(row.weights) == 1 && row.weights[0] == one
	w.stepError = max(w.stepError, 3+int64(len(row.weights))>>(63-cellBits))
	return row
}

// round chooses the point, and sets the rewards and the terminal values.
func (w *words) round(rewards []rat.Num) {
	var largest rat.Num
	include := func(x rat.Num) {
		if x.Abs().Cmp(largest) > 0 {
			largest = x.Abs()
		}
	}
	for _, reward := range rewards {
		include(reward)
	}
	for s := range w.states {
		include(w.problem.TerminalValue(s))
	}
	n, d := largest.Ints()
	w.point = cellBits - 2 - (n.BitLen() - d.BitLen()) // largest < 2^(that difference + 1)
	for i, reward := range rewards {
		w.rows[i].reward = scaledDown(reward, w.point).Int64()
	}
	w.now, w.later = make([]int64, w.states), make([]int64, w.states)
	for s := range w.later {
		if value := w.problem.TerminalValue(s); value.Sign() != 0 {
			w.later[s] = scaledDown(w.signed(value), w.point).Int64()
		}
	}
	w.radius = 1
}

// scaledDown returns x × 2^point, rounded down.
func scaledDown(x rat.Num, point int) *big.Int {
	n, d := x.Ints()
	n = new(big.Int).Lsh(n, uint(max(point, 0)))
	return n.Div(n, new(big.Int).Lsh(d, uint(max(-point, 0))))
}

// number returns so many units.
func (w *words) number(units int64) rat.Num {
	n, d := big.NewInt(units), big.NewInt(1)
	return rat.FromInts(n.Lsh(n, uint(max(-w.point, 0))), d.Lsh(d, uint(max(w.point, 0))))
}
