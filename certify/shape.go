package certify

import (
	"cmp"
	"slices"

	"dmdpcert/mdp"
)

// checkShape confirms what the rules take for granted: that the parts of c fit its
// claim, its rule and its model.
func (e stationary) checkShape(c *Certificate) error {
	if (c.Claim == Audited) != (c.Audit != nil) {
		return reject("shape", `"audit" goes with the claim "audit", and only with it`)
	}
	if err := c.checkSizes(); err != nil {
		return err
	}
	if err := e.checkFields(c); err != nil {
		return err
	}
	for s := range c.Model.States() {
		if err := c.checkEntries(s); err != nil {
			return err
		}
	}
	return c.checkLeaders()
}

func (c *Certificate) checkSizes() error {
	n := c.Model.States()
	switch {
	case len(c.Policy) != n || c.Values.Len() != n || !nilOrSized(c.Classes, n):
		return reject("shape", "the policy, the values and the classes need one entry for each state")
	case c.Errors.Len() != len(c.Leaders):
		return reject("shape", "each leader needs one error")
	case c.unit().Sign() <= 0:
		return reject("shape", "the denominator %s is not positive", c.unit().Brief())
	}
	return c.checkEpisodeSizes()
}

func (c *Certificate) checkEpisodeSizes() error {
	n := c.Model.States()
	if !nilOrSized(c.Doomed, n) || !nilOrSized(c.Ranks, n) || !nilOrSized(c.RestRanks, n) {
		return reject("shape", "the doomed marks and the ranks need one entry for each state")
	}
	return nil
}

func nilOrSized[T any](list []T, n int) bool { return list == nil || len(list) == n }

func (version1Rule) checkFields(c *Certificate) error {
	if c.Depth != 0 {
		return reject("shape", "a depth needs the leaders of version 2")
	}
	return c.checkNoEpisodes()
}

func (version2Rule) checkFields(c *Certificate) error {
	return cmp.Or(c.checkVersion2(), c.checkNoEpisodes())
}

func (episodicRule) checkFields(c *Certificate) error {
	if c.Leaders == nil {
		return reject("shape", "a model of discount 1 needs the leaders of version 2")
	}
	return c.checkVersion2()
}

func (c *Certificate) checkVersion2() error {
	switch {
	case c.Claim == Within:
		return reject("shape", `the claim "within" is for version 1 only`)
	case c.Depth < 0:
		return reject("shape", "the depth is negative")
	}
	return nil
}

func (c *Certificate) checkNoEpisodes() error {
	if slices.Contains(c.Doomed, true) || c.Ranks != nil || c.RestRanks != nil {
		return reject("shape", "infinite values and ranks are for discount 1 only")
	}
	return nil
}

// checkEntries confirms that the entries of state s fit it.
func (c *Certificate) checkEntries(s int) error {
	m, a := c.Model, c.Policy[s]
	switch {
	case c.class(s) < 0:
		return reject("shape", "the class is negative").in(m, s)
	case rank(c.Ranks, s) < 0 || rank(c.RestRanks, s) < 0:
		return reject("shape", "the rank is negative").in(m, s)
	case c.doomed(s):
		return c.checkDoomedEntries(s)
	case m.Terminal(s) && a == noAction:
		return nil
	case !hasAction(m, s, a):
		return reject("shape", "the policy has no action of this state").in(m, s)
	case !c.safe(a):
		return reject("shape", "the policy takes it, and it may lead to a doomed state").at(m, s, a)
	}
	return nil
}

func (c *Certificate) checkDoomedEntries(s int) error {
	hasClass := c.Classes != nil && c.Classes[s] != 0
	hasValue := s < c.Values.Len() && c.Values.At(s).Sign() != 0
	switch {
	case c.Model.Terminal(s):
		return reject("shape", "it is terminal, so its value is 0 and not infinite").in(c.Model, s)
	case c.Policy[s] != noAction || hasClass || hasValue:
		return reject("shape", "it is doomed, so it has no action, class or finite value").in(c.Model, s)
	}
	return nil
}

// checkLeaders confirms that each leader is a state that may lead, with an error
// of at least 0. That each class has exactly one is left to numberClasses.
func (c *Certificate) checkLeaders() error {
	m := c.Model
	for i, s := range c.Leaders {
		switch {
		case !inRange(s, m.States()):
			return reject("shape", "the leader %d is no state of the model", s)
		case c.doomed(s) || c.class(s) == 0:
			return reject("shape", "it is doomed or in class 0, so it cannot be a leader").in(m, s)
		case c.Errors.At(i).Sign() < 0:
			return reject("shape", "its error is negative").in(m, s)
		}
	}
	return nil
}

func hasAction(m *mdp.Model, s, a int) bool {
	first, end := m.ActionRange(s)
	return first <= a && a < end
}

// rank returns the rank of state s in a ranking that may be nil.
func rank(ranks []int, s int) int {
	if ranks == nil {
		return 0
	}
	return ranks[s]
}
