package packed

import "math/big"

// Products adds up products of integers. Short ones it multiplies word by word, and
// carries only at the end, which spares most of the time of math/big. The zero value is 0.
type Products struct {
	columns [2 * shortWords]Sum // by the power of 2^64
	used    int
	long    big.Int // the sum of the others
	term    big.Int
}

// Add adds x × y.
func (p *Products) Add(x, y *big.Int) {
	xs, ys := x.Bits(), y.Bits()
	if max(len(xs), len(ys)) > shortWords {
		p.long.Add(&p.long, p.term.Mul(x, y))
		return
	}
	negative := x.Sign() != y.Sign()
	p.used = max(p.used, len(xs)+len(ys)-1)
	for j, b := range ys {
		columns := p.columns[j:][:len(xs)]
		for i, a := range xs {
			columns[i].Add(uint64(a), uint64(b), negative)
		}
	}
}

// Take sets z to the sum, and p to 0.
func (p *Products) Take(z *big.Int) *big.Int {
	var words [2*shortWords + 2]big.Word
	sum := Wide(words[:p.used+3])
	for i, column := range p.columns[:p.used] {
		sum[i:].Add(column)
	}
	clear(p.columns[:p.used])
	p.used = 0
	sum.Take(z)
	if p.long.Sign() != 0 {
		z.Add(z, &p.long)
		p.long.SetInt64(0)
	}
	return z
}
