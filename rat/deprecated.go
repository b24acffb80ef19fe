// The checker never runs this file: it keeps released functions working.

package rat

import (
	"math/big"

	"dmdpcert/internal/trusted/prefetch"
)

// Align rewrites xs over one denominator, which makes [Frac.Dot] fast. It changes
// no value, and does nothing if the common denominator would be long.
//
// Deprecated: it only tunes this module's own loops, and no result depends on it.
func Align(xs []Num) {
	const longest = 256 // bits
	common := big.NewInt(1)
	var factor big.Int
	for _, x := range xs {
		_, d := x.Ints()
		if d.BitLen() > longest {
			return
		}
		// lcm(common, d) = common × d / gcd(common, d)
		factor.GCD(nil, nil, common, d)
		common.Mul(common, d.Quo(d, &factor))
		if common.BitLen() > longest {
			return
		}
	}
	for i, x := range xs {
		n, d := x.Ints()
		factor.Quo(common, d)
		xs[i] = FromInts(n.Mul(n, &factor), common)
	}
}

// LongWords returns the number of words that the long elements take.
//
// Deprecated: it tells how a Vector is stored, which may change. Use [Num.BitLen].
func (v *Vector) LongWords() int { return v.storage().LongWords() }

// Prefetch reads the elements at index, so that they are in the processor's cache.
// The result means nothing.
//
// Deprecated: it only tunes this module's own loops, and no result depends on it.
func (v *Vector) Prefetch(index []int32) (ignored int64) {
	return prefetch.Read(v.storage().Cells(), index)[0].N
}
