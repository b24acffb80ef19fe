package certify

import (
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

	// Answered claims only the answer to the problem's query. There are no values and no policy.
	Answered Claim = "answer"

	// Ranged claims how far some policies stay optimal along a line of problems: see [Ranges].
	Ranged Claim = "range"
)

// A Certificate is a claim with its evidence. Slices and vectors are by state,
// unless they say otherwise.
type Certificate struct {
	Claim       Claim
	Model       *mdp.Model
	Problem     *mdp.Problem // what is asked of Model; nil means Model.Problem()
	Policy      []int        // an action of the state, or -1 if it is terminal or doomed
	Values      *rat.Vector  // near or equal to the policy's values, times Denominator; optional with [Bounds]
	Denominator *rat.Num     // nil means 1
	Classes     []int        // optional; class 0 is for states worth 0
	Epsilon     *rat.Num     // with Within only
	Audit       *Audit       // with Audited only
	Answer      *Answer      // to the problem's query; optional, since the checker derives its own

	// If Leaders is not nil, the rules of version 2 apply.
	Leaders []int       // one state of each class other than 0, in any order
	Errors  *rat.Vector // by place in Leaders: the class's error, times Denominator
	Depth   int         // how many times the classes' equations may be substituted

	// Offsets, if not nil, make the values and the errors of version 2 finer than they are stated. See [Offset].
	Offsets []Offset

	// These are for discount 1, which needs version 2. Nil means all false or all 0.
	// With [mdp.Query.EndlessIsInfinite], Doomed marks the states where some policy has no value.
	Doomed    []bool // no policy has a value here; the state has 0 in Values and Classes
	Ranks     []int  // for the rules progress and doom
	RestRanks []int  // for the rule rest

	// Evidence is for the criteria that the fields above cannot serve. Nil means those fields.
	Evidence Evidence

	// Budget multiplies the memory and work that [Verify] may spend on a model of
	// this size. 0 means 1. It is the caller's choice, and no part of the file.
	Budget int
}

// Value returns the certificate's value of state s. It returns 0 where there is
// no such number: at a doomed state, or if the certificate lacks the entry or
// has the denominator 0. With [Bounds], it is the middle between them.
// With Offsets, a value that is stated as 0 is the center of its offset.
func (c *Certificate) Value(s int) rat.Num {
	if c == nil {
		return rat.Num{}
	}
	if bounds, ok := c.Evidence.(*Bounds); ok {
		return bounds.around(s).center
	}
	if offset, ok := c.tiny(s); ok {
		return offset.written(offset.Center)
	}
	if !inRange(s, c.Values.Len()) || c.unit().Sign() == 0 {
		return rat.Num{}
	}
	return c.Values.At(s).Quo(c.unit())
}

// Version returns the version that [Write] gives c. It is 1 whenever that is
// enough, as it is for exact values below discount 1.
func (c *Certificate) Version() int {
	if c == nil {
		return 1
	}
	return c.evidence().version(c)
}

func (c *Certificate) problem() *mdp.Problem {
	if c.Problem == nil {
		return c.Model.Problem()
	}
	return c.Problem
}

// unit returns the number that the values and errors are divided by.
func (c *Certificate) unit() rat.Num { return orOne(c.Denominator) }

// class returns the class of state s. Without classes each state has its own,
// and none is class 0.
func (c *Certificate) class(s int) int {
	if c.Classes == nil {
		return s + 1
	}
	return c.Classes[s]
}

func (c *Certificate) doomed(s int) bool { return c.Doomed != nil && c.Doomed[s] }

// Infinity returns the sign of the value of state s if that is infinite, and else 0.
func (c *Certificate) Infinity(s int) int {
	if c == nil || !inRange(s, len(c.Doomed)) || !c.Doomed[s] {
		return 0
	}
	return c.signOfMarks()
}

// signOfMarks returns that of the infinity that a state in Doomed is worth.
func (c *Certificate) signOfMarks() int {
	if c.Model.Minimize() || c.endlessIsInfinite() {
		return 1
	}
	return -1
}

// safe reports whether action a has no doomed successor.
func (c *Certificate) safe(a int) bool {
	if c.Doomed == nil || a == noAction {
		return true
	}
	for _, t := range c.Model.Successors(a) {
		if c.Doomed[t] {
			return false
		}
	}
	return true
}

// noAction is the action that a terminal state counts as having. It has no reward
// and no successors.
const noAction = -1

var one = rat.Int(1)

func orOne(x *rat.Num) rat.Num {
	if x == nil {
		return one
	}
	return *x
}

func inRange(i, n int) bool { return 0 <= i && i < n }
