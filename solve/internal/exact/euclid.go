package exact

import (
	"context"
	"math/big"
)

// cofactor runs Euclid's algorithm on m and x, for 0 ≤ x < m, up to the first
// remainder of at most stop bits. It returns the t > 0 for which t·x ≡ ± that
// remainder (mod m): the denominator in rational reconstruction. If ctx ends
// first, the result means nothing.
func cofactor(ctx context.Context, m, x *big.Int, stop int) *big.Int {
	const leadingBits = 62 // that Lehmer's steps look at
	a, b := new(big.Int).Set(m), new(big.Int).Set(x)
	s, t := big.NewInt(0), big.NewInt(1) // a ≡ s·x and b ≡ t·x
	var z euclidScratch
	for b.BitLen() > stop && ctx.Err() == nil {
		if b.BitLen() > stop+64 { // so Lehmer's steps cannot pass the stop
			shift := uint(a.BitLen() - leadingBits)
			z.u.Rsh(a, shift)
			z.v.Rsh(b, shift)
			if steps := lehmer(z.u.Int64(), z.v.Int64()); steps[1] != 0 {
				z.transform(steps, a, b)
				z.transform(steps, s, t)
				continue
			}
		}
		// One plain step: (a, b) = (b, a - qb) and (s, t) = (t, s - qt).
		z.q.QuoRem(a, b, &z.u)
		a.Set(&z.u)
		a, b = b, a
		z.u.Mul(&z.q, t)
		s.Sub(s, &z.u)
		s, t = t, s
	}
	return t.Abs(t)
}

// euclidScratch holds the numbers whose memory the steps use again.
type euclidScratch struct{ q, u, v, w big.Int }

// transform sets (x, y) to (m[0]·x + m[1]·y, m[2]·x + m[3]·y).
func (z *euclidScratch) transform(m [4]int64, x, y *big.Int) {
	z.u.Mul(x, z.q.SetInt64(m[0]))
	z.v.Mul(y, z.q.SetInt64(m[1]))
	z.w.Add(&z.u, &z.v)
	z.u.Mul(x, z.q.SetInt64(m[2]))
	z.v.Mul(y, z.q.SetInt64(m[3]))
	y.Add(&z.u, &z.v)
	*x, z.w = z.w, *x
}

// lehmer returns the matrix of the steps of Euclid's algorithm that the leading
// bits x and y are enough to decide (Knuth, Algorithm 4.5.2 L).
func lehmer(x, y int64) [4]int64 {
	a, b := int64(1), int64(0)
	c, d := int64(0), int64(1)
	for y+c != 0 && y+d != 0 {
		// The true quotient lies between these two.
		q := (x + a) / (y + c)
		if q != (x+b)/(y+d) {
			break
		}
		a, c = c, a-q*c
		b, d = d, b-q*d
		x, y = y, x-q*y
	}
	return [4]int64{a, b, c, d}
}
