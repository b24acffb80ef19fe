// Package derive makes a model from another: the chain of a policy, a part, or
// the same actions under other options.
package derive

import (
	"cmp"
	"context"
	"strconv"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Changes say how a model differs from the one that it is derived from.
// The zero value of each field changes nothing.
type Changes struct {
	Discount *rat.Num
	Minimize *bool
	Rescale  bool // the rows that were kept as written

	// States are those that stay, in their order. No action of one may lead to another.
	States []bool
	// Policy gives the probability with which state s takes action a. The model is then the chain
	// of that policy: a state has one action, or none if all its probabilities are 0.
	Policy func(s, a int) rat.Num
	// Reward replaces that of every action.
	Reward *rat.Num
}

// Model returns m with the changes.
func Model(ctx context.Context, m *mdp.Model, changes Changes) (*mdp.Model, error) {
	c := copier{Changes: changes, m: m, b: mdp.NewBuilder(changes.options(m)), number: make([]int, m.States())}
	c.b.SetMustEnd(m.MustEnd() && changes.Policy == nil)
	for s := range m.States() {
		if c.keeps(s) {
			c.number[s] = c.b.State(c.name(s))
		}
	}
	for s := range m.States() {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if c.keeps(s) {
			c.addActions(s)
		}
	}
	if changes.States != nil {
		c.describeStates()
	}
	return c.b.Build(ctx)
}

func (c Changes) options(m *mdp.Model) mdp.Options {
	options := mdp.Options{
		Discount: cmp.Or(c.Discount, new(m.Discount())),
		Minimize: *cmp.Or(c.Minimize, new(m.Minimize())),
		Rows:     mdp.Keep, // they have had their treatment
		// The limits on input do not apply: m has passed them.
		Limits: mdp.Limits{States: m.States(), Transitions: m.Transitions() + 2*m.Actions() + 1},
	}
	if c.Rescale {
		options.Rows = mdp.Rescale
	}
	return options
}

type copier struct {
	Changes
	m      *mdp.Model
	b      *mdp.Builder
	number []int // the builder's, by state of m
}

func (c *copier) keeps(s int) bool { return c.States == nil || c.States[s] }

// name is a mere number, which is cheaper, unless the name is needed to find the state of a part in m.
func (c *copier) name(s int) string {
	if c.States == nil {
		return strconv.Itoa(s)
	}
	return c.m.StateName(s)
}

func (c *copier) addActions(s int) {
	for a, end := c.m.ActionRange(s); a < end; a++ {
		if c.Policy == nil {
			c.b.Action(c.number[s], c.m.ActionName(a))
			c.addShare(a, rat.Int(1))
			continue
		}
		share := c.Policy(s, a)
		if share.Sign() > 0 {
			c.b.Extend(c.number[s], "policy")
			c.addShare(a, share)
		}
	}
}

// addShare gives the open action a share of the reward and the transitions of action a.
func (c *copier) addShare(a int, share rat.Num) {
	if c.Reward == nil {
		c.b.Reward(c.m.Reward(a).Mul(share))
	} else {
		c.b.Reward(c.Reward.Mul(share))
	}
	c.b.Next(mdp.Stop, c.m.Stop(a).Mul(share))
	for k, t := range c.m.Successors(a) {
		c.b.Next(c.number[t], c.m.Probability(a, k).Mul(share))
	}
}

// describeStates copies the labels, the valuations and the start. Only a part needs them,
// since other derived models have the numbers of m's states, and m can be asked.
func (c *copier) describeStates() {
	for s := range c.m.States() {
		if !c.keeps(s) {
			continue
		}
		for _, label := range c.m.Labels(s) {
			c.b.Label(c.number[s], label)
		}
		valuation := c.m.Valuation(s)
		if valuation != "" {
			c.b.Valuation(c.number[s], valuation)
		}
	}
	for _, start := range c.m.Initial() {
		if c.keeps(start.State) {
			c.b.Initial(c.number[start.State], start.Probability)
		}
	}
}
