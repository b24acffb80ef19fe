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
	n, length := b.Len(), b.determinantBits()
	if n > largestBareiss && o.MaxBits > 0 && length > o.MaxBits {
		return nil, ErrTooLong
	}
	if bytes := float64(n) * float64(n) * (32 + float64(length)/16); n > largestBareiss && o.MaxBytes > 0 && bytes > o.MaxBytes {
		return nil, fmt.Errorf("the solve is %w: Bareiss elimination on %d states would take about %s; use --evaluate lifting or --proof margin",
			rat.ErrLimit, n, memory.Format(bytes))
	}
	m := b.dense()
	previous := big.NewInt(1)
	for k, pivotRow := range m {
		below := m[k+1:]
		words := 1 + previous.BitLen()/64
		err := par.For(ctx, len(below), par.Grain(len(below), len(below)*len(below)*(16+words*words)), func(lo, hi int) error {
			var s, t, remainder big.Int
			for _, row := range below[lo:hi] {
				// m[i][j] = (m[i][j] m[k][k] - m[i][k] m[k][j]) / m[k-1][k-1]
				for j := k + 1; j <= n; j++ {
					s.Sub(s.Mul(&row[j], &pivotRow[k]), t.Mul(&row[k], &pivotRow[j]))
					row[j].QuoRem(&s, previous, &remainder)
				}
				row[k] = big.Int{}
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		previous = &pivotRow[k]
	}
	// By Cramer's rule, the determinant times the solution is whole.
	x := &solution{n: make([]*big.Int, n), d: previous}
	var t big.Int
	for i := n - 1; i >= 0; i-- {
		sum := new(big.Int).Mul(&m[i][n], x.d)
		for j := i + 1; j < n; j++ {
			sum.Sub(sum, t.Mul(&m[i][j], x.n[j]))
		}
		x.n[i] = sum.Quo(sum, &m[i][i])
	}
	return x, nil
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
