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
	a, b := new(big.Int).Set(m), new(big.Int).Set(x)
	s, t := big.NewInt(0), big.NewInt(1) // a ≡ s·x and b ≡ t·x
	var q, u, v, w big.Int
	for b.BitLen() > stop && ctx.Err() == nil {
		if b.BitLen() > stop+64 {
			shift := uint(a.BitLen() - 62)
			if step := lehmer(u.Rsh(a, shift).Int64(), v.Rsh(b, shift).Int64()); step[1] != 0 {
				for _, pair := range [2][2]*big.Int{{a, b}, {s, t}} {
					first, second := pair[0], pair[1]
					w.Add(u.Mul(first, q.SetInt64(step[0])), v.Mul(second, q.SetInt64(step[1])))
					second.Add(u.Mul(first, q.SetInt64(step[2])), v.Mul(second, q.SetInt64(step[3])))
					*first, w = w, *first
				}
				continue
			}
		}
		q.QuoRem(a, b, &u)
		a, b = b, a.Set(&u)
		s, t = t, s.Sub(s, u.Mul(&q, t))
	}
	return t.Abs(t)
}

// lehmer returns the matrix of the steps of Euclid's algorithm that the leading
// bits x and y are enough to decide (Knuth, Algorithm 4.5.2 L).
func lehmer(x, y int64) [4]int64 {
	a, b, c, d := int64(1), int64(0), int64(0), int64(1)
	for y+c != 0 && y+d != 0 {
		q := (x + a) / (y + c)
		if q != (x+b)/(y+d) {
			break
		}
		a, b, c, d = c, d, a-q*c, b-q*d
		x, y = y, x-q*y
	}
	return [4]int64{a, b, c, d}
}
