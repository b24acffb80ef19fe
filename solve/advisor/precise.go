package advisor

import (
	"context"
	"math/big"

	"github.com/ALTree/bigfloat"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

// Precise is policy iteration in [big.Float], at a precision chosen from 1-β and
// the accuracy asked. It serves discounts too near 1 for float64.
type Precise struct{}

type preciseIteration struct {
	*Problem
	arithmetic
	reward, weight []big.Float
	v, gain        []big.Float
	policy         []int32
}

// Advise implements [Advisor].
func (Precise) Advise(ctx context.Context, p *Problem) (Advice, error) {
	// Values reach the horizon in size, and a solve loses as many bits again.
	horizon := rat.Int(1).Quo(rat.Int(1).Sub(p.Beta))
	bits := log2((&arithmetic{precision: 64}).set(new(big.Float), horizon))
	it := newPreciseIteration(ctx, p, uint(p.Bits+2*bits+64))
	target := bigfloat.Pow(big.NewFloat(2), big.NewFloat(float64(-p.Bits-1)))
	for iteration := range p.States() + 1000 {
		if ctx.Err() != nil {
			break
		}
		residual, stable := it.improve(target, iteration > 0)
		if residual.Cmp(target) <= 0 && iteration > 0 {
			break
		}
		chain := it.chain()
		step, converged := chain.solve(ctx, it.gain, target)
		for s := range step {
			it.v[s].Add(&it.v[s], &step[s])
		}
		if stable && !converged {
			break
		}
	}
	advice := Advice{Precise: make([]*big.Float, len(it.v))}
	for s := range it.v {
		advice.Precise[s] = &it.v[s]
	}
	return advice, nil
}

// log2 returns log₂ x, rounded up, for x ≥ 1.
func log2(x *big.Float) int {
	bits, _ := new(big.Float).Quo(bigfloat.Log(x), bigfloat.Log(big.NewFloat(2))).Int64()
	return int(bits) + 1
}

func newPreciseIteration(ctx context.Context, p *Problem, precision uint) *preciseIteration {
	it := &preciseIteration{Problem: p, arithmetic: arithmetic{precision: precision}, policy: firstPolicy(ctx, p)}
	it.reward, it.weight, it.v, it.gain = it.vector(len(p.Reward)), it.vector(len(p.Next)), it.vector(p.States()), it.vector(p.States())
	for a := 0; a < len(p.Reward) && ctx.Err() == nil; a++ {
		it.set(&it.reward[a], p.ExactReward(a))
		for k := range int(p.FirstNext[a+1] - p.FirstNext[a]) {
			it.set(&it.weight[int(p.FirstNext[a])+k], p.ExactWeight(a, k))
		}
	}
	return it
}

// firstPolicy returns the greedy policy. Beyond float64's horizon, where each
// evaluation is dear, it is that of a shorter horizon, which is mostly the same.
func firstPolicy(ctx context.Context, p *Problem) []int32 {
	v := make([]float64, p.States())
	if p.Horizon() > floatHorizon {
		p = p.shortened(30)
		v = iterate(ctx, p, nil)
	}
	policy := make([]int32, len(v))
	for s := range policy {
		a, _ := p.Greedy(s, v)
		policy[s] = int32(a)
	}
	return policy
}

// improve switches each state to its best action, if it may and that gains more than noise.
// It sets gain to q(s,π(s)) - v[s], and returns the largest in size.
func (it *preciseIteration) improve(noise *big.Float, may bool) (residual *big.Float, stable bool) {
	stable = true
	q, lead := it.number(), it.number()
	for s, now := range it.policy {
		if now < 0 {
			continue
		}
		best := it.q(&it.gain[s], now)
		for a := it.FirstAction[s]; may && a < it.FirstAction[s+1]; a++ {
			if a != now && lead.Sub(it.q(q, a), best).Cmp(noise) > 0 {
				best.Set(q)
				it.policy[s], stable = a, false
			}
		}
		best.Sub(best, &it.v[s])
	}
	return largest(it.gain), stable
}

func (it *preciseIteration) q(z *big.Float, a int32) *big.Float {
	z.Set(&it.reward[a])
	for e := it.FirstNext[a]; e < it.FirstNext[a+1]; e++ {
		it.addProduct(z, &it.weight[e], &it.v[it.Next[e]])
	}
	return z
}

func (it *preciseIteration) chain() *preciseChain {
	c := &preciseChain{arithmetic: &it.arithmetic, preciseRows: preciseRows{Graph: sparse.Graph{Start: []int32{0}}}}
	for _, a := range it.policy {
		if a >= 0 {
			for e := it.FirstNext[a]; e < it.FirstNext[a+1]; e++ {
				c.add(it.Next[e], &it.weight[e])
			}
		}
		c.endRow()
	}
	return c
}

// An arithmetic makes and combines numbers of one precision, on one goroutine.
type arithmetic struct {
	precision    uint
	product, sum big.Float
}

func (m *arithmetic) number() *big.Float { return new(big.Float).SetPrec(m.precision) }

func (m *arithmetic) vector(n int) []big.Float {
	x := make([]big.Float, n)
	for i := range x {
		x[i].SetPrec(m.precision)
	}
	return x
}

func (m *arithmetic) set(z *big.Float, x rat.Num) *big.Float {
	n, d := x.Ints()
	return z.SetPrec(m.precision).Quo(m.number().SetInt(n), m.number().SetInt(d))
}

// addProduct adds x × y to z. It goes through m.sum, as math/big would allocate.
func (m *arithmetic) addProduct(z, x, y *big.Float) {
	z.Set(m.sum.SetPrec(m.precision).Add(z, m.product.SetPrec(m.precision).Mul(x, y)))
}

func largest(x []big.Float) *big.Float {
	var top, size big.Float
	for i := range x {
		if size.Abs(&x[i]).Cmp(&top) > 0 {
			top.Set(&size)
		}
	}
	return &top
}
