package advisor

import (
	"math/big"

	"dmdpcert/rat"
)

// An arithmetic makes and combines numbers of one precision, on one goroutine.
type arithmetic struct {
	precision    uint
	product, sum big.Float // scratch
}

func (m *arithmetic) number() *big.Float { return new(big.Float).SetPrec(m.precision) }

func (m *arithmetic) vector(n int) []big.Float {
	x := make([]big.Float, n)
	for i := range x {
		x[i].SetPrec(m.precision)
	}
	return x
}

// set sets z to x, rounded, and returns it.
func (m *arithmetic) set(z *big.Float, x rat.Num) *big.Float {
	n, d := x.Ints()
	z.SetPrec(m.precision)
	return z.Quo(m.number().SetInt(n), m.number().SetInt(d))
}

// addProduct adds x × y to z. It goes through m.sum, as math/big would allocate.
func (m *arithmetic) addProduct(z, x, y *big.Float) {
	m.product.SetPrec(m.precision).Mul(x, y)
	m.sum.SetPrec(m.precision).Add(z, &m.product)
	z.Set(&m.sum)
}

// dot returns Σ x[i] × y[i].
func (m *arithmetic) dot(x, y []big.Float) *big.Float {
	sum := m.number()
	for i := range x {
		m.addProduct(sum, &x[i], &y[i])
	}
	return sum
}

// addScaled adds factor × x to z.
func (m *arithmetic) addScaled(z []big.Float, factor *big.Float, x []big.Float) {
	for i := range z {
		m.addProduct(&z[i], factor, &x[i])
	}
}

// largest returns the largest |x[i]|.
func largest(x []big.Float) *big.Float {
	var top, size big.Float
	for i := range x {
		size.Abs(&x[i])
		if size.Cmp(&top) > 0 {
			top.Set(&size)
		}
	}
	return &top
}
