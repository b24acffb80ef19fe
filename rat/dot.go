package rat

import (
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/internal/trusted/packed"
)

// Dot sets z to the sum of p[first+k] × v[index[k]] over all k.
func (z *Frac) Dot(p *Vector, first int, index []int32, v *Vector) *Frac {
	if len(index) == 0 {
		return z.SetNum(Num{})
	}
	done := z.dotRun(p.storage(), first, index, v.storage())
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

// dotRun is Dot over the leading terms that have the denominators of the first,
// which is Σ numerator × numerator over the product of those two. It returns
// the number of these terms.
func (z *Frac) dotRun(p *packed.Vector, first int, index []int32, v *packed.Vector) int {
	row := p.Cells()[first : first+len(index)]
	values := v.Cells()
	rowD1, valuesD1 := row[0].D1, values[index[0]].D1
	var short packed.Sum // of the terms with two words; the others go straight to z.N
	z.N.SetInt64(0)
	k := 0
	for k < len(index) {
		a, b := row[k], values[index[k]]
		if a.D1 != rowD1 || b.D1 != valuesD1 {
			break
		}
		if fits(a.N) && fits(b.N) {
			short.Add(magnitude(a.N), magnitude(b.N), a.N^b.N < 0)
			k++
		} else {
			k += z.addLongTerms(p, row[k:], index[k:], v)
		}
	}
	short.AddTo(&z.N, &z.t)
	p.Load(&z.D, rowD1+1)
	if valuesD1 != 0 {
		z.scale(&z.D, v.Load(&z.u, valuesD1+1))
	}
	return k
}

// addLongTerms adds the numerator of the first term to z.N, or those of the first
// four if one pass can do that. It returns how many it added.
func (z *Frac) addLongTerms(p *packed.Vector, row []packed.Cell, index []int32, v *packed.Vector) int {
	var terms fourTerms
	if terms.gather(row, index, v) {
		z.t.SetBits(terms.sum(z.t.Bits()))
		if terms.negative {
			z.t.Neg(&z.t)
		}
		z.N.Add(&z.N, &z.t)
		return 4
	}
	var shared big.Int
	value := &shared
	if n := v.Cells()[index[0]].N; fits(n) {
		value = z.w.SetInt64(n) // in z's memory, to save an allocation
	} else {
		v.View(value, n)
	}
	packed.Mul(&z.t, value, p.Load(&z.u, row[0].N))
	z.N.Add(&z.N, &z.t)
	return 1
}

// fourTerms is ± Σ weight[k] × value[k], where the values are of one length.
// One pass over all four takes half the time of four multiplications.
type fourTerms struct {
	weight   [4]uint64
	value    [4][]big.Word
	negative bool
}

// gather takes the first four terms, and reports whether they are alike: each a word
// times a long integer, all of one length, sign and denominator.
func (f *fourTerms) gather(row []packed.Cell, index []int32, v *packed.Vector) bool {
	if len(row) < 4 {
		return false
	}
	first := v.Cells()[index[0]]
	f.negative = row[0].N^first.N < 0
	for k := range 4 {
		a, b := row[k], v.Cells()[index[k]]
		wordTimesLong := fits(a.N) && !fits(b.N)
		sameDenominators := a.D1 == row[0].D1 && b.D1 == first.D1
		sameSign := (a.N^b.N < 0) == f.negative
		if !wordTimesLong || !sameDenominators || !sameSign {
			return false
		}
		f.weight[k] = magnitude(a.N)
		f.value[k] = v.Words(b.N)
		if len(f.value[k]) != len(f.value[0]) {
			return false
		}
	}
	return true
}

// sum returns the magnitude of the sum, in the memory of z. Each weight is below
// 2^62, so a column of four products and a carry is below 2^128.
func (f *fourTerms) sum(z []big.Word) []big.Word {
	n := len(f.value[0])
	z = slices.Grow(z[:0], n+1)[:n+1]
	x0, x1, x2, x3 := f.value[0][:n], f.value[1][:n], f.value[2][:n], f.value[3][:n]
	var carry uint64
	for i := range z[:n] {
		high, low := addProduct(0, carry, f.weight[0], x0[i])
		high, low = addProduct(high, low, f.weight[1], x1[i])
		high, low = addProduct(high, low, f.weight[2], x2[i])
		carry, low = addProduct(high, low, f.weight[3], x3[i])
		z[i] = big.Word(low)
	}
	z[n] = big.Word(carry)
	return z
}

// addProduct returns the 128-bit integer (high, low) plus w × x.
func addProduct(high, low, w uint64, x big.Word) (uint64, uint64) {
	productHigh, productLow := bits.Mul64(w, uint64(x))
	low, carry := bits.Add64(low, productLow, 0)
	high, _ = bits.Add64(high, productHigh, carry)
	return high, low
}
