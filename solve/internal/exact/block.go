package exact

import (
	"context"
	"errors"
	"math"
	"math/big"

	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/modular"
)

// A block is a system Ax = b in integers. Each row begins with its diagonal entry,
// which is positive and outweighs the others, which are negative. So every
// principal minor is positive, and elimination needs no pivoting.
type block struct {
	graph.Graph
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
		e.place[s] = int32(i + 1)
		size += 1 + len(e.m.Successors(e.Policy[s]))
	}
	b = new(block)
	b.Start = make([]int32, 1, len(states)+1)
	b.To = make([]int32, 0, size)
	b.a.Grow(size)
	right, err := e.addRows(ctx, b, states)
	if err != nil {
		return nil, nil, err
	}

	d = e.leastMultiple(right)
	tooManyBits := e.MaxBits > 0 && d.BitLen() > 2*e.MaxBits+cheapGCD
	tooManyBytes := e.MaxBytes > 0 && float64(d.BitLen()/8*len(states)) > e.MaxBytes
	if tooManyBits || tooManyBytes {
		return nil, nil, ErrTooLong
	}
	by := scaler{multiple: d}
	for i, s := range states {
		b.b = append(b.b, by.scale(e.x.SetNum(right[i])))
		e.place[s] = 0
	}
	return b, d, nil
}

// addRows writes the rows of (I - γP)v = known to b, each scaled to integers. It
// returns their right sides, which are still fractions.
func (e *evaluation) addRows(ctx context.Context, b *block, states []int32) ([]rat.Num, error) {
	right := make([]rat.Num, len(states))
	minusGamma := e.gamma.Num().Neg()
	var row []rat.Num
	for i, s := range states {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		a := e.Policy[s]
		row = append(row[:0], rat.Int(1))
		b.To = append(b.To, int32(i))
		for k, t := range e.m.Successors(a) {
			if t == s {
				row[0] = row[0].Add(minusGamma.Mul(e.m.Probability(a, k)))
			} else if e.place[t] != 0 {
				row = append(row, minusGamma.Mul(e.m.Probability(a, k)))
				b.To = append(b.To, e.place[t]-1)
			}
		}
		known := e.known(int(s), a)
		scale := makeIntegers(row)
		right[i] = known.Mul(e.y.SetNum(scale)).Num()
		if right[i].BitLen() <= cheapGCD {
			right[i] = right[i].Reduce()
		}
		for _, x := range row {
			b.a.Append(x)
		}
		b.Start = append(b.Start, int32(len(b.To)))
	}
	return right, nil
}

// makeIntegers scales row to integers with no common factor, and returns the scale.
func makeIntegers(row []rat.Num) rat.Num {
	compact.Align(row)
	if scale, ok := makeWords(row); ok {
		return scale
	}
	by := scaler{multiple: new(divider).leastMultiple(row)}
	g := new(big.Int) // the numerators' greatest common divisor
	numerators := make([]*big.Int, len(row))
	var x rat.Frac
	for k := range row {
		numerators[k] = by.scale(x.SetNum(row[k]))
		if !isOne(g) {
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
		n = max(n, -n)
		for n != 0 && g != 1 { // g = gcd(g, n)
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
	total := 2.0 // one bit since a length is 1 + ⌊log₂⌋, and one against rounding
	for _, first := range b.Start[:b.Len()] {
		fraction, exponent := x.SetAt(&b.a, int(first)).Frexp()
		total += math.Log2(fraction) + float64(exponent)
	}
	return int(total)
}

var errNotSolved = errors.New("not a solution")

// solves reports whether A × x.n = x.d × b. Lifting guesses, and this decides.
func (b *block) solves(ctx context.Context, x *solution) bool {
	one := big.NewInt(1)
	numerators := new(rat.Vector)
	for _, n := range x.n {
		numerators.Append(rat.FromInts(n, one))
	}
	checkRows := func(lo, hi int) error {
		var left rat.Frac
		var right big.Int
		for i := lo; i < hi; i++ {
			left.Dot(&b.a, int(b.Start[i]), b.Out(int32(i)), numerators)
			right.Mul(x.d, b.b[i])
			if left.N.Cmp(&right) != 0 {
				return errNotSolved
			}
		}
		return nil
	}
	work := len(b.To) * (8 + x.d.BitLen()/64)
	err := par.For(ctx, b.Len(), par.Grain(b.Len(), work), checkRows)
	return err == nil
}

// seemsToSolve is solves modulo a large prime, which spares the long products. It is for
// guesses that owe nothing to that prime, as those of numeric lifting. A wrong one then
// passes about once in 2^62 times, and the checker would refuse the result.
func (b *block) seemsToSolve(ctx context.Context, x *solution) bool {
	const prime = modular.Largest
	numerators := make([]uint64, b.Len())
	for i, n := range x.n {
		numerators[i] = prime.Int(n)
	}
	denominator := prime.Int(x.d)
	checkRows := func(lo, hi int) error {
		for i := lo; i < hi; i++ {
			var left uint64
			for e := int(b.Start[i]); e < int(b.Start[i+1]); e++ {
				entry, _ := prime.Residue(b.a.At(e))
				left = prime.Add(left, modular.Product(entry, numerators[b.To[e]]))
			}
			if left != modular.Product(denominator, prime.Int(b.b[i])) {
				return errNotSolved
			}
		}
		return nil
	}
	return par.For(ctx, b.Len(), par.Grain(b.Len(), 8*len(b.To)), checkRows) == nil
}
