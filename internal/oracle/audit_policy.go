package oracle

import (
	"math/big"
	"slices"

	"dmdpcert/rat"
)

func (t *Truth) judgePolicy(shares *rat.Vector) {
	m := t.m
	c := newChain(m, t.withoutDoomed(shares))
	gaps := make([]bool, m.States())
	for s := range gaps {
		gaps[s] = c.leftOut[s] && t.Optimum[s] != nil
	}
	t.PolicyValues = c.values()
	p := &policyTruth{maxLoss: Distance(t.Optimum, t.PolicyValues)}
	t.policy = p
	judgedAChoice := false
	for s := range m.States() {
		if c.meets(s, gaps) {
			p.unjudged++
			continue
		}
		if t.Optimum[s] == nil {
			continue
		}
		judgedAChoice = judgedAChoice || !m.Terminal(s)
		mistaken := func(a int) bool { return shares.At(a).Sign() > 0 && !t.optimal(a) }
		if slices.ContainsFunc(actions(m, s), mistaken) {
			p.suboptimal++
		}
		if t.PolicyValues[s] == nil {
			p.infinite++
		}
		if c.onLoop(s) && !Equal(t.PolicyValues[s], t.Optimum[s]) {
			p.loopStates = append(p.loopStates, m.StateName(s))
			if slices.Index(c.reaches[s], true) == s { // the first of its loop
				p.loops++
			}
		}
	}
	t.NothingJudged = p.unjudged > 0 && !judgedAChoice
	t.judgeStart(c, gaps)
}

// withoutDoomed leaves out the doomed states, where no choice matters.
func (t *Truth) withoutDoomed(shares *rat.Vector) *rat.Vector {
	kept := rat.NewVector(shares.Len())
	for a := range shares.Len() {
		if t.Optimum[t.m.StateOf(a)] != nil {
			kept.Set(a, shares.At(a))
		}
	}
	return kept
}

func (t *Truth) judgeStart(c *chain, gaps []bool) {
	total, infinite := new(big.Rat), false
	for _, o := range t.m.Initial() {
		s := o.State
		if c.meets(s, gaps) {
			return
		}
		infinite = infinite || t.Optimum[s] != nil && t.PolicyValues[s] == nil
		loss := Distance(t.Optimum[s:s+1], t.PolicyValues[s:s+1])
		total.Add(total, loss.Mul(loss, o.Probability.Rat()))
	}
	t.policy.initialInfinite = infinite
	if !infinite {
		t.policy.initialLoss = total
	}
}
