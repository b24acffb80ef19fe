package advisor

import (
	"context"
	"math/big"

	"dmdpcert/internal/graph"
	"dmdpcert/solve/internal/sparse"
)

// preciseRows is a sparse matrix in big.Float, written row by row.
type preciseRows struct {
	graph.Graph
	weight []*big.Float
}

func newPreciseRows() preciseRows {
	return preciseRows{Graph: graph.Graph{Start: []int32{0}}}
}

func (r *preciseRows) add(j int32, weight *big.Float) {
	r.To = append(r.To, j)
	r.weight = append(r.weight, weight)
}

func (r *preciseRows) endRow() { r.Start = append(r.Start, int32(len(r.To))) }

// addRow adds row i times x to z.
func (r *preciseRows) addRow(m *arithmetic, z *big.Float, i int, x []big.Float) {
	for e := r.Start[i]; e < r.Start[i+1]; e++ {
		m.addProduct(z, r.weight[e], &x[r.To[e]])
	}
}

// A preciseChain is the W of x - Wx = b, in big.Float.
type preciseChain struct {
	*arithmetic
	preciseRows
}

// solve eliminates where there is little fill, and iterates elsewhere: a graph
// with much fill is well mixed. It reports whether the residual is within tolerance.
func (c *preciseChain) solve(
	ctx context.Context, b []big.Float, tolerance *big.Float,
) (x []big.Float, converged bool) {
	const (
		mostSweeps   = 1 << 22
		growth       = 8       // of the work that each method is allowed, from one try to the next
		spareEntries = 1 << 24 // of the factors, beyond a few times the matrix
	)
	size := float64(len(c.To) + c.Len())
	for sweeps := 2 * int(c.precision); ctx.Err() == nil && sweeps < mostSweeps; sweeps *= growth {
		budget := sparse.Budget{Entries: spareEntries + 4*size, Work: float64(sweeps) * size}
		if order := sparse.MinimumDegree(ctx, c.Graph, budget); order != nil {
			return c.eliminate(ctx, order, b), true
		}
		x, converged = c.iterate(ctx, b, tolerance, sweeps)
		if converged {
			return x, true
		}
	}
	return nil, false
}

// eliminate solves by Gaussian elimination in the given order. It returns nil if ctx ends.
func (c *preciseChain) eliminate(ctx context.Context, order []int32, b []big.Float) []big.Float {
	n := c.Len()
	one := big.NewFloat(1)
	place := graph.Inverse(order)
	front := sparse.NewFront(n)
	row := c.vector(n) // the weights of the row at hand; all 0 between rows
	y := c.vector(n)
	upper := newPreciseRows() // row i says x[i] = y[i] + Σ weight × x[j], over j > i
	for i, s := range order {
		if ctx.Err() != nil {
			return nil
		}
		front.Begin(int32(i))
		y[i].Set(&b[s])
		for e := c.Start[s]; e < c.Start[s+1]; e++ {
			front.Touch(place[c.To[e]])
			row[place[c.To[e]]].Set(c.weight[e])
		}
		// Substitute each earlier row k for x[k].
		for k := front.Next(); k >= 0; k = front.Next() {
			for e := upper.Start[k]; e < upper.Start[k+1]; e++ {
				front.Touch(upper.To[e])
				c.addProduct(&row[upper.To[e]], &row[k], upper.weight[e])
			}
			c.addProduct(&y[i], &row[k], &y[k])
			row[k].SetInt64(0)
		}
		pivot := c.number().Sub(one, &row[i]) // at least 1 - β, which the precision resolves
		row[i].SetInt64(0)
		for _, j := range front.Upper {
			upper.add(j, c.number().Quo(&row[j], pivot))
			row[j].SetInt64(0)
		}
		upper.endRow()
		y[i].Quo(&y[i], pivot)
	}
	// Substitute back. The solution goes to row, in the states' own order.
	for i := n - 1; i >= 0; i-- {
		upper.addRow(c.arithmetic, &y[i], i, y)
		row[order[i]].Set(&y[i])
	}
	return row
}

// iterate runs BiCGSTAB for at most so many products with the matrix.
func (c *preciseChain) iterate(
	ctx context.Context, b []big.Float, tolerance *big.Float, sweeps int,
) (x []big.Float, converged bool) {
	n := c.Len()
	x = c.vector(n)
	r := c.vector(n) // b - Ax, where A = I - W
	p := c.vector(n) // the direction of search
	v := c.vector(n) // Ap
	t := c.vector(n) // Ar
	for i := range b {
		r[i].Set(&b[i])
		p[i].Set(&r[i])
	}
	shadow := c.shadow()
	rho := c.dot(shadow, r)
	alpha, omega, minus := c.number(), c.number(), c.number()
	for ; sweeps > 0 && ctx.Err() == nil; sweeps -= 2 {
		// Step along p, by α = ρ / ⟨shadow, v⟩.
		c.apply(v, p)
		along := c.dot(shadow, v)
		if along.Sign() == 0 || rho.Sign() == 0 {
			break
		}
		alpha.Quo(rho, along)
		c.addScaled(x, alpha, p)
		c.addScaled(r, minus.Neg(alpha), v)
		if largest(r).Cmp(tolerance) <= 0 {
			return x, true
		}

		// Step along r, by ω = ⟨t, r⟩ / ⟨t, t⟩.
		c.apply(t, r)
		omega.Quo(c.dot(t, r), c.dot(t, t))
		if omega.Sign() == 0 {
			break
		}
		c.addScaled(x, omega, r)
		c.addScaled(r, minus.Neg(omega), t)

		// p = r + β(p - ωv), with β = (ρ'/ρ)(α/ω) = ρ' / (⟨shadow, v⟩ ω)
		rho = c.dot(shadow, r)
		beta := c.number().Quo(rho, along.Mul(along, omega))
		c.addScaled(p, minus, v)
		for i := range p {
			t[i].Set(&r[i])
			c.addProduct(&t[i], beta, &p[i])
		}
		p, t = t, p
	}
	return x, largest(r).Cmp(tolerance) <= 0
}

// shadow returns BiCGSTAB's shadow residual: fixed, and unrelated to the model.
func (c *preciseChain) shadow() []big.Float {
	const goldenHash = 2654435761 // a prime near 2^32 / φ
	shadow := c.vector(c.Len())
	for i := range shadow {
		shadow[i].SetInt64(1 + int64(uint32(i)*goldenHash))
	}
	return shadow
}

// apply sets z to x - Wx.
func (c *preciseChain) apply(z, x []big.Float) {
	for i := range z {
		z[i].Neg(&x[i])
		c.addRow(c.arithmetic, &z[i], i, x)
		z[i].Neg(&z[i])
	}
}
