// Package derive makes a model from another: the chain of a policy, a part, or
// the same actions under other options.
package derive

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/marks"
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
	// It is called on several cores at once.
	Policy func(s, a int) rat.Num
	// Reward replaces that of every action.
	Reward *rat.Num
}

// Model returns m with the changes. Its rows are validated as those of a file are, on all cores.
func Model(ctx context.Context, m *mdp.Model, changes Changes) (*mdp.Model, error) {
	b := mdp.NewBuilder(changes.options(m))
	b.SetMustEnd(m.MustEnd() && changes.Policy == nil)
	c := &copier{Changes: changes, m: m, number: make([]int32, m.States()), names: map[string]int32{}}
	states := c.states()
	actions := m.Actions() // at most
	if changes.Policy != nil {
		actions = len(states)
	}
	c.origins = make([]origin, 0, actions)
	c.source = compact.Source{
		FirstAction: make([]int32, 1, len(states)+1),
		ActionName:  make([]int32, 0, actions),
		FirstNext:   make([]int32, 1, actions+1),
		RowGap:      m.RowGap(),
		Timed:       m.Time() != mdp.Discrete,
		NewReader:   func() compact.Reader { return c.read },
	}
	for _, s := range states {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		c.number[s] = int32(b.State(c.name(int(s))))
		c.addActions(int(s))
	}
	if changes.States != nil {
		c.describe(b, states)
	}
	c.source.Next = make([]int32, c.room)
	compact.Deliver(b, &c.source)
	return b.Build(ctx)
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
	m       *mdp.Model
	number  []int32 // the new one, by state of m
	source  compact.Source
	origins []origin         // by new action
	names   map[string]int32 // their places in source.ActionNames
	room    int              // for the transitions so far
}

// An origin is the actions of a state of m that one new action is made of.
type origin struct{ state, first, end int32 }

// states returns those that stay, in the new model's order: by number if every name is an integer.
func (c *copier) states() []int32 {
	states := make([]int32, 0, c.m.States())
	integers := make([]int64, c.m.States())
	numbered := c.States != nil
	for s := range c.m.States() {
		if c.States != nil && !c.States[s] {
			continue
		}
		states = append(states, int32(s))
		if numbered {
			n, err := strconv.ParseInt(c.m.StateName(s), 10, 64)
			integers[s] = n
			numbered = err == nil
		}
	}
	if numbered {
		slices.SortStableFunc(states, func(s, t int32) int { return cmp.Compare(integers[s], integers[t]) })
	}
	return states
}

// name is a mere number, which is cheaper, unless the name is needed to find the state of a part in m.
func (c *copier) name(s int) string {
	if c.States == nil {
		return strconv.Itoa(s)
	}
	return c.m.StateName(s)
}

func (c *copier) share(s, a int) rat.Num {
	if c.Policy == nil {
		return one
	}
	return c.Policy(s, a)
}

func (c *copier) addActions(s int) {
	var taken []int32
	for a, end := c.m.ActionRange(s); a < end; a++ {
		if c.share(s, a).Sign() <= 0 {
			continue
		}
		c.room += len(c.m.Successors(a))
		if c.Policy == nil {
			c.addAction(c.m.ActionName(a), origin{int32(s), int32(a), int32(a + 1)})
		} else {
			taken = append(taken, int32(a))
		}
	}
	if taken != nil {
		c.addAction("policy", origin{int32(s), taken[0], taken[len(taken)-1] + 1})
	}
	c.source.FirstAction = append(c.source.FirstAction, int32(len(c.origins)))
}

func (c *copier) addAction(name string, from origin) {
	place, ok := c.names[name]
	if !ok {
		place = int32(len(c.names))
		c.names[name] = place
		c.source.ActionNames = append(c.source.ActionNames, name)
	}
	c.origins = append(c.origins, from)
	c.source.ActionName = append(c.source.ActionName, place)
	c.source.FirstNext = append(c.source.FirstNext, int32(c.room))
}

// read gives a new action its share of the reward and the transitions of each that it is made of.
func (c *copier) read(action int, into *compact.Written) error {
	from := c.origins[action]
	for a := int(from.first); a < int(from.end); a++ {
		share := c.share(int(from.state), a)
		if share.Sign() <= 0 {
			continue
		}
		reward := c.m.Reward(a)
		if c.Reward != nil {
			reward = *c.Reward
		}
		into.Reward = into.Reward.Add(reward.Mul(share))
		if c.source.Timed {
			into.Duration = into.Duration.Add(c.m.Duration(a).Mul(share))
		}
		if stop := c.m.Stop(a); stop.Sign() != 0 {
			into.Next = append(into.Next, mdp.Stop)
			into.Probabilities.Append(stop.Mul(share))
		}
		for k, t := range c.m.Successors(a) {
			into.Next = append(into.Next, c.number[t])
			into.Probabilities.Append(c.m.Probability(a, k).Mul(share))
		}
	}
	return nil
}

// describe copies the labels, the variables and the start. Only a part needs them,
// since other derived models have the numbers of m's states, and m can be asked.
func (c *copier) describe(b *mdp.Builder, states []int32) {
	*marks.Of(b) = marks.Of(c.m).Pick(states)
	for _, start := range c.m.Initial() {
		if c.States[start.State] {
			b.Initial(int(c.number[start.State]), start.Probability)
		}
	}
}

var one = rat.Int(1)
