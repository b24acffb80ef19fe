package certify

import (
	"cmp"
	"iter"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
)

// A Schedule is a policy for a finite horizon. At each stage, a state takes the action that has the
// name of its last entry so far. At a stage where it has no actions, that entry only stays in force.
type Schedule struct {
	First   []int    // by state: its action at stage 0, or -1 if it has none there
	Changes []Change // by increasing stage, and then state
}

// A Change says that from a stage on, a state takes an action of that stage's model.
type Change struct{ Stage, State, Action int32 }

func (c Change) compare(d Change) int {
	return cmp.Or(cmp.Compare(c.Stage, d.Stage), cmp.Compare(c.State, d.State))
}

// Check returns a [*Rejection] unless the schedule gives each state of p an action at each stage where it has one.
func (z Schedule) Check(p *mdp.Problem) error {
	if err := z.checkEntries(p); err != nil {
		return err
	}
	var checked *mdp.Model
	for t, policy := range z.Forward(p) {
		if t == induction.DistinctStages(p) {
			break
		}
		m := p.Stage(t)
		for s := 0; s < len(policy) && m != checked; s++ {
			if policy[s] == noAction && !m.Terminal(s) {
				return reject("shape", "at stage %s the policy has no action of this state", p.StageName(t)).in(m, s)
			}
		}
		checked = m
	}
	return nil
}

func (z Schedule) checkEntries(p *mdp.Problem) error {
	m := p.Model()
	if len(z.First) != m.States() {
		return reject("shape", "the policy needs one entry for each state")
	}
	for s, a := range z.First {
		if a != noAction && (p.Horizon() == 0 || !hasAction(m, s, a)) {
			return reject("shape", "the policy gives it an action that it does not have at stage 0").in(m, s)
		}
	}
	for i, c := range z.Changes {
		t, s := int(c.Stage), int(c.State)
		switch {
		case !inRange(t-1, p.Horizon()-1):
			return misplacedChange(p, t)
		case !inRange(s, m.States()):
			return reject("shape", "a change is for the state %d, which the model does not have", s)
		case i > 0 && z.Changes[i-1].compare(c) >= 0:
			return reject("shape", "its change at stage %s is repeated or out of order", p.StageName(t)).in(m, s)
		case !hasAction(p.Stage(t), s, int(c.Action)):
			return reject("shape", "a change gives it an action that it does not have at stage %s", p.StageName(t)).in(m, s)
		}
	}
	return nil
}

func misplacedChange(p *mdp.Problem, t int) *Rejection {
	return reject("shape", "a change is at stage %d, and must be after stage 0 and before the horizon %d", t, p.Horizon())
}

// Forward yields each stage from 0 on, with the action that each state takes in its model, or -1.
// The slice is reused, and must not be changed. The schedule must pass [Schedule.Check].
func (z Schedule) Forward(p *mdp.Problem) iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		c := newCursor(p, z)
		for t := range p.Horizon() {
			if !yield(t, c.moveTo(t)) {
				return
			}
		}
	}
}

// Backward is [Schedule.Forward] from the last stage down.
func (z Schedule) Backward(p *mdp.Problem) iter.Seq2[int, []int] {
	return func(yield func(int, []int) bool) {
		c := newCursor(p, z)
		for t := p.Horizon() - 1; t >= 0; t-- {
			if !yield(t, c.moveTo(t)) {
				return
			}
		}
	}
}

// A cursor moves through a schedule, in either direction.
type cursor struct {
	Schedule
	problem *mdp.Problem

	applied  int     // so many changes are in force
	entry    []int32 // by state: 1 + the place of its last, or 0
	replaced []int32 // by change: what entry had before it

	model  *mdp.Model
	policy []int // in model
}

func newCursor(p *mdp.Problem, z Schedule) *cursor {
	return &cursor{
		Schedule: z,
		problem:  p,
		entry:    make([]int32, len(z.First)),
		replaced: make([]int32, len(z.Changes)),
		policy:   make([]int, len(z.First)),
	}
}

// moveTo returns the policy of stage t.
func (c *cursor) moveTo(t int) []int {
	before := c.applied
	for c.applied < len(c.Changes) && int(c.Changes[c.applied].Stage) <= t {
		s := c.Changes[c.applied].State
		c.replaced[c.applied] = c.entry[s]
		c.applied++
		c.entry[s] = int32(c.applied)
	}
	for c.applied > 0 && int(c.Changes[c.applied-1].Stage) > t {
		c.applied--
		c.entry[c.Changes[c.applied].State] = c.replaced[c.applied]
	}
	if m := c.problem.Stage(t); m != c.model {
		c.model = m
		for s := range c.policy {
			c.resolve(s)
		}
	}
	for _, change := range c.Changes[min(before, c.applied):max(before, c.applied)] {
		c.resolve(int(change.State))
	}
	return c.policy
}

// resolve sets the action of state s from its entry.
func (c *cursor) resolve(s int) {
	stage, a := 0, c.First[s]
	if i := c.entry[s]; i > 0 {
		stage, a = int(c.Changes[i-1].Stage), int(c.Changes[i-1].Action)
	}
	c.policy[s] = namesake(c.problem.Stage(stage), c.model, s, a)
}

// namesake returns the action of state s in the model to that has the name of action a in from, or noAction.
func namesake(from, to *mdp.Model, s, a int) int {
	if from == to || a == noAction {
		return a
	}
	name := from.ActionName(a)
	firstFrom, _ := from.ActionRange(s)
	firstTo, _ := to.ActionRange(s)
	if guess := a - firstFrom + firstTo; hasAction(to, s, guess) && to.ActionName(guess) == name {
		return guess
	}
	if found, ok := to.FindAction(s, name); ok {
		return found
	}
	return noAction
}

// Schedule returns the policy of c by stage. It has no changes unless the evidence is [Stages].
func (c *Certificate) Schedule() Schedule {
	if c == nil {
		return Schedule{}
	}
	if e, ok := c.Evidence.(*Stages); ok && e != nil {
		return Schedule{c.Policy, slices.Clip(e.Changes)}
	}
	return Schedule{First: c.Policy}
}
