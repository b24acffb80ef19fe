package solve

import (
	"slices"

	"dmdpcert/certify"
	"dmdpcert/solve/internal/episode"
	"dmdpcert/solve/internal/process"
)

// liftEpisodes sets the policy, the doomed states and the ranks, at discount 1. The states of
// a merged loop take idle actions toward the one that has the chosen way out.
func (st *stage) liftEpisodes(c *certify.Certificate, policy, classes []int) {
	allowed := make([]bool, st.user.Actions())
	resting := make([]bool, st.user.States())
	for s := range resting {
		if st.doom[s] == 0 {
			st.allow(allowed, s, policy[st.class(s)])
			resting[s] = classes[s] == 0 && !st.user.MustEnd()
		}
	}
	lifted, ranks := episode.Progress(process.All(st.user).Filter(func(a int) bool { return allowed[a] }), resting)
	c.Policy = lifted
	c.Ranks = make([]int, len(ranks))
	for s, rank := range ranks {
		c.Ranks[s] = int(max(rank, st.doom[s]))
	}
	if slices.Max(st.doom) > 0 {
		c.Doomed = make([]bool, len(ranks))
		for s, rank := range st.doom {
			c.Doomed[s] = rank > 0
		}
	}
}

// allow marks the action of the user's state s that stands for the chosen one, or else its idle ones.
func (st *stage) allow(allowed []bool, s, chosen int) {
	if chosen != process.None {
		if a := st.standsFor(s, chosen); a != process.None {
			allowed[a] = true
			return
		}
	}
	for a, end := st.user.ActionRange(s); a < end; a++ {
		allowed[a] = st.image[a] == process.Idle
	}
}

// addRestRanks completes a certificate of discount 1 in which resting could be a gain.
func (st *stage) addRestRanks(c *certify.Certificate) {
	m := c.Model
	mayRest := st.doom != nil && !m.MustEnd()
	if !mayRest || c.Doomed == nil && !hasLoss(m) {
		return
	}
	belowClass := make([]bool, 1+slices.Max(c.Classes))
	for i, s := range c.Leaders {
		value, bound := c.Values.At(s), c.Errors.At(i)
		if c.Offsets != nil && value.Sign() == 0 { // the exponent changes no sign
			value, bound = integer(c.Offsets[s].Center), integer(c.Offsets[s].Radius)
		}
		if m.Minimize() {
			value = value.Neg()
		}
		belowClass[c.Classes[s]] = value.Cmp(bound) < 0
	}
	below := make([]bool, m.States())
	for s, class := range c.Classes {
		below[s] = belowClass[class] || c.Doomed != nil && c.Doomed[s]
	}
	ranks := episode.RestRanks(m, below)
	c.RestRanks = make([]int, len(ranks))
	for s, rank := range ranks {
		c.RestRanks[s] = int(rank)
	}
}

func hasLoss(m process.Model) bool {
	for a := range m.Actions() {
		if process.Gain(m, a).Sign() < 0 {
			return true
		}
	}
	return false
}
