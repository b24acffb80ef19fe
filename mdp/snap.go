package mdp

import (
	"math/big"
	"slices"
	"strings"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// snapDigits is the most digits that snapping trusts; a float64 holds 15 for sure.
const snapDigits = 15

// snap returns p with each rounded number replaced by the simplest fraction within
// the precision of the longest one, if that makes them sum to 1. Otherwise it returns nil.
func snap(p *compact.List) *compact.List {
	var places, digits int
	rounded := make([]bool, p.Len())
	for k := range rounded {
		xPlaces, xDigits := writtenPrecision(p.At(k))
		places = max(places, xPlaces)
		digits = max(digits, xDigits)
		rounded[k] = xPlaces > 0
	}
	// Writers count decimal places or significant digits, and round or truncate.
	counts := []int{min(places, snapDigits), min(places, digits, snapDigits)}
	simple := make([]rat.Num, p.Len())
	for _, count := range slices.Compact(counts) {
		unit := packed.WordTens[count]
		for _, parts := range []int64{2 * unit, unit} {
			for k := range simple {
				simple[k] = p.At(k)
				if rounded[k] {
					simple[k] = simplestNear(simple[k], parts)
				}
			}
			if maySumToOne(simple) && rat.Sum(simple).Cmp(one) == 0 {
				return listOf(simple)
			}
		}
	}
	return nil
}

// losesOne reports whether a probability that was written as positive is 0 after snapping.
func losesOne(written, simple *compact.List) bool {
	for k, cell := range simple.Cells {
		if cell.Zero() && !written.Cells[k].Zero() {
			return true
		}
	}
	return false
}

func listOf(xs []rat.Num) *compact.List {
	list := new(compact.List)
	for _, x := range xs {
		list.Append(x)
	}
	return list
}

// writtenPrecision returns the decimal places and significant digits that x was
// written with, or zeros if it is an integer or a short fraction, and so exact.
// Beyond snapDigits it may say less than there are.
func writtenPrecision(x rat.Num) (places, digits int) {
	if n, places, ok := x.Digits(); ok {
		digits = 1
		for digits < snapDigits && n >= uint64(packed.WordTens[digits]) {
			digits++
		}
		if places == 0 {
			return 0, 0
		}
		return places, digits
	}
	n, d := x.Ints()
	if d.BitLen() > 50 { // 10^15 has 50 bits, and a fraction this long is taken for a float's own value
		return snapDigits, len(n.String())
	}
	if power := d.String(); strings.TrimRight(power, "0") == "1" && len(power) > 1 {
		return len(power) - 1, len(n.String())
	}
	return 0, 0
}

// simplestNear returns the fraction of least denominator that is nearer to x ≥ 0 than 1/parts.
func simplestNear(x rat.Num, parts int64) rat.Num {
	if simple, ok := simplestNearInWords(x, uint64(parts)); ok {
		return simple
	}
	tolerance := rat.New(1, parts)
	return simplestBetween(x.Sub(tolerance), x.Add(tolerance))
}

// simplestBetween returns the fraction of least denominator strictly between lo
// and hi, for lo < hi and 0 < hi, by their common continued fraction.
func simplestBetween(lo, hi rat.Num) rat.Num {
	if lo.Sign() < 0 {
		return rat.Num{}
	}
	// The result is (p1·y + p0) / (q1·y + q0) for the simplest y in (a/b, c/d), where d = 0 is ∞.
	a, b := lo.Ints()
	c, d := hi.Ints()
	p0, q0 := big.NewInt(0), big.NewInt(1)
	p1, q1 := big.NewInt(1), big.NewInt(0)
	var whole, t big.Int
	for {
		// Take the whole part of a/b from both ends.
		whole.Quo(a, b)
		a.Sub(a, t.Mul(&whole, b))
		c.Sub(c, t.Mul(&whole, d))
		last := c.Cmp(d) > 0 // the next integer is below the upper end, so it is y
		if last {
			whole.Add(&whole, big.NewInt(1))
		}
		p0.Add(p0, t.Mul(&whole, p1))
		q0.Add(q0, t.Mul(&whole, q1))
		if last {
			return rat.FromInts(p0, q0)
		}
		// y = whole + 1/y', with y' in (d/c, b/a).
		p0, p1 = p1, p0
		q0, q1 = q1, q0
		a, b, c, d = d, c, b, a
	}
}
