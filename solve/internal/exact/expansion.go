package exact

import (
	"context"
	"math/big"
	"math/bits"
	"math/rand/v2"

	"dmdpcert/internal/trusted/par"
)

const (
	probeBits      = 8  // of the probe's weights
	confidenceBits = 16 // to spare in a reconstruction, so that few are accidents
)

// An expansion is the X of numeric lifting, a binary fraction for each component.
//
// A denominator of k bits takes 2k bits to find, but the numerators then take only
// k. So the later digits are kept just for the probe, a random combination of all
// components, which almost always has their common denominator.
type expansion struct {
	point     int // bits after the binary point
	errorBits int // X is within 2^errorBits of 2^point times the solution
	length    int // the longest denominator to look for

	digits [][]int64 // by step, then component
	points []int     // by step: the point after it
	spare  []int64   // room for digits, if the last were not kept

	weights []uint8 // by component
	probe   big.Int // Σ weights × X
}

func newExpansion(n, point, errorBits, length int) expansion {
	x := expansion{point: point, errorBits: errorBits, length: length, weights: make([]uint8, n)}
	rng := rand.NewPCG(1, 1)
	for i := range x.weights {
		x.weights[i] = uint8(rng.Uint64()%(1<<probeBits-1) + 1)
	}
	return x
}

// probeErrorBits is errorBits for the probe, whose error is the weighted sum of all.
func (x *expansion) probeErrorBits() int {
	return x.errorBits + probeBits + bits.Len(uint(len(x.weights)))
}

// enough returns the point at which the longest denominator is sure to show.
func (x *expansion) enough() int {
	forDenominator := 2*x.length + x.probeErrorBits() + confidenceBits + 2
	forNumerators := x.length + x.errorBits + spareBits/2
	return max(forDenominator, forNumerators)
}

// buffer returns room for the next digits.
func (x *expansion) buffer() []int64 {
	if x.spare == nil {
		x.spare = make([]int64, len(x.weights))
	}
	return x.spare
}

// append sets X to 2^shift·X + digits.
func (x *expansion) append(digits []int64, shift int) {
	// The halves of the digits are summed apart, so as not to overflow.
	const halfBits = digitBits / 2
	var high, low int64
	for i, d := range digits {
		high += int64(x.weights[i]) * (d >> halfBits)
		low += int64(x.weights[i]) * (d & (1<<halfBits - 1))
	}
	sum := big.NewInt(high)
	sum.Lsh(sum, halfBits)
	sum.Add(sum, big.NewInt(low))
	x.probe.Lsh(&x.probe, uint(shift))
	x.probe.Add(&x.probe, sum)

	if x.point < x.length+x.errorBits+spareBits { // the numerators may need these digits
		x.digits = append(x.digits, digits)
		x.points = append(x.points, x.point+shift)
		x.spare = nil
	}
	x.point += shift
}

// denominatorOf returns that of the simple fraction within 2^errorBits of
// numerator / 2^point, or nil if there is none.
func denominatorOf(ctx context.Context, numerator *big.Int, point, errorBits int) *big.Int {
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(point))
	d := cofactor(ctx, modulus, new(big.Int).Mod(numerator, modulus), (point+errorBits)/2)
	if 2*d.BitLen()+errorBits+confidenceBits > point {
		return nil
	}
	return d
}

// reconstruct returns the fractions that X seems to near, or nil if it is too early.
func (x *expansion) reconstruct(ctx context.Context) *solution {
	d := denominatorOf(ctx, &x.probe, x.point, x.probeErrorBits())
	if d == nil {
		return nil
	}
	// Take only as many digits as the numerators need.
	errorBits := d.BitLen() + x.errorBits // of d·X
	steps := 1
	for steps < len(x.points) && x.points[steps-1] < errorBits+spareBits {
		steps++
	}
	if x.points[steps-1] <= errorBits+confidenceBits {
		return nil
	}
	return x.roundOver(ctx, d, steps)
}

// roundOver returns the fractions over d, or over a small multiple of it, that X was
// near after so many steps. It returns nil if a component is near none.
func (x *expansion) roundOver(ctx context.Context, d *big.Int, steps int) *solution {
	n := len(x.weights)
	point := x.points[steps-1]
	errorBits := d.BitLen() + x.errorBits // of d·X
	s := &solution{n: make([]*big.Int, n), d: d}
	missed := make([]*big.Int, n) // a factor that d lacks for this component
	roundComponents := func(lo, hi int) error {
		var component, product, rest big.Int
		for i := lo; i < hi; i++ {
			product.Mul(x.component(&component, i, steps), d)
			s.n[i] = nearest(&product, point, &rest)
			if rest.BitLen() <= errorBits {
				continue
			}
			// d·X is not whole, and its fraction shows the missed factor. Dropping all
			// but a few of its wrong bits adds one to the error.
			const wrongBits = 2
			dropped := errorBits - wrongBits
			rest.Rsh(&rest, uint(dropped))
			missed[i] = denominatorOf(ctx, &rest, point-dropped, wrongBits+1)
			if missed[i] == nil {
				return errNotSolved
			}
			product.Mul(&product, missed[i])
			s.n[i] = nearest(&product, point, &rest)
		}
		return nil
	}
	words := 1 + d.BitLen()/64
	work := n * (64 + steps + words*words/4)
	if err := par.For(ctx, n, max(8, par.Grain(n, work)), roundComponents); err != nil {
		return nil
	}
	s.restore(missed)
	return s
}

// nearest returns x / 2^point rounded, and sets rest to what is left of x.
func nearest(x *big.Int, point int, rest *big.Int) *big.Int {
	n := new(big.Int).Rsh(x, uint(point-1))
	n.Add(n, big.NewInt(1))
	n.Rsh(n, 1)
	rest.Lsh(n, uint(point))
	rest.Sub(x, rest)
	return n
}

// restore puts numerators that are over d × missed[i] (nil for 1) over one denominator.
func (s *solution) restore(missed []*big.Int) {
	all := big.NewInt(1)
	for _, factor := range missed {
		if factor != nil {
			new(divider).include(all, factor)
		}
	}
	if isOne(all) {
		return
	}
	for i, n := range s.n {
		if missed[i] == nil {
			n.Mul(n, all)
		} else {
			n.Mul(n, missed[i].Quo(all, missed[i]))
		}
	}
	s.d.Mul(s.d, all)
}

// component sets z to X[i] as it was after so many steps.
func (x *expansion) component(z *big.Int, i, steps int) *big.Int {
	last := x.points[steps-1]
	words := append(z.Bits()[:0], make([]big.Word, (last-x.points[0])/64+2)...)
	// From the lowest digit up, keep the bits below the next digit and carry the rest.
	carry := int64(0)
	for step := steps - 1; step > 0; step-- {
		at := last - x.points[step] // the place of this digit's lowest bit
		shift := x.points[step] - x.points[step-1]
		carry += x.digits[step][i]
		field := big.Word(carry) & (1<<shift - 1)
		words[at/64] |= field << (at % 64)
		words[at/64+1] |= field >> (64 - at%64)
		carry >>= shift
	}
	top := big.NewInt(carry + x.digits[0][i])
	top.Lsh(top, uint(last-x.points[0]))
	z.SetBits(words)
	return z.Add(z, top)
}
