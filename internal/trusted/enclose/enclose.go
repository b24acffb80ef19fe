// Package enclose bounds q(s,a) = r(a) + γ Σ p(t) v(t) between two integers, in a
// few nanoseconds for each transition.
//
// Nearly every action loses by a wide margin, and such bounds show that. The checker
// then computes exactly only what they leave open. All is integer arithmetic with a
// proven error, so a bound can be too wide to help, but never wrong.
//
// A [Grid] has one scale for all values. A [Ball] has its own, and serves a finite
// horizon, where values may differ by hundreds of orders of magnitude.
package enclose

import (
	"context"
	"math"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/internal/trusted/prefetch"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

const (
	valueBits  = 58 // every value is below 2^valueBits units in size
	valueError = 2  // and is off by less than 2^valueBits/2^59 + 1 units
	weightBits = 62 // a weight γ × p is in units of 2^-weightBits
)

// A Grid holds the values of a model's states as whole multiples of 2^-point.
// Rewards and values are negated if the model minimizes. It is only read.
type Grid struct {
	model    *mdp.Model
	table    *compact.Table
	minimize bool
	scale    approximation // 3 cuts

	point  int
	values []int64
}

// NewGrid returns the grid of the values v = values/scale, where scale > 0.
// Its only error is the context's.
func NewGrid(ctx context.Context, m *mdp.Model, values *rat.Vector, scale rat.Num) (*Grid, error) {
	var scratch rat.Frac
	g := &Grid{
		model:    m,
		table:    compact.Of(m),
		minimize: m.Minimize(),
		scale:    ofNum(scale, &scratch),
		values:   make([]int64, m.States()),
	}
	const grain = 1 << 14
	exponents := make([]int, par.Pieces(m.States(), grain))
	err := par.For(ctx, m.States(), grain, func(lo, hi int) error {
		exponents[lo/grain] = g.largestExponent(values, lo, hi)
		return nil
	})
	if err != nil {
		return nil, err
	}
	// A mantissa is below 2^64, so this point keeps every value below 2^valueBits.
	g.point = valueBits - 64 - slices.Max(exponents)
	err = par.For(ctx, m.States(), grain, func(lo, hi int) error {
		for s := lo; s < hi; s++ {
			size, negative := ofElement(values, s)
			g.values[s] = size.over(g.scale).whole(g.point)
			if negative != g.minimize {
				g.values[s] = -g.values[s]
			}
		}
		return nil
	})
	return g, err
}

// largestExponent returns that of the largest value among some states.
func (g *Grid) largestExponent(values *rat.Vector, lo, hi int) int {
	largest := math.MinInt32 // as good as any if all values are 0
	for s := lo; s < hi; s++ {
		if size, _ := ofElement(values, s); size.mantissa != 0 {
			largest = max(largest, size.over(g.scale).exponent)
		}
	}
	return largest
}

// ofElement approximates the size of element i with 3 cuts, in constant time.
func ofElement(v *rat.Vector, i int) (size approximation, negative bool) {
	storage := compact.Storage(v)
	ofStored := func(n int64) approximation {
		if packed.Fits(n) {
			return ofWord(uint64(max(n, -n)))
		}
		var view big.Int
		return ofInteger(storage.View(&view, n))
	}
	cell := storage.Cells()[i]
	return ofStored(cell.N).over(ofStored(cell.D1 + 1)), cell.N < 0
}

// Value returns an interval that holds v(s).
func (g *Grid) Value(s int) Interval {
	return Interval{g.values[s] - valueError, g.values[s] + valueError}
}

// Prefetch speeds up a loop over the states that bounds all their actions, if it is
// called at the start of each state s. It has no other effect.
func (g *Grid) Prefetch(s int) {
	if end := prefetch.Until(s, len(g.values)); end > s {
		prefetch.Read(g.values, g.table.SuccessorsOfStates(s, end))
	}
}

// Scaled returns an interval that holds x/scale, with no change of sign.
func (g *Grid) Scaled(x rat.Num) Interval {
	return around(ofNum(x, new(rat.Frac)).over(g.scale), x.Sign() < 0, g.point)
}

// Element returns an interval that holds element i of v, which is in the model's own sign.
func (g *Grid) Element(v *rat.Vector, i int) Interval {
	size, negative := ofElement(v, i)
	return around(size, negative != g.minimize, g.point)
}

// An Evaluator bounds the actions of a grid's model, for one goroutine.
type Evaluator struct {
	*Grid
	reader Reader

	// The row used last, since the next action often shares it.
	row     *compact.Row
	weights []uint64
}

// NewEvaluator returns an evaluator at the grid's values.
func (g *Grid) NewEvaluator() *Evaluator {
	e := &Evaluator{Grid: g}
	e.reader.Open(g.model)
	return e
}

// Q returns an interval that holds r(a) + γ Σ p(t) v(t).
func (e *Evaluator) Q(a int) Interval {
	action, next := e.table.Action(a), e.table.Successors(a)
	if action.Row != e.row {
		e.enter(action, len(next))
	}
	reward, negative := e.reader.reward(action)
	return around(reward, negative, e.point).Plus(e.ahead(next))
}

// Times returns an interval that holds x × v[i]/scale, for x ≥ 0 and a vector in the model's own sign.
func (e *Evaluator) Times(x rat.Num, v *rat.Vector, i int) Interval {
	size, negative := ofElement(v, i)
	product := size.over(e.scale).times(ofNum(x, &e.reader.scratch)) // 11 cuts
	return around(product, negative != e.minimize, e.point)
}

// enter sets the weights to ⌊γ × p × 2^weightBits⌋, with 11 cuts, for a row of n successors.
func (e *Evaluator) enter(action compact.Action, n int) {
	e.row = action.Row
	e.weights = slices.Grow(e.weights[:0], n)[:n]
	e.reader.weigh(e.weights, action, weightBits)
}

// ahead returns an interval that holds γ Σ p(t) v(t), for the row used last.
//
// The true weights sum to at most β ≤ 1. In units of the grid, the sum is then off by
//
//	< valueError          from the values,
//	< 1/2 + n/16          from the n weights, which together are off by less than
//	                      2^-59 + n × 2^-weightBits, times a value below 2^valueBits,
//	< 1                   from dropping the fraction at the end.
func (e *Evaluator) ahead(next []int32) Interval {
	high, low := sumOfProducts(e.weights[:len(next)], next, e.values) // below 2^121 in size
	center := int64(high<<(64-weightBits) | low>>weightBits)
	radius := int64(valueError + 3 + len(next)/16)
	return Interval{center - radius, center + radius}
}
