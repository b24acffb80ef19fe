package exact

import (
	"context"
	"math/big"
	"math/bits"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/modular"
	"dmdpcert/solve/internal/sparse"
)

// modularFactors is an LU factorisation modulo a prime, in an order of elimination.
type modularFactors struct {
	p            modular.Prime
	order        []int32
	lower, upper modularRows // upper is divided by its pivots
	inverse      []uint64    // of the pivots
	y            []uint64    // scratch
}

// modularRows is a sparse matrix of residues, written row by row.
type modularRows struct {
	graph.Graph
	value []uint64
}

func (m *modularRows) add(j int32, value uint64) {
	m.To = append(m.To, j)
	m.value = append(m.value, value)
}

func (m *modularRows) endRow() { m.Start = append(m.Start, int32(len(m.To))) }

// dot returns row i times x. It sums in three words, and reduces once.
func (m *modularRows) dot(p modular.Prime, i int, x []uint64) uint64 {
	var top, high, low, carry uint64
	values := m.value[m.Start[i]:]
	for e, j := range m.Out(int32(i)) {
		hi, lo := bits.Mul64(values[e], x[j])
		low, carry = bits.Add64(low, lo, 0)
		high, carry = bits.Add64(high, hi, carry)
		top += carry
	}
	return bits.Rem64(bits.Rem64(top, high, uint64(p)), low, uint64(p))
}

// factorModulo returns nil if p divides a pivot, or ctx is done.
func (b *block) factorModulo(ctx context.Context, p modular.Prime, order []int32) *modularFactors {
	n := b.Len()
	f := &modularFactors{p: p, order: order, y: make([]uint64, n)}
	f.lower.Start = []int32{0}
	f.upper.Start = []int32{0}
	place := graph.Inverse(order)
	front := sparse.NewFront(n)
	row := f.y // all 0 between rows
	for i, source := range order {
		front.Begin(int32(i))
		for e := b.Start[source]; e < b.Start[source+1]; e++ {
			front.Touch(place[b.To[e]])
			row[place[b.To[e]]], _ = p.Residue(b.a.At(int(e)))
		}
		for k := front.Next(); k >= 0; k = front.Next() {
			f.lower.add(k, row[k])
			// Subtract row[k] times row k of the upper factor.
			minus := p.Multiplier(p.Sub(0, row[k]))
			values := f.upper.value[f.upper.Start[k]:]
			for e, j := range f.upper.Out(k) {
				front.Touch(j)
				row[j] = p.Add(row[j], minus.Times(values[e]))
			}
			row[k] = 0
		}
		if row[i] == 0 || ctx.Err() != nil {
			return nil
		}
		f.inverse = append(f.inverse, p.Inverse(row[i]))
		row[i] = 0
		for _, j := range front.Upper {
			f.upper.add(j, p.Mul(row[j], f.inverse[i]))
			row[j] = 0
		}
		f.lower.endRow()
		f.upper.endRow()
	}
	return f
}

// solve returns the x with Ax ≡ b.
func (f *modularFactors) solve(b []big.Int) []uint64 {
	p := f.p
	y := f.y
	for k, i := range f.order { // Ly ≡ b
		rest := p.Sub(p.Int(&b[i]), f.lower.dot(p, k, y))
		y[k] = p.Mul(rest, f.inverse[k])
	}
	x := make([]uint64, len(b))
	for k := len(y) - 1; k >= 0; k-- { // Ux ≡ y
		y[k] = p.Sub(y[k], f.upper.dot(p, k, y))
		x[f.order[k]] = y[k]
	}
	return x
}
