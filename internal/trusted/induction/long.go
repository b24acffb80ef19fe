package induction

import (
	"math/big"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// A long holds a number between lo and lo + width, in units of 1/unit. The zero value is 0.
//
// Only a division that leaves a remainder adds to the width. So a value is
// exact as long as the unit is a multiple of its denominator.
type long struct{ lo, width big.Int }

func (z *long) set(x *long) {
	z.lo.Set(&x.lo)
	z.width.Set(&x.width)
}

func (z *long) add(x *long) {
	z.lo.Add(&z.lo, &x.lo)
	z.width.Add(&z.width, &x.width)
}

func (z *long) exact() bool { return z.width.Sign() == 0 }

// equal reports whether z and x are exact, and the same.
func (z *long) equal(x *long) bool { return z.exact() && x.exact() && z.lo.Cmp(&x.lo) == 0 }

// hi returns the upper end, for which it may use scratch.
func (z *long) hi(scratch *big.Int) *big.Int {
	if z.exact() {
		return &z.lo
	}
	return scratch.Add(&z.lo, &z.width)
}

// A longRow is a row in integers: γ × p is weights[k] / denominator.
type longRow struct {
	weights     []big.Int
	denominator big.Int
	residues    []uint64 // of γ × p, for the hashes of classes
}

// longScratch is the part of a worker that long values need.
type longScratch struct {
	longs           []*long // the q of the contenders
	other           long
	products        packed.Products
	sum, term, rest big.Int

	// The reward that was scaled last, since the next is often the same.
	reward       rat.Num
	scaledReward long
}

var bigOne = big.NewInt(1)

// longRowOf returns the row of action a.
func (w *worker) longRowOf(a int) *longRow {
	row := w.layout.rowOf(a)
	if known := row.long.Load(); known != nil {
		return known
	}
	weights := w.layout.exactWeights(row)
	r := &longRow{weights: make([]big.Int, len(weights)), residues: make([]uint64, len(weights))}
	common := newMultiple()
	for _, x := range weights {
		common.include(x)
	}
	r.denominator.Set(&common.value)
	inverse := inverseResidue(&r.denominator)
	for k, x := range weights {
		w.frac.SetNum(x)
		r.weights[k].Mul(&w.frac.N, w.term.Quo(&r.denominator, &w.frac.D))
		r.residues[k] = timesResidue(residue(&r.weights[k], &w.rest), inverse)
	}
	if row.long.CompareAndSwap(nil, r) {
		w.meter.held.Add(int64(len(weights)) * int64(r.denominator.BitLen()/8))
	}
	return r
}

// exactWeights returns γ × p for each successor of a row, in lowest terms.
func (l *layout) exactWeights(row *row) []rat.Num {
	weights := make([]rat.Num, len(l.successors(int(row.action))))
	for k := range weights {
		weights[k] = l.model.Probability(int(row.action), k).Mul(l.model.Discount()).Reduce()
	}
	return weights
}

// divide sets z.lo to ⌊n/d⌋, and widens z by 1 if that is not exact. n must not be z.lo.
func (w *worker) divide(z *long, n, d *big.Int) {
	w.worked += callCost + len(n.Bits())*len(d.Bits())
	if n.Sign() == 0 || d.Cmp(bigOne) == 0 {
		z.lo.Set(n)
		return
	}
	z.lo.QuoRem(n, d, &w.rest)
	if w.rest.Sign() < 0 {
		z.lo.Sub(&z.lo, bigOne)
	}
	if w.rest.Sign() != 0 {
		z.width.Add(&z.width, bigOne)
	}
}

// scaled returns a long that holds a reward of the model. It is valid until the next call.
func (w *worker) scaled(reward rat.Num) *long {
	if reward != w.reward {
		w.reward = reward
		w.frac.SetNum(w.signed(reward))
		w.scaledReward.width.SetInt64(0)
		w.divide(&w.scaledReward, packed.Mul(&w.term, w.unit, &w.frac.N), &w.frac.D)
	}
	return &w.scaledReward
}

// longQ sets z to r(a) + γ Σ p v. As γ Σ p ≤ 1, the sum is no wider than its widest value.
func (w *worker) longQ(z *long, a int, values []long) {
	row, next := w.longRowOf(a), w.layout.successors(a)
	z.width.SetInt64(0)
	for k := range row.weights {
		v, weight := &values[next[k]], &row.weights[k]
		if v.lo.Sign() != 0 {
			w.products.Add(&v.lo, weight)
			w.worked += callCost + len(v.lo.Bits())*len(weight.Bits())
		}
		if !v.exact() && v.width.Cmp(&z.width) > 0 {
			z.width.Set(&v.width)
		}
	}
	w.divide(z, w.products.Take(&w.sum), &row.denominator)
	if reward := w.layout.model.Reward(a); reward.Sign() != 0 {
		z.add(w.scaled(reward))
	}
}

// longContenders keeps those of state s that long values do not show to be
// beaten, and sets the state's long. It leaves their q in w.longs.
func (w *worker) longContenders(s int, best []int32) []int32 {
	highest := &w.now.longs[s]
	if len(best) == 1 {
		w.longQ(highest, int(best[0]), w.later.longs)
		return best
	}
	for len(w.longs) < len(best) {
		w.longs = append(w.longs, new(long))
	}
	// The maximum is at least the greatest lo, and at most that plus the greatest width.
	for k, a := range best {
		q := w.longs[k]
		w.longQ(q, int(a), w.later.longs)
		if k == 0 || q.lo.Cmp(&highest.lo) > 0 {
			highest.lo.Set(&q.lo)
		}
	}
	highest.width.SetInt64(0)
	kept := 0
	for k, a := range best {
		q := w.longs[k]
		if q.hi(&w.term).Cmp(&highest.lo) < 0 {
			continue
		}
		if q.width.Cmp(&highest.width) > 0 {
			highest.width.Set(&q.width)
		}
		best[kept] = a
		w.longs[kept], w.longs[k] = q, w.longs[kept]
		kept++
	}
	return best[:kept]
}
