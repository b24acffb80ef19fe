package compact

import (
	"math/bits"

	"dmdpcert/internal/trusted/gcd"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// Align rewrites the list over one denominator, which makes sums of it fast. It changes
// no value. Decimals that would no longer fit a word are left as they are.
func (l *List) Align() {
	if l.oneDenominator() {
		return
	}
	if most, ok := l.mostPlaces(); ok {
		l.alignDecimals(most)
		return
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	w.nums = l.Nums(w.nums[:0])
	Align(w.nums)
	l.Reset()
	for _, x := range w.nums {
		l.Append(x)
	}
}

// oneDenominator reports whether all elements fit cells, and have the same denominator.
func (l *List) oneDenominator() bool {
	for _, c := range l.Cells {
		if c.tag() != l.Cells[0].tag() || c.Long() {
			return false
		}
	}
	return true
}

// mostPlaces returns the most decimal places of an element, if all are decimals.
func (l *List) mostPlaces() (most int, ok bool) {
	var tag uint32
	for _, c := range l.Cells {
		tag = max(tag, c.tag())
	}
	return int(tag), tag < longTag
}

// alignDecimals gives every element so many places, if all then fit a word.
func (l *List) alignDecimals(places int) {
	if places > packed.WordPlaces {
		return
	}
	factor := func(c Cell) uint64 { return uint64(packed.WordTens[places-int(c.tag())]) }
	for _, c := range l.Cells {
		if _, ok := product(c.Digits(), factor(c)); !ok {
			return
		}
	}
	for i, c := range l.Cells {
		l.Cells[i] = newCell(c.Digits()*factor(c), uint32(places), c.Negative())
	}
}

// Align rewrites xs over their least common denominator, which makes rat.Frac.Dot
// fast. It changes no value, and does nothing if that denominator would be long.
func Align(xs []rat.Num) {
	common, ok := commonWord(xs)
	if !ok {
		alignLong(xs)
		return
	}
	for i, x := range xs {
		if _, d, _ := x.Words(); d != common {
			xs[i] = x.Mul(rat.New(common/d, common/d))
		}
	}
}

// commonWord returns the least common denominator of xs, if it and they fit words.
func commonWord(xs []rat.Num) (_ int64, ok bool) {
	common := uint64(1)
	for _, x := range xs {
		_, d, ok := x.Words()
		if ok && uint64(d) != common {
			// lcm(common, d) = common / gcd(common, d) × d
			common, ok = product(common/gcd.Words(common, uint64(d)), uint64(d))
		}
		if !ok {
			return 0, false
		}
	}
	return int64(common), true
}

func alignLong(xs []rat.Num) {
	const longest = 256 // bits; beyond it, aligning would square the size of a row
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	x, common, factor, remainder := &w.x, &w.y.D, &w.t, &w.u
	common.SetInt64(1)
	for _, next := range xs {
		x.SetNum(next)
		if x.D.BitLen() > longest {
			return
		}
		factor.QuoRem(common, &x.D, remainder)
		if remainder.Sign() == 0 {
			continue
		}
		// lcm(common, d) = common × d / gcd(common mod d, d)
		factor.Quo(&x.D, remainder.GCD(nil, nil, remainder, &x.D))
		common.Mul(common, factor)
		if common.BitLen() > longest {
			return
		}
	}
	for i := range xs {
		x.SetNum(xs[i])
		factor.QuoRem(common, &x.D, remainder)
		xs[i] = rat.FromInts(w.u.Mul(&x.N, factor), common)
	}
}

// product returns a × b, and whether it is below packed.WordLimit.
func product(a, b uint64) (uint64, bool) {
	high, low := bits.Mul64(a, b)
	return low, high == 0 && low < packed.WordLimit
}
