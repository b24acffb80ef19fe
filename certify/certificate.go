// Package certify checks certificates. It is the part of dmdpcert that must be
// trusted, so it knows no solver and makes no decision with a float.
//
// [Read] parses a certificate and [Verify] checks its claim. The rule is in
// verify.go and classes.go; the audit files build on it and do not change it.
// docs/certificate.md gives the format and the proof that the rule is sound.
package certify

import (
	"cmp"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Claim is what a certificate asserts about its model.
type Claim string

// The claims.
const (
	Optimal Claim = "optimal" // Policy is optimal at every state
	Within  Claim = "within"  // Policy loses at most Epsilon at every state
	Audited Claim = "audit"   // Policy is optimal, and the findings of Audit are true
)

// A Certificate is a claim with its evidence. Slices and vectors are by state.
type Certificate struct {
	Claim       Claim
	Model       *mdp.Model
	Policy      []int       // an action of the state, or -1 if it is terminal
	Values      *rat.Vector // near or equal to the policy's values, times Denominator
	Denominator *rat.Num    // nil means 1
	Classes     []int       // optional; class 0 is for states worth 0
	Epsilon     *rat.Num    // with Within only
	Audit       *Audit      // with Audited only
}

// Value returns the certificate's value of state s.
func (c *Certificate) Value(s int) rat.Num { return c.Values.At(s).Quo(orOne(c.Denominator)) }

func orOne(x *rat.Num) rat.Num { return *cmp.Or(x, &one) }

var one = rat.Int(1)

// A Verdict is what [Verify] established.
type Verdict struct {
	Claim      Claim
	Exact      bool    // the values are exactly those of the policy
	ErrorBound rat.Num // no value is further than this from the policy's
	LossBound  rat.Num // the policy loses no more than this at any state
}

// A Rejection says why a certificate does not prove its claim.
type Rejection struct {
	Rule   string // one of the rules named in docs/certificate.md
	State  string // "" if the fault is not at a state
	Action string // "" if it is not at an action
	Reason string // with both sides of the failed inequality, if there is one
}

func (r *Rejection) Error() string {
	switch {
	case r.Action != "":
		return fmt.Sprintf("state %q, action %q: %s", r.State, r.Action, r.Reason)
	case r.State != "":
		return fmt.Sprintf("state %q: %s", r.State, r.Reason)
	}
	return r.Reason
}

func reject(rule, format string, args ...any) *Rejection {
	return &Rejection{Rule: rule, Reason: fmt.Sprintf(format, args...)}
}

// at places a rejection at state s, and at action a unless it is -1.
func (r *Rejection) at(m *mdp.Model, s, a int) *Rejection {
	if r.State = m.StateName(s); a >= 0 {
		r.Action = m.ActionName(a)
	}
	return r
}

// checkShape confirms what the rule takes for granted.
func (c *Certificate) checkShape() error {
	switch m := c.Model; {
	case c.Claim != Optimal && c.Claim != Within && c.Claim != Audited:
		return reject("shape", "the claim %q is none of optimal, within and audit", c.Claim)
	case (c.Claim == Within) != (c.Epsilon != nil):
		return reject("shape", `"epsilon" goes with the claim "within", and only with it`)
	case (c.Claim == Audited) != (c.Audit != nil):
		return reject("shape", `"audit" goes with the claim "audit", and only with it`)
	case m == nil || m.States() == 0:
		return reject("shape", "there is no model")
	case m.Undiscounted():
		return reject("shape", "a certificate of version 1 needs a discount below 1")
	case len(c.Policy) != m.States() || c.Values == nil || c.Values.Len() != m.States() || c.Classes != nil && len(c.Classes) != m.States():
		return reject("shape", "the policy, the values and the classes need one entry for each of the %d states", m.States())
	case orOne(c.Denominator).Sign() <= 0:
		return reject("shape", "the denominator %s is not positive", c.Denominator.Brief())
	}
	for s, a := range c.Policy {
		if !hasAction(c.Model, s, a) && (a != -1 || !c.Model.Terminal(s)) {
			return reject("shape", "the policy has no action of this state").at(c.Model, s, -1)
		}
		if c.Classes != nil && c.Classes[s] < 0 {
			return reject("shape", "the class is negative").at(c.Model, s, -1)
		}
	}
	return nil
}

func hasAction(m *mdp.Model, s, a int) bool {
	first, end := m.ActionRange(s)
	return first <= a && a < end
}
