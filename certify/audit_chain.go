package certify

import (
	"context"
	"iter"
	"slices"

	"dmdpcert/rat"
)

// A Fate is what becomes of an audited policy from some state.
type Fate int8

// The fates. Below discount 1 there are only the first two.
const (
	Unjudged  Fate = iota // it may reach a state that it leaves out
	Valued                // it has a value, given by its equations at the Valued states
	Resting               // it never earns again, so its value is 0; not in a model that must end
	Valueless             // it may neither end nor come to rest, as at every doomed state
)

// A chain is the graph of the moves of the audited policy σ. It has none from a
// doomed state, where no choice matters.
type chain struct {
	*Certificate
	valuation
	taken []bool    // by action: σ may take it
	from  [][]int32 // by state: those from which σ may move to it
}

func newChain(ctx context.Context, c *Certificate) (*chain, error) {
	m := c.Model
	sigma := &chain{Certificate: c, valuation: c.valuation(), taken: make([]bool, m.Actions())}
	if err := sigma.each(ctx, sigma.readShares); err != nil {
		return nil, err
	}
	sigma.link()
	return sigma, nil
}

// link sets from, once the actions that are taken are known.
func (c *chain) link() {
	c.from = make([][]int32, c.m.States())
	for s := range c.from {
		for t := range c.moves(s) {
			c.from[t] = append(c.from[t], int32(s))
		}
	}
}

func (c *chain) earns(a int) bool { return c.gain(a).Sign() != 0 }

// readShares confirms that σ is a distribution at state s, or leaves it out.
func (c *chain) readShares(_ *workspace, s int) error {
	var shares []rat.Num
	first, end := c.m.ActionRange(s)
	for a := first; a < end; a++ {
		share := c.Audit.Policy.At(a)
		if share.Sign() < 0 {
			return reject("shape", "the audited policy gives it a negative probability").at(c.m, s, a)
		}
		if share.Sign() > 0 {
			shares = append(shares, share)
			c.taken[a] = !c.doomed(s)
		}
	}
	total := rat.Sum(shares)
	if len(shares) > 0 && total.Cmp(one) != 0 {
		return reject("shape", "the audited policy's probabilities sum to %s, not 1", total.Brief()).in(c.m, s)
	}
	return nil
}

// takes reports whether σ may take such an action at state s.
func (c *chain) takes(s int, such func(a int) bool) bool {
	first, end := c.m.ActionRange(s)
	for a := first; a < end; a++ {
		if c.taken[a] && such(a) {
			return true
		}
	}
	return false
}

// moves yields the states that σ may move to from state s.
func (c *chain) moves(s int) iter.Seq[int] {
	return func(yield func(int) bool) {
		stopped := func(t int) bool { return !yield(t) }
		c.takes(s, func(a int) bool { return c.leadsTo(a, stopped) })
	}
}

// gap reports whether σ leaves out state s, although a choice is needed there.
func (c *chain) gap(s int) bool {
	return !c.m.Terminal(s) && !c.doomed(s) && !c.takes(s, func(int) bool { return true })
}

// reaching returns the states from which σ has a path, perhaps empty, to a target.
func (c *chain) reaching(target func(s int) bool) []bool {
	found := make([]bool, c.m.States())
	for s := range found {
		if !found[s] && target(s) {
			c.markReaching(found, s)
		}
	}
	return found
}

// markReaching marks state s, and all that reach it through states not yet marked.
func (c *chain) markReaching(marked []bool, s int) {
	marked[s] = true
	open := []int32{int32(s)}
	for len(open) > 0 {
		t := open[len(open)-1]
		open = open[:len(open)-1]
		for _, before := range c.from[t] {
			if !marked[before] {
				marked[before] = true
				open = append(open, before)
			}
		}
	}
}

func (c *chain) fates(criterion criterionOfAudit) []Fate {
	fates := slices.Repeat([]Fate{Valued}, c.m.States())
	criterion.markFates(c, fates)
	for s, unjudged := range c.reaching(c.gap) {
		if unjudged {
			fates[s] = Unjudged
		}
	}
	return fates
}
