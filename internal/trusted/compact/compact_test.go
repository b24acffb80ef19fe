package compact_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// draw returns a positive number of one of the kinds that a list tells apart.
func draw(rng *rand.Rand, kind int) rat.Num {
	digits := []uint64{1, 1 + rng.Uint64N(99), 1 + rng.Uint64N(1e17), 1<<62 - 1, 1 << 62, math.MaxUint64}[rng.IntN(6)]
	switch kind {
	case 0:
		return rat.FromDigits(1+rng.Uint64N(999), rng.IntN(4))
	case 1:
		return rat.FromDigits(digits, 18)
	case 2:
		return rat.FromDigits(digits, []int{0, 17, 18, 19, 57, 200, 342, 400}[rng.IntN(8)])
	case 3:
		return rat.New(1+rng.Int64N(9), []int64{3, 7, 1<<31 - 402, 1<<31 - 401, 1 << 61}[rng.IntN(5)])
	case 4:
		x := rat.FromDigits(digits, 0)
		return x.Mul(x).Mul([]rat.Num{rat.Int(1), x}[rng.IntN(2)])
	case 5:
		return rat.FromDigits(digits, 0).Quo(rat.MustParse("7e25"))
	}
	return draw(rng, rng.IntN(6))
}

func drawList(rng *rand.Rand, n int, signed bool) (*compact.List, []rat.Num) {
	list, kind := new(compact.List), rng.IntN(7)
	xs := make([]rat.Num, n)
	for k := range xs {
		xs[k] = draw(rng, kind)
		if signed && rng.IntN(2) == 0 {
			xs[k] = xs[k].Neg()
		}
		list.Append(xs[k])
	}
	return list, xs
}

func same(t *testing.T, want *big.Rat, got rat.Num) {
	t.Helper()
	if want.Cmp(got.Rat()) != 0 {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func TestExactResultsAgreeWithBigRat(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 3000 {
		n := 1 + rng.IntN(9)
		p, ps := drawList(rng, n, false)
		r, rs := drawList(rng, n, true)
		sum, dot := new(big.Rat), new(big.Rat)
		values := new(rat.Vector)
		table := &compact.Table{FirstNext: []int32{0, int32(n)}}
		for k := range n {
			sum.Add(sum, ps[k].Rat())
			dot.Add(dot, new(big.Rat).Mul(ps[k].Rat(), rs[k].Rat()))
			values.Append(rs[k])
			table.Next = append(table.Next, int32(k))
		}
		if rng.IntN(2) == 0 {
			p.Align()
		}
		same(t, sum, p.Sum())
		same(t, sum, p.Miss().Add(rat.Int(1)))
		same(t, dot, compact.Dot(p, r))

		row := compact.Treated{Probabilities: *p, Miss: p.Miss(), Rescaled: rng.IntN(2) == 0}
		divisor := big.NewRat(1, 1)
		if row.Rescaled {
			divisor = sum
		}
		var w compact.BlockWriter
		w.AddAction(w.AddRow(&row), rs[0], true)
		table.Blocks = []compact.Block{w.Take()}
		same(t, dot.Quo(dot, divisor), table.Expect(new(rat.Frac), 0, values).Num())
		action := table.Action(0)
		same(t, new(big.Rat).Quo(sum, divisor), action.Mass())
		same(t, new(big.Rat).Mul(sum, rs[0].Rat()), action.Reward())
		for k := range n {
			same(t, new(big.Rat).Quo(ps[k].Rat(), divisor), action.Probability(k))
			same(t, rs[k].Rat(), r.At(k))
		}
	}
}

func TestAColumnKeepsEveryNumber(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var column compact.Column
	var recent compact.Recent
	for range 10 {
		_, xs := drawList(rng, 3000, true)
		for _, x := range xs {
			column.Append(x, &recent)
		}
		taken := column.Take()
		for i, x := range xs {
			require.Zero(t, x.Cmp(taken.At(i)))
		}
	}
}

func TestASharedElementIsEqualAndTakesNoWords(t *testing.T) {
	v := rat.NewVector(4)
	v.Set(0, rat.MustParse("1e100"))
	v.Set(1, rat.MustParse("10.0e99"))
	words := compact.Storage(v).LongWords()
	compact.Storage(v).Share(2, 0)
	require.Equal(t, words, compact.Storage(v).LongWords())
	require.Zero(t, v.At(2).Cmp(rat.MustParse("1e100")))
	for j, want := range []bool{true, true, true, false} {
		require.Equal(t, want, compact.Equal(v, 0, j))
	}
}
