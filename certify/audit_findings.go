package certify

import (
	"fmt"
	"strings"

	"dmdpcert/rat"
)

// Findings are the verdicts and bounds of an audit. A part is nil when the answer lacks it.
type Findings struct {
	Passed bool // the loss and the errors are all within the tolerance
	Policy *PolicyFindings
	Values *ValueFindings
	Q      *ValueFindings
	Result *ResultFindings
}

// PolicyFindings are about the judged states: those from which the policy never
// reaches a state that it leaves out.
type PolicyFindings struct {
	Unjudged    int       // states
	Suboptimal  int       // judged states where it may take an action that is not optimal
	MaxLoss     Interval  // over the judged states where the policy has a value
	InitialLoss *Interval // nil unless the model has initial states, all are judged, and it is finite

	// The rest are for discount 1.
	Infinite        int    // judged states where the policy has no value, though they are not doomed
	InitialInfinite bool   // all initial states are judged, and one is of that kind
	Loops           int    // loops that the policy never leaves, and loses by staying in
	LoopState       string // the name of a state on one of them, if there is one
}

// Optimal reports whether the policy is exactly optimal at all judged states. At
// discount 1, a policy that takes only optimal actions may still loop and lose.
func (f *PolicyFindings) Optimal() bool { return f != nil && f.Suboptimal == 0 && f.Loops == 0 }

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

// String returns the number, or its bounds, rounded outward to 12 digits.
func (i Interval) String() string {
	lo, hi := i.Lo.Decimal(12, rat.Down), i.Hi.Decimal(12, rat.Up)
	if lo == hi {
		return lo
	}
	return "[" + lo + ", " + hi + "]"
}

func (f *PolicyFindings) String() string {
	if f == nil {
		return "no findings"
	}
	text := fmt.Sprintf("%d suboptimal and %d unjudged states, greatest loss %v", f.Suboptimal, f.Unjudged, f.MaxLoss)
	if f.InitialLoss != nil {
		text += fmt.Sprintf(", initial loss %v", *f.InitialLoss)
	}
	if f.InitialInfinite {
		text += ", an infinite initial loss"
	}
	if f.Infinite != 0 {
		text += ", an infinite loss at " + count(f.Infinite, "state")
	}
	if f.Loops != 0 {
		text += ", " + count(f.Loops, "losing loop")
	}
	return text
}

func (f *ValueFindings) String() string {
	if f == nil {
		return "no findings"
	}
	text := fmt.Sprintf("greatest error %v, greedy optimal %v", f.MaxError, f.GreedyOptimal)
	if f.Infinite != 0 {
		text += ", " + count(f.Infinite, "infinite error")
	}
	return text
}

// Summary returns the findings in one line.
func (f *Findings) Summary(tolerance rat.Num) string {
	if f == nil {
		return "no findings"
	}
	var parts []string
	if f.Policy != nil {
		parts = append(parts, f.Policy.summary(tolerance))
	}
	if f.Values != nil {
		parts = append(parts, "the values "+f.Values.summary(tolerance))
	}
	if f.Q != nil {
		parts = append(parts, "the Q-values "+f.Q.summary(tolerance))
	}
	if f.Result != nil {
		parts = append(parts, "the result "+f.Result.summary(tolerance))
	}
	verdict := "FAILED"
	if f.Passed {
		verdict = "PASSED"
	}
	return fmt.Sprintf("%s at tolerance %s: %s", verdict, tolerance.Decimal(20, rat.Up), strings.Join(parts, "; "))
}

func (f *PolicyFindings) summary(tolerance rat.Num) string {
	var text string
	switch {
	case f.Infinite > 0:
		text = "the policy is not optimal and loses without bound at " + count(f.Infinite, "state")
	case !f.Optimal():
		text = "the policy is not optimal and loses " + describeSize(f.MaxLoss, tolerance)
	case f.Unjudged > 0 && f.InitialLoss == nil:
		text = "the policy is not judged from a start state, and is exactly optimal"
	default:
		text = "the policy is exactly optimal"
	}
	if f.Unjudged > 0 {
		text += fmt.Sprintf(" where it is judged (unjudged states: %d)", f.Unjudged)
	}
	if f.Loops > 0 {
		text += fmt.Sprintf("; it loops for ever through state %q", f.LoopState)
	}
	return text
}

func (f *ValueFindings) summary(tolerance rat.Num) string {
	switch {
	case f.Infinite > 0:
		return "have " + count(f.Infinite, "infinite error")
	case f.MaxError.Hi.Sign() == 0:
		return "are exact"
	}
	return "are off by " + describeSize(f.MaxError, tolerance)
}

func describeSize(size Interval, tolerance rat.Num) string {
	text := "up to " + size.Hi.Decimal(6, rat.Up)
	switch {
	case size.Hi.Cmp(tolerance) <= 0:
		return text + ", within tolerance"
	case size.Lo.Cmp(tolerance) > 0:
		return text + ", over tolerance"
	}
	return text
}
