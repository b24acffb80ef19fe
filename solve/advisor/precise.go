package advisor

import (
	"context"
	"math/big"

	"github.com/ALTree/bigfloat"

	"dmdpcert/rat"
)

// Precise is policy iteration in [big.Float], at a precision chosen from 1-β and
// the accuracy asked. It serves discounts too near 1 for float64.
type Precise struct{}

// A preciseIteration is a run of [Precise] in progress.
type preciseIteration struct {
	*Problem
	arithmetic
	reward []big.Float // by action
	weight []big.Float // by transition
	v      []big.Float
	gain   []big.Float // q(s,π(s)) - v[s]
	policy []int32
}

// guardBits are kept beyond the precision that the problem calls for.
const guardBits = 64

// Advise implements [Advisor].
func (Precise) Advise(ctx context.Context, p *Problem) (Advice, error) {
	// Values reach the horizon in size, and a solve loses as many bits again.
	horizon := rat.Int(1).Quo(rat.Int(1).Sub(p.Beta))
	rough := arithmetic{precision: guardBits}
	horizonBits := log2(rough.set(new(big.Float), horizon))
	it := newPreciseIteration(ctx, p, uint(p.Bits+2*horizonBits+guardBits))
	target := bigfloat.Pow(big.NewFloat(2), big.NewFloat(float64(-p.Bits-1)))
	for iteration := range p.States() + spareIterations {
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
	it := &preciseIteration{
		Problem:    p,
		arithmetic: arithmetic{precision: precision},
		policy:     firstPolicy(ctx, p),
	}
	it.reward = it.vector(len(p.Reward))
	it.weight = it.vector(len(p.Next))
	it.v = it.vector(p.States())
	it.gain = it.vector(p.States())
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
		const horizonBits = 30
		p = p.shortened(horizonBits)
		v = iterate(ctx, p, nil)
	}
	policy := make([]int32, len(v))
	for s := range policy {
		a, _ := p.Greedy(s, v)
		policy[s] = int32(a)
	}
	return policy
}

// improve switches each state to its best action, if maySwitch and that gains more than
// noise. It sets gain to q(s,π(s)) - v[s], and returns the largest in size.
func (it *preciseIteration) improve(noise *big.Float, maySwitch bool) (residual *big.Float, stable bool) {
	stable = true
	q := it.number()
	lead := it.number()
	for s, current := range it.policy {
		if current < 0 {
			continue
		}
		best := it.q(&it.gain[s], current)
		for a := it.FirstAction[s]; maySwitch && a < it.FirstAction[s+1]; a++ {
			if a == current {
				continue
			}
			it.q(q, a)
			lead.Sub(q, best)
			if lead.Cmp(noise) > 0 {
				best.Set(q)
				it.policy[s] = a
				stable = false
			}
		}
		best.Sub(best, &it.v[s])
	}
	return largest(it.gain), stable
}

// q sets z to Reward[a] + Σ Weight × v, and returns it.
func (it *preciseIteration) q(z *big.Float, a int32) *big.Float {
	z.Set(&it.reward[a])
	for e := it.FirstNext[a]; e < it.FirstNext[a+1]; e++ {
		it.addProduct(z, &it.weight[e], &it.v[it.Next[e]])
	}
	return z
}

// chain returns the transitions of the policy.
func (it *preciseIteration) chain() *preciseChain {
	c := &preciseChain{arithmetic: &it.arithmetic, preciseRows: newPreciseRows()}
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
