package certify

import (
	"context"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A valuation computes with values/unit as the values of a model. Its results
// are times the unit too, so that a long shared denominator is never multiplied
// by another, and they are negated when the model minimizes.
type valuation struct {
	m      *mdp.Model
	values *rat.Vector
	unit   rat.Num
}

// gain returns the reward of action a, or minus its cost. The action -1 is the
// one a terminal state counts as having, with no reward and no successors.
func (v *valuation) gain(a int) rat.Num {
	switch {
	case a < 0:
		return rat.Num{}
	case v.m.Minimize():
		return v.m.Reward(a).Neg()
	}
	return v.m.Reward(a)
}

// overHorizon returns x / (1 - β).
func (v *valuation) overHorizon(x rat.Num) rat.Num { return x.Quo(one.Sub(v.m.Beta())) }

// A workspace holds the registers of one goroutine.
type workspace struct {
	*valuation
	x, y, kept            rat.Frac // for the caller
	gamma, scale, r, next rat.Frac // for the methods below
	spreads               [2]spread
}

func (v *valuation) workspace() *workspace {
	w := &workspace{valuation: v}
	w.gamma.SetNum(v.m.Discount())
	w.scale.SetNum(v.unit)
	return w
}

// v sets z to v(s).
func (w *workspace) v(z *rat.Frac, s int) *rat.Frac { return w.signed(z.SetAt(w.values, s)) }

// q sets z to r(a) + γ Σ p(t) v(t).
func (w *workspace) q(z *rat.Frac, a int) *rat.Frac {
	if a < 0 {
		return z.SetNum(rat.Num{})
	}
	return w.signed(w.m.Expect(z, a, w.values).Mul(&w.gamma).Add(w.r.SetNum(w.m.Reward(a)).Mul(&w.scale)))
}

// best sets z to the largest q(s,a) of state s.
func (w *workspace) best(z *rat.Frac, s int) *rat.Frac {
	z.SetNum(rat.Num{})
	first, end := w.m.ActionRange(s)
	for a := first; a < end; a++ {
		if w.q(&w.next, a); a == first || w.next.Cmp(z) > 0 {
			z.Set(&w.next)
		}
	}
	return z
}

func (w *workspace) signed(z *rat.Frac) *rat.Frac {
	if w.m.Minimize() {
		return z.Neg()
	}
	return z
}

func (v *valuation) grain() int {
	n := v.m.States()
	return par.Grain(n, (n+v.m.Transitions())*(8+(v.values.LongWords()+v.unit.BitLen()*n/64)/n))
}

// each calls check on every state, and returns the error of the first that fails.
func (v *valuation) each(ctx context.Context, check func(w *workspace, s int) error) error {
	_, _, err := v.largest(ctx, func(w *workspace, s int) (*rat.Frac, error) { return nil, check(w, s) })
	return err
}

// largest returns the largest of 0 and measure(s) over all states, and the first
// state that has it (-1 for 0). A nil measure counts for nothing.
func (v *valuation) largest(ctx context.Context, measure func(w *workspace, s int) (*rat.Frac, error)) (rat.Num, int, error) {
	grain := v.grain()
	tops := make([]rat.Num, par.Pieces(v.m.States(), grain))
	places := make([]int, len(tops))
	err := par.For(ctx, v.m.States(), grain, func(lo, hi int) error {
		w, top := v.workspace(), new(rat.Frac).SetNum(rat.Num{})
		for s := lo; s < hi; s++ {
			v.m.Prefetch(s, v.values)
			x, err := measure(w, s)
			if err != nil {
				return err
			}
			if x != nil && x.Cmp(top) > 0 {
				top.Set(x)
				places[lo/grain] = s
			}
		}
		tops[lo/grain] = top.Num()
		return nil
	})
	top, place := rat.Num{}, -1
	for i, x := range tops {
		if x.Cmp(top) > 0 {
			top, place = x, places[i]
		}
	}
	return top, place, err
}
