package oracle

import (
	"math/big"
	"sync"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Unbounded reports whether a model has no optimum, because some policy has a loop
// that gains on average. In a model that must end, the loop counts only if there is
// a way out of it, so that one may go round as often as one likes and then end.
func Unbounded(m *mdp.Model) bool {
	optimum := sync.OnceValue(func() []*big.Rat { return Optimum(m) })
	return someLoop(m, func(c *chain, s int) bool {
		if m.MustEnd() {
			for t, reached := range c.reaches[s] {
				if reached && optimum()[t] == nil {
					return false
				}
			}
		}
		return c.roundTrip(s).Sign() == better(m)
	})
}

// MixedTrap reports whether a model that need not end has a loop of doomed states with
// a gain somewhere on it. No certificate exists then, even if the losses outweigh it.
func MixedTrap(m *mdp.Model) bool {
	if m.MustEnd() {
		return false
	}
	optimum := sync.OnceValue(func() []*big.Rat { return Optimum(m) })
	return someLoop(m, func(c *chain, s int) bool {
		return optimum()[s] == nil && c.reward[s].Sign() == better(m)
	})
}

// Certifiable reports whether a model has a certificate of optimality.
func Certifiable(m *mdp.Model) bool { return !Unbounded(m) && !MixedTrap(m) }

// someLoop reports whether some policy has such a state on a loop.
func someLoop(m *mdp.Model, such func(c *chain, s int) bool) bool {
	for policy := range Policies(m) {
		c := newChain(m, sharesOf(m, policy))
		for s := range m.States() {
			if c.onLoop(s) && such(c, s) {
				return true
			}
		}
	}
	return false
}

// roundTrip returns the expected reward from s, which is on a loop, until it is back.
func (c *chain) roundTrip(s int) *big.Rat {
	stops := make([]bool, len(c.p))
	for t := range stops {
		stops[t] = t == s || !c.reaches[s][t]
	}
	total := new(big.Rat).Set(&c.reward[s])
	for t, rest := range c.totalsUntil(stops) {
		total.Add(total, rest.Mul(rest, &c.p[s][t]))
	}
	return total
}

// EarnsWithoutBound returns the states from which a policy may reach a loop that gains.
func EarnsWithoutBound(m *mdp.Model, shares *rat.Vector) []bool {
	c := newChain(m, shares)
	gaining := make([]bool, m.States())
	for s := range gaining {
		gaining[s] = c.onLoop(s) && !c.leftOut[s] && c.roundTrip(s).Sign() == better(m)
	}
	earning := make([]bool, m.States())
	for s := range earning {
		earning[s] = c.meets(s, gaining)
	}
	return earning
}

// UnboundedStates returns the states of a model that must end from which some policy earns
// without bound, and cannot reach a doomed state. It can then be cut short at any time.
func UnboundedStates(m *mdp.Model) []bool {
	doomed := make([]bool, m.States())
	for s, value := range Optimum(m) {
		doomed[s] = value == nil
	}
	unbounded := make([]bool, m.States())
	for policy := range Policies(m) {
		shares := sharesOf(m, policy)
		c := newChain(m, shares)
		for s, earns := range EarnsWithoutBound(m, shares) {
			unbounded[s] = unbounded[s] || earns && !c.meets(s, doomed)
		}
	}
	return unbounded
}
