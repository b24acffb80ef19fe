package advisor

import (
	"context"
	"math/big"

	"dmdpcert/solve/internal/sparse"
)

type preciseRows struct {
	sparse.Graph
	weight []*big.Float
}

func (r *preciseRows) add(j int32, weight *big.Float) {
	r.To, r.weight = append(r.To, j), append(r.weight, weight)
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
func (c *preciseChain) solve(ctx context.Context, b []big.Float, tolerance *big.Float) (x []big.Float, converged bool) {
	size := float64(len(c.To) + c.Len())
	for sweeps := 2 * int(c.precision); ctx.Err() == nil && sweeps < 1<<22; sweeps *= 8 {
		if order := c.MinimumDegree(ctx, sparse.Budget{Entries: 1<<24 + 4*size, Work: float64(sweeps) * size}); order != nil {
			return c.eliminate(ctx, order, b), true
		}
		if x, converged = c.iterate(ctx, b, tolerance, sweeps); converged {
			return x, true
		}
	}
	return nil, false
}

// eliminate solves by Gaussian elimination in the given order. It returns nil if ctx ends.
func (c *preciseChain) eliminate(ctx context.Context, order []int32, b []big.Float) []big.Float {
	n, one := c.Len(), big.NewFloat(1)
	place, front, row, y := sparse.Inverse(order), sparse.NewFront(n), c.vector(n), c.vector(n)
	upper := preciseRows{Graph: sparse.Graph{Start: []int32{0}}} // divided by the pivots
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
	for i := n - 1; i >= 0; i-- {
		upper.addRow(c.arithmetic, &y[i], i, y)
		row[order[i]].Set(&y[i])
	}
	return row
}

// iterate runs BiCGSTAB for at most so many products with the matrix.
func (c *preciseChain) iterate(ctx context.Context, b []big.Float, tolerance *big.Float, sweeps int) (x []big.Float, converged bool) {
	n := c.Len()
	x, r, p, v, t, shadow := c.vector(n), c.vector(n), c.vector(n), c.vector(n), c.vector(n), c.vector(n)
	for i := range b {
		p[i].Set(r[i].Set(&b[i]))
		shadow[i].SetInt64(1 + int64(uint32(i)*2654435761)) // fixed, and unrelated to the model
	}
	rho, alpha, omega, minus := c.dot(shadow, r), c.number(), c.number(), c.number()
	for ; sweeps > 0 && ctx.Err() == nil; sweeps -= 2 {
		c.apply(v, p)
		along := c.dot(shadow, v)
		if along.Sign() == 0 || rho.Sign() == 0 {
			break
		}
		c.addScaled(x, alpha.Quo(rho, along), p)
		c.addScaled(r, minus.Neg(alpha), v)
		if largest(r).Cmp(tolerance) <= 0 {
			return x, true
		}
		c.apply(t, r)
		if omega.Quo(c.dot(t, r), c.dot(t, t)).Sign() == 0 {
			break
		}
		c.addScaled(x, omega, r)
		c.addScaled(r, minus.Neg(omega), t)
		// p = r + β(p - ωv), with β = (ρ'/ρ)(α/ω)
		rho = c.dot(shadow, r)
		beta := c.number().Quo(rho, along.Mul(along, omega))
		c.addScaled(p, minus, v)
		for i := range p {
			c.addProduct(t[i].Set(&r[i]), beta, &p[i])
		}
		p, t = t, p
	}
	return x, largest(r).Cmp(tolerance) <= 0
}

// apply sets z to x - Wx.
func (c *preciseChain) apply(z, x []big.Float) {
	for i := range z {
		c.addRow(c.arithmetic, z[i].Neg(&x[i]), i, x)
		z[i].Neg(&z[i])
	}
}

func (c *preciseChain) dot(x, y []big.Float) *big.Float {
	sum := c.number()
	for i := range x {
		c.addProduct(sum, &x[i], &y[i])
	}
	return sum
}

func (c *preciseChain) addScaled(z []big.Float, factor *big.Float, x []big.Float) {
	for i := range z {
		c.addProduct(&z[i], factor, &x[i])
	}
}
