package explicit

import (
	"cmp"
	"slices"

	"dmdpcert/mdp/modelfile/internal/choices"
)

// In a Markov chain, PRISM keeps apart the transitions of commands with different
// labels, even if they lead to the same state. Its reward files have no labels, and
// leave out rewards of 0:
//
//	m.tra          m.trew, explicit engine    m.trew, the other engines
//	0 1 0.5 a      0 1 10                     0 1 6
//	0 1 0.5 b      0 1 2
//
// So a single line "0 1 10" is the reward of a, that of b, or the mean of both. Only
// the order of the transitions can tell the engine: the explicit one sorts those of
// a state by successor and then by label, and the others by label first.

// commands holds the label of each branch of a Markov chain.
type commands struct {
	numbers  map[string]int32 // from 1
	byBranch []int32          // 0 for no label; ends early when the rest are 0

	notExplicit           bool // the explicit engine would have sorted the lines otherwise
	lastState, lastTarget int
	lastLabel             []byte
}

// add notes a branch that comes after all the earlier ones.
func (c *commands) add(branch, state, target int, label []byte) {
	c.noteOrder(state, target, label)
	if len(label) == 0 {
		return
	}
	number, ok := c.numbers[string(label)]
	if !ok {
		if c.numbers == nil {
			c.numbers = map[string]int32{}
		}
		number = int32(len(c.numbers) + 1)
		c.numbers[string(label)] = number
	}
	for len(c.byBranch) <= branch {
		c.byBranch = choices.Append(c.byBranch, 0)
	}
	c.byBranch[branch] = number
}

func (c *commands) noteOrder(state, target int, label []byte) {
	if len(label) == 0 {
		label = []byte("null") // as Java spells it for the sort
	}
	if state == c.lastState && cmp.Or(target-c.lastTarget, slices.Compare(label, c.lastLabel)) < 0 {
		c.notExplicit = true
	}
	c.lastState = state
	c.lastTarget = target
	c.lastLabel = append(c.lastLabel[:0], label...)
}

// labels returns the labels by their numbers.
func (c *commands) labels() [][]byte {
	labels := make([][]byte, len(c.numbers)+1)
	for label, number := range c.numbers {
		labels[number] = []byte(label)
	}
	return labels
}

func (c *commands) at(branch int) int32 {
	if branch >= len(c.byBranch) {
		return 0
	}
	return c.byBranch[branch]
}

// differ reports whether the branches first+k, for k in places, have several labels.
func (c *commands) differ(first int, places []int) bool {
	for _, k := range places[1:] {
		if c.at(first+k) != c.at(first+places[0]) {
			return true
		}
	}
	return false
}

// matchCommands gives their rewards to the branches by which several commands lead
// to one state, if all readings of the entries pay the same.
func (m *matcher) matchCommands(places []int, entries []entry) error {
	switch {
	case len(entries) > len(places):
		return m.file.errRepeated(entries[len(places)-1], entries[len(places)])
	case len(entries) == 1 && (m.commands.notExplicit || entries[0].reward == 0):
		m.share(places, entries[0])
	case len(entries) == len(places), len(entries) > 1 && m.equallyLikely(places):
		for i, e := range entries {
			m.rewards[places[i]] = e.reward
		}
	default:
		return m.file.errorf(entries[0], "%d commands with different labels lead to state %d, and the file does "+
			"not say which of them earn this reward: export the chain with prism -explicit -exportmodel m.umb",
			len(places), entries[0].target)
	}
	return nil
}

func (m *matcher) equallyLikely(places []int) bool {
	first := m.list.Probability(m.firstBranch + places[0])
	return !slices.ContainsFunc(places, func(k int) bool {
		return !m.list.Numbers.Equal(m.list.Probability(m.firstBranch+k), first)
	})
}
