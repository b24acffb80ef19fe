package certify

import (
	"cmp"
	"slices"

	"dmdpcert/rat"
)

// A share is a number that belongs to a class: a probability, or a coefficient.
type share struct {
	class  int
	amount rat.Num
}

// A spread is the probability that an action gives each class other than 0.
type spread struct {
	shares []share // by increasing class, all positive
	action int     // whose shares these are, if known
	known  bool
	sum    collector
}

// of returns the spread of action a. The result is valid until the next call.
func (z *spread) of(v *valuation, a int, class func(s int) int) []share {
	if z.known && z.action == a {
		return z.shares
	}
	z.sum.reset()
	for k, t := range v.successors(a) {
		if c := class(int(t)); c != 0 {
			z.sum.add(c, v.m.Probability(a, k))
		}
	}
	z.shares = z.sum.collect()
	z.action = a
	z.known = true
	return z.shares
}

// sameSpread reports whether actions a and b give each class the same probability.
func (w *workspace) sameSpread(a, b int, class func(s int) int) bool {
	if a == b {
		return true
	}
	ofA := w.spreads[0].of(w.valuation, a, class)
	ofB := w.spreads[1].of(w.valuation, b, class)
	return slices.EqualFunc(ofA, ofB, func(x, y share) bool {
		return x.class == y.class && x.amount.Cmp(y.amount) == 0
	})
}

// A collector adds up shares by class.
type collector struct {
	shares []share
	like   []rat.Num // scratch
}

func (z *collector) reset() { z.shares = z.shares[:0] }

func (z *collector) add(class int, amount rat.Num) { z.shares = append(z.shares, share{class, amount}) }

// collect returns the totals that are not 0, by increasing class. They are valid until the next reset.
func (z *collector) collect() []share {
	all := z.shares
	slices.SortFunc(all, func(x, y share) int { return cmp.Compare(x.class, y.class) })
	totals := all[:0]
	for k, next := range all {
		z.like = append(z.like, next.amount)
		if k+1 < len(all) && all[k+1].class == next.class {
			continue
		}
		total := rat.Sum(z.like)
		z.like = z.like[:0]
		if total.Sign() != 0 {
			totals = append(totals, share{next.class, total})
		}
	}
	return totals
}
