// The checker never runs this file: it chooses among the best actions.

package certify

import (
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
)

// A chooser makes a schedule of best actions, from the last stage back, with the fewest changes.
// For each state it keeps the candidates: the actions that have been best at every stage of the
// current run. Only when a stage leaves none does it end the run, and choose the first for it.
type chooser struct {
	model   *mdp.Model // of the stage seen last
	stamp   []int32    // by action: 1 + the last stage at which it was a candidate
	spare   []int32    // for the stamps of the next model
	first   []int      // by state: its first candidate, or noAction
	changes []Change   // in reverse
}

func newChooser(states int) *chooser { return &chooser{first: slices.Repeat([]int{noAction}, states)} }

// step takes in the stage before the one seen last.
func (c *chooser) step(st *induction.Stage) {
	later, stampedLater := c.model, c.stamp
	if st.Model != later {
		c.model = st.Model
		c.stamp, c.spare = slices.Grow(c.spare[:0], st.Model.Actions())[:st.Model.Actions()], c.stamp
	}
	now := int32(st.Index + 1)
	for s := len(c.first) - 1; s >= 0; s-- {
		chosen := c.first[s]
		c.first[s] = noAction
		best := st.Best(s)
		for k := len(best) - 1; k >= 0 && chosen != noAction; k-- {
			a := namesake(st.Model, later, s, int(best[k]))
			if a != noAction && stampedLater[a] == now+1 {
				c.admit(s, best[k], now)
			}
		}
		if c.first[s] != noAction {
			continue
		}
		if chosen != noAction {
			c.changes = append(c.changes, Change{Stage: now, State: int32(s), Action: int32(chosen)})
		}
		for _, a := range slices.Backward(best) {
			c.admit(s, a, now)
		}
	}
}

// admit makes action a the first candidate of state s.
func (c *chooser) admit(s int, a, now int32) {
	c.stamp[a] = now
	c.first[s] = int(a)
}

// candidates returns a function that appends those of a state at the stage seen last. The schedule will take one of them.
func (c *chooser) candidates(st *induction.Stage) func(actions []int32, s int) []int32 {
	return func(actions []int32, s int) []int32 {
		for _, a := range st.Best(s) {
			if int(c.stamp[a]) == st.Index+1 {
				actions = append(actions, a)
			}
		}
		return actions
	}
}

// schedule ends the runs at stage 0.
func (c *chooser) schedule() (first []int, changes []Change) {
	slices.Reverse(c.changes)
	return c.first, c.changes
}
