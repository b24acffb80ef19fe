package solve

import (
	"context"
	"math"
	"math/big"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A reward sets z to what action a gains, and returns z. Inside this package every
// problem is a maximization.
type reward func(z *rat.Frac, a int) *rat.Frac

func gains(m *mdp.Model) reward {
	return func(z *rat.Frac, a int) *rat.Frac {
		if z.SetNum(m.Reward(a)); m.Minimize() {
			z.Neg()
		}
		return z
	}
}

// An estimate is a vector of fixed-point values for a set of actions, and what
// exact arithmetic says of them.
type estimate struct {
	m      *mdp.Model
	set    *actionSet
	reward reward
	values *rat.Vector // integers: the values times 2^point. nil means zeros
	point  int
	bits   int // of the longest of them

	// Set by measure.
	policy   []int     // greedy
	residual rat.Num   // the largest |q(s,π(s)) - v(s)|, times 2^point
	slots    []reading // of the set
}

// A reading is what is kept of an action's exact advantage, times 2^point.
type reading struct {
	fraction float64 // the advantage is about fraction × 2^exponent
	exponent int32
	gap      int32 // the greedy action's advantage is higher by more than 2^gap
}

const noGap = math.MinInt32

// A gauge computes exact advantages at an estimate, on one goroutine.
type gauge struct {
	*estimate
	gamma, x rat.Frac
}

func (e *estimate) gauge() *gauge {
	g := &gauge{estimate: e}
	g.gamma.SetNum(e.m.Discount())
	return g
}

// advantage sets z to q(s,a) - v(s), times 2^point.
func (g *gauge) advantage(z *rat.Frac, s, a int) *rat.Frac {
	if g.values == nil {
		return g.reward(z, a)
	}
	r := g.reward(&g.x, a)
	r.N.Lsh(&r.N, uint(g.point))
	return g.m.Expect(z, a, g.values).Mul(&g.gamma).Add(r).Sub(g.x.SetAt(g.values, s))
}

// measure computes every advantage exactly.
func (e *estimate) measure(ctx context.Context) error {
	e.policy, e.slots = make([]int, e.set.states()), make([]reading, len(e.set.action))
	grain := e.set.grain(e.bits)
	residuals := make([]rat.Num, par.Pieces(len(e.policy), grain))
	err := e.set.each(ctx, e.bits, func(lo, hi int) {
		g, residual := e.gauge(), new(rat.Frac).SetNum(rat.Num{})
		var advantages []*rat.Frac
		for s := lo; s < hi; s++ {
			if e.values != nil {
				e.m.Prefetch(s, e.values)
			}
			first, end := e.set.slots(s)
			for len(advantages) < end-first {
				advantages = append(advantages, new(rat.Frac))
			}
			if e.policy[s] = -1; first < end {
				if best := g.measureState(s, advantages[:end-first]).Abs(); best.Cmp(residual) > 0 {
					residual.Set(best)
				}
			}
		}
		residuals[lo/grain] = residual.Num()
	})
	e.residual = largestOf(residuals)
	return err
}

// measureState returns the largest advantage of state s, one of the given registers.
func (g *gauge) measureState(s int, advantages []*rat.Frac) *rat.Frac {
	first, _ := g.set.slots(s)
	best := 0
	for k, z := range advantages {
		fraction, exponent := g.advantage(z, s, int(g.set.action[first+k])).Frexp()
		g.slots[first+k] = reading{fraction, int32(exponent), noGap}
		if k > 0 && z.Cmp(advantages[best]) > 0 {
			best = k
		}
	}
	for k, z := range advantages {
		if k != best && z.Sub(advantages[best]).Sign() != 0 {
			g.slots[first+k].gap = int32(z.N.BitLen() - z.D.BitLen() - 1)
		}
	}
	g.policy[s] = int(g.set.action[first+best])
	return advantages[best]
}

// error returns E = ρ/(1-β): no value is further than this from the optimum.
func (e *estimate) error() rat.Num {
	return e.residual.Quo(one.Sub(e.m.Beta())).Quo(powerOfTwo(e.point))
}

// prune returns the estimate without the actions that trail the greedy one by more
// than 8βE. Trailing by 2βE proves an action suboptimal; the rest is room for its
// margin to hold at every later, better estimate.
func (e *estimate) prune() *estimate {
	beta := e.m.Beta()
	limit := e.residual.Mul(beta).Mul(rat.Int(8)).Quo(one.Sub(beta))
	needed := noGap + 1
	if limit.Sign() > 0 {
		needed = log2Above(limit)
	}
	pruned := *e
	pruned.slots = e.slots[:0] // e is not used again
	pruned.set = e.set.filter(e.m, func(slot int) bool {
		keep := int(e.slots[slot].gap) < needed
		if keep {
			pruned.slots = append(pruned.slots, e.slots[slot])
		}
		return keep
	})
	return &pruned
}

// largest returns the size of the largest value.
func (e *estimate) largest() rat.Num {
	var top rat.Num
	for s := 0; e.values != nil && s < e.values.Len(); s++ {
		if v := e.values.At(s); v.BitLen() >= e.bits && v.Abs().Cmp(top) > 0 {
			top = v.Abs()
		}
	}
	return top.Quo(powerOfTwo(e.point))
}

// certificate returns the estimate in the model's own sign, with no claim.
func (e *estimate) certificate() *certify.Certificate {
	c := &certify.Certificate{Model: e.m, Policy: e.policy, Values: e.values}
	if e.values == nil || e.m.Minimize() {
		c.Values = rat.NewVector(e.m.States())
		for s := 0; e.values != nil && s < e.m.States(); s++ {
			c.Values.Set(s, e.values.At(s).Neg())
		}
	}
	if e.point > 0 {
		c.Denominator = new(powerOfTwo(e.point))
	}
	return c
}

func powerOfTwo(k int) rat.Num {
	n, d := big.NewInt(1), big.NewInt(1)
	return rat.FromInts(n.Lsh(n, uint(max(k, 0))), d.Lsh(d, uint(max(-k, 0))))
}

// log2Above returns a k with 2^(k-2) < |x| < 2^k, for x ≠ 0.
func log2Above(x rat.Num) int {
	n, d := x.Ints()
	return n.BitLen() - d.BitLen() + 1
}

func largestOf(xs []rat.Num) (top rat.Num) {
	for _, x := range xs {
		if x.Cmp(top) > 0 {
			top = x
		}
	}
	return top
}
