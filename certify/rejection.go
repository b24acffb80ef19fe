package certify

import (
	"fmt"

	"dmdpcert/mdp"
)

// A Rejection says why a certificate does not prove its claim.
type Rejection struct {
	Rule   string // one of the rules named in docs/certificate.md
	State  string // "" if the fault is not at a state
	Action string // "" if it is not at an action
	Reason string // with both sides of the failed inequality, if there is one

	atState, atAction bool // "" is a valid name, so the names cannot tell
}

// At reports whether the fault is at a state, and at an action. Unlike a test of
// State and Action, it is right also for the name "".
func (r *Rejection) At() (state, action bool) {
	if r == nil {
		return false, false
	}
	action = r.atAction || r.Action != ""
	state = r.atState || r.State != "" || action
	return state, action
}

func (r *Rejection) Error() string {
	if r == nil {
		return "no rejection"
	}
	atState, atAction := r.At()
	switch {
	case atAction:
		return fmt.Sprintf("state %q, action %q: %s", r.State, r.Action, r.Reason)
	case atState:
		return fmt.Sprintf("state %q: %s", r.State, r.Reason)
	}
	return r.Reason
}

func reject(rule, format string, args ...any) *Rejection {
	return &Rejection{Rule: rule, Reason: fmt.Sprintf(format, args...)}
}

// in places a rejection at state s.
func (r *Rejection) in(m *mdp.Model, s int) *Rejection {
	r.State = m.StateName(s)
	r.atState = true
	return r
}

// at places a rejection at action a of state s, which may be noAction.
func (r *Rejection) at(m *mdp.Model, s, a int) *Rejection {
	if a != noAction {
		r.Action = m.ActionName(a)
		r.atAction = true
	}
	return r.in(m, s)
}

// mayBeat is the rejection of an action a that fails the rule advantage.
func (c *Certificate) mayBeat(s, a int, advantage estimate) *Rejection {
	chosen := c.Model.ActionName(c.Policy[s])
	return reject("advantage", "it may beat the chosen %q: advantage %s, error allowance %s",
		chosen, advantage.center.Brief(), advantage.radius.Brief()).at(c.Model, s, a)
}
