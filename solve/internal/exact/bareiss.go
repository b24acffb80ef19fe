package exact

import (
	"context"
	"fmt"
	"math/big"

	"dmdpcert/internal/trusted/memory"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// bareiss solves the block by fraction-free elimination on a dense matrix: every
// entry is a minor, so every division is exact.
func (b *block) bareiss(ctx context.Context, o Options) (*solution, error) {
	if err := b.checkBareissLimits(o); err != nil {
		return nil, err
	}
	m := b.dense()
	previous := big.NewInt(1) // the last pivot
	for k := range len(m) - 1 {
		if err := eliminateColumn(ctx, m, k, previous); err != nil {
			return nil, err
		}
		previous = &m[k][k]
	}
	return substituteBack(m), nil
}

// checkBareissLimits refuses a large block whose minors would be past the limits.
func (b *block) checkBareissLimits(o Options) error {
	n := b.Len()
	if n <= largestBareiss {
		return nil
	}
	length := b.determinantBits()
	if o.MaxBits > 0 && length > o.MaxBits {
		return ErrTooLong
	}
	// An entry is a big.Int, on average half as long as the determinant.
	const headerBytes = 32
	bytes := float64(n) * float64(n) * (headerBytes + float64(length)/16)
	if o.MaxBytes > 0 && bytes > o.MaxBytes {
		return fmt.Errorf("the solve is %w: Bareiss elimination on %d states would take about %s; "+
			"use --evaluate lifting or --proof margin",
			rat.ErrLimit, n, memory.Format(bytes))
	}
	return nil
}

// eliminateColumn clears column k below the diagonal. previous is the pivot of column k-1.
func eliminateColumn(ctx context.Context, m [][]big.Int, k int, previous *big.Int) error {
	n := len(m)
	pivotRow := m[k]
	below := m[k+1:]
	eliminateRows := func(lo, hi int) error {
		var s, t, remainder big.Int
		for _, row := range below[lo:hi] {
			// m[i][j] = (m[i][j] m[k][k] - m[i][k] m[k][j]) / m[k-1][k-1]
			for j := k + 1; j <= n; j++ {
				s.Mul(&row[j], &pivotRow[k])
				t.Mul(&row[k], &pivotRow[j])
				s.Sub(&s, &t)
				row[j].QuoRem(&s, previous, &remainder)
			}
			row[k] = big.Int{}
		}
		return nil
	}
	words := 1 + previous.BitLen()/64
	work := len(below) * len(below) * (16 + words*words)
	return par.For(ctx, len(below), par.Grain(len(below), work), eliminateRows)
}

// substituteBack solves the triangular m, whose last column is the right side.
// Its last pivot is the determinant, and by Cramer's rule that times the solution is whole.
func substituteBack(m [][]big.Int) *solution {
	n := len(m)
	x := &solution{n: make([]*big.Int, n), d: &m[n-1][n-1]}
	x.n[n-1] = &m[n-1][n]
	var t big.Int
	for i := n - 2; i >= 0; i-- {
		sum := new(big.Int).Mul(&m[i][n], x.d)
		for j := i + 1; j < n; j++ {
			t.Mul(&m[i][j], x.n[j])
			sum.Sub(sum, &t)
		}
		x.n[i] = sum.Quo(sum, &m[i][i])
	}
	return x
}

// dense returns the matrix with b as its last column.
func (b *block) dense() [][]big.Int {
	m := make([][]big.Int, b.Len())
	var x rat.Frac
	for i := range m {
		m[i] = make([]big.Int, len(m)+1)
		for e := b.Start[i]; e < b.Start[i+1]; e++ {
			m[i][b.To[e]].Set(&x.SetAt(&b.a, int(e)).N)
		}
		m[i][len(m)].Set(b.b[i])
	}
	return m
}
