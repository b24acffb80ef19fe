package certify

import (
	"cmp"
	"slices"

	"dmdpcert/rat"
)

// A spread is the probability that an action gives each class other than 0.
type spread struct {
	shares []share // by increasing class, all positive
	action int     // whose shares these are, if known
	known  bool

	parts []rat.Num // scratch
}

// A share is a probability into a class.
type share struct {
	class int
	p     rat.Num
}

// of returns the spread of action a. The result is valid until the next call.
func (z *spread) of(v *valuation, a int, class func(s int) int) []share {
	if z.known && z.action == a {
		return z.shares
	}
	z.action, z.known = a, true
	z.shares = z.shares[:0]
	for k, t := range v.successors(a) {
		if c := class(int(t)); c != 0 {
			z.shares = append(z.shares, share{c, v.m.Probability(a, k)})
		}
	}
	slices.SortFunc(z.shares, func(x, y share) int { return cmp.Compare(x.class, y.class) })
	z.merge()
	return z.shares
}

// merge adds up the shares of each class, which stand side by side.
func (z *spread) merge() {
	all := z.shares
	z.shares = all[:0]
	for k, next := range all {
		z.parts = append(z.parts, next.p)
		lastOfClass := k+1 == len(all) || all[k+1].class != next.class
		if lastOfClass {
			z.shares = append(z.shares, share{next.class, rat.Sum(z.parts)})
			z.parts = z.parts[:0]
		}
	}
}

// sameSpread reports whether actions a and b give each class the same probability.
func (w *workspace) sameSpread(a, b int, class func(s int) int) bool {
	if a == b {
		return true
	}
	ofA := w.spreads[0].of(w.valuation, a, class)
	ofB := w.spreads[1].of(w.valuation, b, class)
	return slices.EqualFunc(ofA, ofB, func(x, y share) bool {
		return x.class == y.class && x.p.Cmp(y.p) == 0
	})
}
