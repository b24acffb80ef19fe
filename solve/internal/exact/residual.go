package exact

import (
	"context"
	"math"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/kernel"
)

// residualBits bounds the residual: |R[i]| < 2^residualBits × A[i][i].
const residualBits = 8

// A residual is the R of numeric lifting. Products of A and a digit are long, but
// they cancel to something small, so all of it is computed modulo 2^(64·width),
// in two's complement. An overflow would go unseen only until block.seemsToSolve.
type residual struct {
	*block
	width   int       // words in a number
	a       []uint64  // -A, by edge
	dense   []int32   // -A in full, if it is mostly filled and its entries are this short
	offset  []uint64  // by row: cancels the 2^digitBits that makes digits unsigned
	r, next []uint64  // by row
	inverse []float64 // by row: 2^(64·top) / A[i][i]
	top     []int32   // by row: the lowest of the words that its float is made from
	unread  int       // low bits of b that are yet to enter R
}

// newResidual returns R for X = 0: the leading bits of b, no longer than the diagonal.
func newResidual(b *block) *residual {
	n := b.Len()
	r := &residual{block: b, inverse: make([]float64, n), top: make([]int32, n)}
	r.measureRows()
	w := r.width
	r.a = make([]uint64, len(b.To)*w)
	r.offset = make([]uint64, n*w)
	r.r = make([]uint64, n*w)
	r.next = make([]uint64, n*w)
	var x rat.Frac
	var sum, leading big.Int
	for i := range n {
		sum.SetInt64(0)
		for e := int(b.Start[i]); e < int(b.Start[i+1]); e++ {
			x.SetAt(&b.a, e)
			sum.Add(&sum, &x.N)
			x.Neg()
			setWords(r.a[e*w:][:w], &x.N)
		}
		// -A·digits = -A·(digits + 2^digitBits) + 2^digitBits × the sum of the row
		sum.Lsh(&sum, digitBits)
		setWords(r.offset[i*w:][:w], &sum)

		// Rounded toward 0, since the unread bits will come in with the sign of b.
		leading.Abs(b.b[i])
		leading.Rsh(&leading, uint(r.unread))
		if b.b[i].Sign() < 0 {
			leading.Neg(&leading)
		}
		setWords(r.r[i*w:][:w], &leading)
	}
	r.fillDense()
	return r
}

// measureRows sets width, unread, top and inverse from the diagonal of A.
func (r *residual) measureRows() {
	const floatWords = 3 // the leading words of a number that decide its float
	var diagonal rat.Frac
	for i := range r.Len() {
		diagonal.SetAt(&r.block.a, int(r.Start[i]))
		length := diagonal.N.BitLen()
		words := (length + 2*residualBits + 64) / 64
		r.width = max(r.width, words)
		r.unread = max(r.unread, r.b[i].BitLen()-length+1)
		r.top[i] = int32(max(words-floatWords, 0))
		fraction, exponent := diagonal.Frexp()
		r.inverse[i] = math.Ldexp(1/fraction, 64*int(r.top[i])-exponent)
	}
}

// fillDense sets dense, if A is more than half filled and its entries fit 32 bits.
func (r *residual) fillDense() {
	n := r.Len()
	isLong := func(a uint64) bool { return int64(a) != int64(int32(a)) }
	if r.width != 1 || 2*len(r.To) <= n*n || slices.ContainsFunc(r.a, isLong) {
		return
	}
	r.dense = make([]int32, n*n)
	for i := range n {
		for e := r.Start[i]; e < r.Start[i+1]; e++ {
			r.dense[i*n+int(r.To[e])] = int32(r.a[e])
		}
	}
}

// floats sets rho to R over the diagonal of A, with the unread bits of b as its fraction.
func (r *residual) floats(rho []float64) {
	const fractionBits = 60
	for i := range rho {
		rho[i] = r.relative(r.r, i)
		if r.unread > 0 && r.top[i] == 0 {
			fraction := bitsOf(r.b[i], r.unread-fractionBits, fractionBits)
			rho[i] += float64(fraction) * (1.0 / (1 << fractionBits)) * r.inverse[i]
		}
	}
}

// relative returns row i of a residual over A[i][i].
func (r *residual) relative(numbers []uint64, i int) float64 {
	if r.width == 1 {
		return float64(int64(numbers[i])) * r.inverse[i]
	}
	words := numbers[i*r.width:][r.top[i]:r.width]
	// A negative x is -1 - ^x, whose words are all positive and so do not cancel.
	sign := uint64(int64(words[len(words)-1]) >> 63)
	size := 0.0
	for k := len(words) - 1; k >= 0; k-- {
		size = size*0x1p64 + float64(words[k]^sign)
	}
	if sign != 0 {
		size = -1 - size
	}
	return size * r.inverse[i]
}

// advance sets R to 2^shift·R + the next bits of b - A·digits, and returns its size
// relative to the diagonal. If that is too large it leaves R alone, and is not ok.
func (r *residual) advance(ctx context.Context, digits []int64, shift int) (size float64, ok bool) {
	grain := par.Grain(len(digits), len(r.a))
	sizes := make([]float64, par.Pieces(len(digits), grain))
	err := par.For(ctx, len(digits), grain, func(lo, hi int) error {
		sizes[lo/grain] = r.advanceRows(lo, hi, digits, shift)
		return nil
	})
	size = slices.Max(sizes)
	ok = err == nil && size < 1<<residualBits
	if ok {
		r.r, r.next = r.next, r.r
		r.unread = max(r.unread-shift, 0)
	}
	return size, ok
}

// advanceRows writes some rows of the next R to r.next, and returns their relative size.
func (r *residual) advanceRows(lo, hi int, digits []int64, shift int) (size float64) {
	for i := lo; i < hi; i++ {
		var incoming int64
		if r.unread > 0 {
			incoming = bitsOf(r.b[i], r.unread-shift, shift)
		}
		if r.width == 1 {
			r.next[i] = r.r[i]<<shift + uint64(incoming) + r.narrowRow(i, digits)
		} else {
			r.wideRow(i, digits, shift, incoming)
		}
		if next := math.Abs(r.relative(r.next, i)); next > size {
			size = next
		}
	}
	return size
}

// narrowRow returns row i of -A·digits, for a width of one word.
func (r *residual) narrowRow(i int, digits []int64) (sum uint64) {
	if r.dense != nil {
		return uint64(kernel.IntegerDot(r.dense[i*len(digits):][:len(digits)], digits))
	}
	to := r.Out(int32(i))
	a := r.a[r.Start[i]:][:len(to)]
	for e, j := range to {
		sum += a[e] * uint64(digits[j])
	}
	return sum
}

// wideRow sets row i of r.next to incoming + 2^shift·R - A·digits, for any width.
func (r *residual) wideRow(i int, digits []int64, shift int, incoming int64) {
	w := r.width
	z := r.next[i*w:][:w]
	for k := range z {
		z[k] = uint64(incoming >> min(64*k, 63)) // the higher words repeat its sign
	}
	addProduct(z, r.r[i*w:][:w], 1<<shift)
	addProduct(z, r.offset[i*w:][:w], 1)
	for e := int(r.Start[i]); e < int(r.Start[i+1]); e++ {
		addProduct(z, r.a[e*w:][:w], uint64(digits[r.To[e]]+1<<digitBits))
	}
}
