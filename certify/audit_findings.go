package certify

import "dmdpcert/rat"

// Findings are the verdicts and bounds of an audit. A part is nil when the answer lacks it.
type Findings struct {
	Passed bool // the loss and the errors are all within the tolerance
	Policy *PolicyFindings
	Values *ValueFindings
	Q      *ValueFindings
	Result *ResultFindings

	Relative *RelativeFindings // nil unless [Audit.Relative]; the verdict then rests on these
}

// PolicyFindings are about the judged states: those from which the policy never
// reaches a state that it leaves out.
type PolicyFindings struct {
	Unjudged    int       // states
	Incomplete  bool      // some are unjudged, and [Audit.Complete] forbids that
	Suboptimal  int       // judged states where it may take an action that is not optimal
	MaxLoss     Interval  // over the judged states where the policy has a value
	InitialLoss *Interval // nil unless the model has initial states, all are judged, and it is finite

	// The rest are for discount 1.
	Infinite        int    // judged states where the policy has no value, though they are not doomed
	InitialInfinite bool   // all initial states are judged, and one is of that kind
	Loops           int    // loops that the policy never leaves, and loses by staying in
	LoopState       string // the name of a state on one of them, if there is one
}

// Optimal reports whether the policy is exactly optimal at all judged states, and not incomplete.
func (f *PolicyFindings) Optimal() bool { return f != nil && !f.Incomplete && !f.loses() }

// loses reports whether the policy loses at a judged state. At discount 1, one
// that takes only optimal actions may still loop and lose.
func (f *PolicyFindings) loses() bool { return f.Suboptimal != 0 || f.Loops != 0 || f.Infinite != 0 }

// ValueFindings are about values or Q-values.
type ValueFindings struct {
	MaxError      Interval // over the entries where the given and the true one are finite
	GreedyOptimal bool     // every action that is best by these numbers is optimal
	Infinite      int      // at discount 1: entries whose error is infinite
}

// An Interval holds an unknown number: Lo ≤ x ≤ Hi.
type Interval struct{ Lo, Hi rat.Num }

// around returns x ± radius, for a number that is known to be at least 0.
func around(x, radius rat.Num) Interval {
	if x.Cmp(radius) < 0 {
		return Interval{Hi: x.Add(radius)}
	}
	return Interval{x.Sub(radius), x.Add(radius)}
}
