package certify

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"dmdpcert/rat"
)

// checkClasses confirms that the policy's values are constant on each class and
// 0 on class 0: under the policy, each state has the reward and the spread of the
// state before it in its class, and class 0 begins with a terminal state.
func (p *proof) checkClasses(ctx context.Context) error {
	if p.Classes == nil {
		return nil
	}
	before := make([]int, len(p.Classes))
	last := map[int]int{0: -1}
	for s, class := range p.Classes {
		t, seen := last[class]
		if before[s], last[class] = t, s; !seen {
			before[s] = s
		}
	}
	return p.each(ctx, func(w *workspace, s int) error {
		a, b, other := p.Policy[s], -1, "a state of class 0, which earns 0 and leads only to class 0"
		if before[s] >= 0 {
			b = p.Policy[before[s]]
		}
		sameReward := p.gain(a).Cmp(p.gain(b)) == 0
		if sameReward && p.sameSpread(w, a, b) {
			return nil
		}
		if p.Classes[s] != 0 {
			other = fmt.Sprintf("state %q of its class", p.m.StateName(before[s]))
		}
		if !sameReward {
			return reject("class", "it gains %s, not the %s of %s", p.gain(a).Brief(), p.gain(b).Brief(), other).at(p.m, s, a)
		}
		return reject("class", "its probability into some class differs from that of %s", other).at(p.m, s, a)
	})
}

// A spread is the probability that an action gives each class but 0.
type spread struct {
	shares []share // by increasing class, all positive
	of     int     // the action + 1, so that the zero value is that of action -1

	parts []rat.Num // scratch
}

type share struct {
	class int
	p     rat.Num
}

// sameSpread reports whether actions a and b give each class the same probability.
func (p *proof) sameSpread(w *workspace, a, b int) bool {
	return a == b || slices.EqualFunc(p.spread(&w.spreads[0], a), p.spread(&w.spreads[1], b), func(x, y share) bool {
		return x.class == y.class && x.p.Cmp(y.p) == 0
	})
}

func (p *proof) spread(z *spread, a int) []share {
	if z.of == a+1 {
		return z.shares
	}
	all := z.shares[:0]
	if a >= 0 {
		for k, t := range p.m.Successors(a) {
			if class := p.class(int(t)); class != 0 {
				all = append(all, share{class, p.m.Probability(a, k)})
			}
		}
	}
	slices.SortFunc(all, func(x, y share) int { return cmp.Compare(x.class, y.class) })
	z.of, z.shares, z.parts = a+1, all[:0], z.parts[:0]
	for k, next := range all {
		if z.parts = append(z.parts, next.p); k+1 == len(all) || all[k+1].class != next.class {
			z.shares, z.parts = append(z.shares, share{next.class, rat.Sum(z.parts)}), z.parts[:0]
		}
	}
	return z.shares
}

// class returns the class of state s. Without classes, each state has its own, and none is 0.
func (p *proof) class(s int) int {
	if p.Classes == nil {
		return s + 1
	}
	return p.Classes[s]
}
