package certify

import "context"

// endlessIsInfinite reports whether the marked states of c are worth infinity under a maximum, and not doomed.
func (c *Certificate) endlessIsInfinite() bool {
	q := c.problem().Query()
	return q != nil && q.EndlessIsInfinite
}

// checkEndless confirms that some policy has no value at each marked state, and that every policy has one at the others.
//
// If the model need not end, no reward is negative. A policy then lacks a value only if it may gain again and again.
// That none does at the other states follows from their finite values, which no action improves.
func (c *Certificate) checkEndless(ctx context.Context) error {
	v := c.valuation()
	rule := &marking{
		valuation: v, name: "endless", event: "go on for ever",
		marked: c.Doomed, ranks: c.Ranks, sought: true,
	}
	if c.Model.MustEnd() {
		rule.traps = anyLoop
		rule.othersEnd = true
		return rule.check(ctx)
	}
	rule.event = "gain for ever"
	rule.traps = func(s, a int) bool {
		nearer := func(t int) bool { return rank(c.RestRanks, t) < rank(c.RestRanks, s) }
		return v.gain(a).Sign() > 0 || v.leadsTo(a, nearer)
	}
	return rule.check(ctx)
}
