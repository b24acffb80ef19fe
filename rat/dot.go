package rat

import (
	"math/big"
	"math/bits"
	"slices"
)

// Dot sets z to the sum of p[first+k] × v[index[k]] over all k.
func (z *Frac) Dot(p *Vector, first int, index []int32, v *Vector) *Frac {
	if len(index) == 0 {
		return z.SetNum(Num{})
	}
	done := z.dotRun(p, first, index, v)
	if done == len(index) {
		return z
	}
	// Denominators differ. Adding in halves keeps the long operands few.
	if z.spare == nil {
		z.spare = new(Frac)
	}
	half := max(done, len(index)/2)
	z.Add(z.spare.Dot(p, first+done, index[done:half], v))
	return z.Add(z.spare.Dot(p, first+half, index[half:], v))
}

// dotRun is Dot over the leading terms that have the denominators of the first.
// It returns their number.
func (z *Frac) dotRun(p *Vector, first int, index []int32, v *Vector) int {
	row := p.cells[first : first+len(index)]
	pDen, vDen := row[0].d1, v.cells[index[0]].d1
	var sums [2][3]uint64 // the word-sized products: positive, negative
	z.N.SetInt64(0)
	k := 0
	for ; k < len(index); k++ {
		a, b := row[k], v.cells[index[k]]
		if a.d1 != pDen || b.d1 != vDen {
			break
		}
		if fits(a.n) && fits(b.n) {
			hi, lo := bits.Mul64(magnitude(a.n), magnitude(b.n))
			sum, carry := &sums[uint64(a.n^b.n)>>63], uint64(0)
			sum[0], carry = bits.Add64(sum[0], lo, 0)
			sum[1], carry = bits.Add64(sum[1], hi, carry)
			sum[2] += carry
		} else if z.addFour(row[k:], index[k:], v) {
			k += 3
		} else {
			var shared big.Int
			factor := &shared
			if fits(b.n) {
				factor = z.w.SetInt64(b.n)
			} else {
				v.view(factor, b.n)
			}
			z.N.Add(&z.N, z.t.Mul(factor, p.load(&z.u, a.n)))
		}
	}
	if sums[0] != [3]uint64{} {
		z.N.Add(&z.N, setWords(&z.t, sums[0]))
	}
	if sums[1] != [3]uint64{} {
		z.N.Sub(&z.N, setWords(&z.t, sums[1]))
	}
	p.load(&z.D, pDen+1)
	if vDen != 0 {
		z.scale(&z.D, v.load(&z.u, vDen+1))
	}
	return k
}

// addFour adds the first four terms to z.N in one pass, which takes half the time of
// four, if they are alike: a word times a long integer, of one length, sign and denominator.
func (z *Frac) addFour(row []cell, index []int32, v *Vector) bool {
	if len(row) < 4 {
		return false
	}
	var w [4]uint64
	var x [4][]big.Word
	first := v.cells[index[0]]
	negative := row[0].n^first.n < 0
	for k := range 4 {
		a, b := row[k], v.cells[index[k]]
		if !fits(a.n) || fits(b.n) || a.d1 != row[0].d1 || b.d1 != first.d1 || a.n^b.n < 0 != negative {
			return false
		}
		if w[k], x[k] = magnitude(a.n), v.words(b.n); len(x[k]) != len(x[0]) {
			return false
		}
	}
	sum := slices.Grow(z.t.Bits()[:0], len(x[0])+1)[:len(x[0])+1]
	if combine(sum, &w, &x); negative {
		z.N.Sub(&z.N, z.t.SetBits(sum))
	} else {
		z.N.Add(&z.N, z.t.SetBits(sum))
	}
	return true
}

// combine sets z, one word longer than each x, to Σ w[k] × x[k]. As w[k] < 2^62,
// a column with its carry is below 2^128.
func combine(z []big.Word, w *[4]uint64, x *[4][]big.Word) {
	n := len(z) - 1
	x0, x1, x2, x3 := x[0][:n], x[1][:n], x[2][:n], x[3][:n]
	var high uint64
	for i := range z[:n] {
		hi, lo := addProduct(0, high, w[0], x0[i])
		hi, lo = addProduct(hi, lo, w[1], x1[i])
		hi, lo = addProduct(hi, lo, w[2], x2[i])
		high, lo = addProduct(hi, lo, w[3], x3[i])
		z[i] = big.Word(lo)
	}
	z[n] = big.Word(high)
}

func addProduct(hi, lo, w uint64, x big.Word) (uint64, uint64) {
	productHi, productLo := bits.Mul64(w, uint64(x))
	lo, carry := bits.Add64(lo, productLo, 0)
	hi, _ = bits.Add64(hi, productHi, carry)
	return hi, lo
}

func setWords(z *big.Int, w [3]uint64) *big.Int {
	return z.SetBits(append(z.Bits()[:0], big.Word(w[0]), big.Word(w[1]), big.Word(w[2])))
}
