package solve

import (
	"context"
	"errors"
	"math"
	"math/big"

	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/sparse"
)

// scale returns the k for which the residual, which must not be 0, is between
// 2^(k-1) and 2^k units of 2^-point.
func (e *estimate) scale() int {
	_, exponent := new(rat.Frac).SetNum(e.residual).Frexp()
	return exponent
}

// shifted returns the model whose rewards are the estimate's advantages, scaled to
// a residual of about 1. Its optimal values are what the estimate lacks.
func (e *estimate) shifted(ctx context.Context) (*advisor.Problem, error) {
	m, set, scale := e.m, e.set, e.scale()
	p := &advisor.Problem{
		FirstAction: append([]int32(nil), set.first...), FirstNext: make([]int32, len(set.action)+1),
		Next: make([]int32, set.transitions), Weight: make([]float64, set.transitions),
		Reward: make([]float64, len(set.action)), Leak: make([]float64, len(set.action)), Beta: m.Beta(),
		ExactWeight: func(slot, k int) rat.Num { return m.Discount().Mul(m.Probability(int(set.action[slot]), k)) },
		ExactReward: func(slot int) rat.Num {
			a := int(set.action[slot])
			return e.gauge().advantage(new(rat.Frac), m.StateOf(a), a).Num().Quo(powerOfTwo(scale))
		},
	}
	for slot, a := range set.action {
		p.FirstNext[slot+1] = p.FirstNext[slot] + int32(len(m.Successors(int(a))))
	}
	gamma, slack := m.Discount().Float64(), one.Sub(m.Discount()).Float64()
	return p, set.each(ctx, 0, func(lo, hi int) {
		for slot := int(set.first[lo]); slot < int(set.first[hi]); slot++ {
			a, first := int(set.action[slot]), int(p.FirstNext[slot])
			p.Reward[slot] = max(math.Ldexp(e.slots[slot].fraction, int(e.slots[slot].exponent)-scale), -0x1p900)
			if p.Leak[slot] = slack; m.Mass(a) != one {
				p.Leak[slot] += gamma * one.Sub(m.Mass(a)).Float64()
			}
			for k, t := range m.Successors(a) {
				p.Next[first+k], p.Weight[first+k] = t, gamma*m.Probability(a, k).Float64()
			}
		}
	})
}

var errAdvice = errors.New("its values are missing, not finite or far too large")

// plus returns the estimate, unmeasured, that adds advice on the shifted model to
// this one. It keeps a little more than the bits that were asked for.
func (e *estimate) plus(advice advisor.Advice, bits int) (*estimate, error) {
	size, correction, err := e.corrections(advice)
	if err != nil {
		return nil, err
	}
	if advice.Precise == nil {
		bits = min(bits, 54-size) // floats have no more, and these fit a word
	}
	scale := e.scale()
	next := &estimate{m: e.m, set: e.set, reward: e.reward, values: rat.NewVector(e.set.states())}
	next.point = e.point + max(bits+4-scale, 0)
	var sum rat.Frac
	var step big.Int
	for s := range next.values.Len() {
		if e.m.Terminal(s) {
			continue
		}
		if sum.SetNum(rat.Num{}); e.values != nil {
			sum.N.Lsh(&sum.SetAt(e.values, s).N, uint(next.point-e.point))
		}
		sum.N.Add(&sum.N, correction(&step, s, scale+next.point-e.point))
		next.values.Set(s, sum.Num())
		next.bits = max(next.bits, sum.N.BitLen())
	}
	return next, nil
}

// corrections validates advice. Its values are below 2^size, and correction sets z
// to about that of state s times 2^shift.
func (e *estimate) corrections(advice advisor.Advice) (size int, correction func(z *big.Int, s, shift int) *big.Int, err error) {
	// The shifted model's values are at most 1/(1-β) in size.
	most := 8 - log2Above(one.Sub(e.m.Beta()))
	if advice.Precise == nil {
		largest := sparse.MaxAbs(advice.Values)
		if _, size = math.Frexp(largest); len(advice.Values) != e.set.states() || !(largest <= math.MaxFloat64) || size > most {
			return 0, nil, errAdvice
		}
		return size, func(z *big.Int, s, shift int) *big.Int {
			extra := max(size+shift-62, 0)
			return z.Lsh(z.SetInt64(int64(math.RoundToEven(math.Ldexp(advice.Values[s], shift-extra)))), uint(extra))
		}, nil
	}
	if len(advice.Precise) != e.set.states() {
		return 0, nil, errAdvice
	}
	for _, x := range advice.Precise {
		if x == nil || x.IsInf() || x.MantExp(nil) > most {
			return 0, nil, errAdvice
		}
	}
	return most, func(z *big.Int, s, shift int) *big.Int {
		z, _ = new(big.Float).SetMantExp(advice.Precise[s], shift).Int(z)
		return z
	}, nil
}
