package exact

import (
	"context"
	"errors"
	"math"
	"math/big"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

// A block is a system Ax = b in integers. Each row begins with its diagonal entry,
// which is positive and outweighs the others, which are negative. So every
// principal minor is positive, and elimination needs no pivoting.
type block struct {
	sparse.Graph
	a rat.Vector // by edge
	b []*big.Int
}

// A solution is x[i] = n[i] / d.
type solution struct {
	n []*big.Int
	d *big.Int
}

// block returns the system for d times the values of a component, and d.
func (e *evaluation) block(ctx context.Context, states []int32) (b *block, d *big.Int, err error) {
	size := 0
	for i, s := range states {
		e.place[s], size = int32(i+1), size+1+len(e.m.Successors(e.Policy[s]))
	}
	b = &block{Graph: sparse.Graph{Start: make([]int32, 1, len(states)+1), To: make([]int32, 0, size)}}
	b.a.Grow(size)
	right := make([]rat.Num, len(states))
	minusGamma := e.gamma.Num().Neg()
	var row []rat.Num
	for i, s := range states {
		if ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		a := e.Policy[s]
		row, b.To = append(row[:0], rat.Int(1)), append(b.To, int32(i))
		for k, t := range e.m.Successors(a) {
			if t == s {
				row[0] = row[0].Add(minusGamma.Mul(e.m.Probability(a, k)))
			} else if e.place[t] != 0 {
				row, b.To = append(row, minusGamma.Mul(e.m.Probability(a, k))), append(b.To, e.place[t]-1)
			}
		}
		right[i] = e.known(a).Mul(e.y.SetNum(makeIntegers(row))).Num()
		if right[i].BitLen() <= cheapGCD {
			right[i] = right[i].Reduce()
		}
		for _, x := range row {
			b.a.Append(x)
		}
		b.Start = append(b.Start, int32(len(b.To)))
	}
	d = leastMultiple(right)
	if e.MaxBits > 0 && d.BitLen() > 2*e.MaxBits+cheapGCD || e.MaxBytes > 0 && float64(d.BitLen()/8*len(states)) > e.MaxBytes {
		return nil, nil, ErrTooLong
	}
	by := scaler{multiple: d}
	for i, s := range states {
		b.b, e.place[s] = append(b.b, by.scale(e.x.SetNum(right[i]))), 0
	}
	return b, d, nil
}

// makeIntegers scales row to integers with no common factor, and returns the scale.
func makeIntegers(row []rat.Num) rat.Num {
	compact.Align(row)
	if scale, ok := makeWords(row); ok {
		return scale
	}
	by, g := scaler{multiple: leastMultiple(row)}, new(big.Int)
	numerators := make([]*big.Int, len(row))
	var x rat.Frac
	for k := range row {
		if numerators[k] = by.scale(x.SetNum(row[k])); !isOne(g) {
			g.GCD(nil, nil, g, numerators[k])
		}
	}
	for k, n := range numerators {
		row[k] = rat.FromInts(n.Quo(n, g), big.NewInt(1))
	}
	return rat.FromInts(by.multiple, g)
}

// makeWords is makeIntegers for word-sized numbers over one denominator.
func makeWords(row []rat.Num) (scale rat.Num, ok bool) {
	g, common, _ := row[0].Words()
	for _, x := range row {
		n, d, ok := x.Words()
		if !ok || d != common {
			return rat.Num{}, false
		}
		for n = max(n, -n); n != 0 && g != 1; {
			g, n = n, g%n
		}
	}
	for k, x := range row {
		n, _, _ := x.Words()
		row[k] = rat.Int(n / g)
	}
	return rat.New(common, g), true
}

// determinantBits bounds the length of the determinant, and so of the solution's
// denominator: for such a matrix it is at most the product of the diagonal.
func (b *block) determinantBits() int {
	var x rat.Frac
	total := 2.0
	for _, first := range b.Start[:b.Len()] {
		fraction, exponent := x.SetAt(&b.a, int(first)).Frexp()
		total += math.Log2(fraction) + float64(exponent)
	}
	return int(total)
}

var errNotSolved = errors.New("not a solution")

// solves reports whether A × x.n = x.d × b. Lifting guesses, and this decides.
func (b *block) solves(ctx context.Context, x *solution) bool {
	numerators, one := new(rat.Vector), big.NewInt(1)
	for _, n := range x.n {
		numerators.Append(rat.FromInts(n, one))
	}
	grain := par.Grain(b.Len(), len(b.To)*(8+x.d.BitLen()/64))
	return nil == par.For(ctx, b.Len(), grain, func(lo, hi int) error {
		var left rat.Frac
		var right big.Int
		for i := lo; i < hi; i++ {
			if left.Dot(&b.a, int(b.Start[i]), b.Out(int32(i)), numerators).N.Cmp(right.Mul(x.d, b.b[i])) != 0 {
				return errNotSolved
			}
		}
		return nil
	})
}
