// This file decides nothing: it puts findings into words.

package certify

import (
	"fmt"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// Summary returns the findings in one line.
func (f *Findings) Summary(tolerance rat.Num) string {
	if f == nil {
		return "no findings"
	}
	verdict, details := f.Statements(tolerance)
	return verdict + ": " + strings.Join(details, "; ")
}

// Statements returns the pieces of [Findings.Summary]: a verdict such as
// "PASSED at tolerance 1e-6", and what was found about each part of the answer.
func (f *Findings) Statements(tolerance rat.Num) (verdict string, details []string) {
	if f == nil {
		return "no findings", nil
	}
	relative := f.Relative.orNone()
	if f.Policy != nil {
		details = f.Policy.statements(measure{tolerance, relative.Policy})
	}
	if f.Values != nil {
		details = append(details, "the values "+f.Values.summary(measure{tolerance, relative.Values}))
	}
	if f.Q != nil {
		details = append(details, "the Q-values "+f.Q.summary(measure{tolerance, relative.Q}))
	}
	if f.Result != nil {
		details = append(details, "the result "+f.Result.summary(measure{tolerance, relative.Result}))
	}
	outcome, kind := "FAILED", "tolerance"
	if f.Passed {
		outcome = "PASSED"
	}
	if f.Relative != nil {
		kind = "relative tolerance"
	}
	return fmt.Sprintf("%s at %s %s", outcome, kind, tolerance.Decimal(20, rat.Up)), details
}

func (f *PolicyFindings) statements(by measure) (all []string) {
	if f.Incomplete {
		all = append(all, "the policy is incomplete, as it leaves out a state that needs an action")
	}
	var text string
	switch {
	case f.Infinite > 0:
		text = "the policy is not optimal and loses without bound at " + phrase.Count(f.Infinite, "state")
	case f.loses():
		text = "the policy is not optimal and loses " + by.describe(f.MaxLoss)
	case f.Incomplete:
		text = "it loses nothing"
	case f.Unjudged > 0 && f.InitialLoss == nil:
		text = "the policy is not judged from a start state, and is exactly optimal"
	default:
		text = "the policy is exactly optimal"
	}
	if f.Unjudged > 0 {
		text += fmt.Sprintf(" where it is judged (unjudged states: %d)", f.Unjudged)
	}
	all = append(all, text)
	if f.Loops > 0 {
		all = append(all, fmt.Sprintf("it loops for ever through state %q", f.LoopState))
	}
	return all
}

func (f *ValueFindings) summary(by measure) string {
	switch {
	case f.Infinite > 0:
		return "have " + phrase.Count(f.Infinite, "infinite error")
	case f.MaxError.Hi.Sign() == 0:
		return "are exact"
	}
	return "are off by " + by.describe(f.MaxError)
}

func (f *ResultFindings) summary(by measure) string {
	switch {
	case f.Infinite:
		return "has an infinite error"
	case f.Error.Hi.Sign() == 0:
		return "is exact"
	}
	return "is off by " + by.describe(f.Error)
}

// A measure is what one part of the answer is judged by.
type measure struct {
	tolerance rat.Num
	relative  *RelativeError // nil if the tolerance is absolute
}

// Against describes a loss or an error as [Findings.Statements] does. relative is nil if the tolerance is absolute.
func (i Interval) Against(tolerance rat.Num, relative *RelativeError) string {
	return measure{tolerance, relative}.describe(i)
}

// describe returns the part's error, and on which side of the tolerance it lies.
func (by measure) describe(absolute Interval) string {
	text := "up to " + absolute.Hi.Decimal(6, rat.Up)
	size := absolute
	if by.relative != nil {
		if by.relative.Infinite {
			return text + ", and infinitely in relative terms, as a true value is 0"
		}
		size = by.relative.Max
		text += ", and up to " + size.Hi.Decimal(6, rat.Up) + " in relative terms"
	}
	switch {
	case size.Hi.Cmp(by.tolerance) <= 0:
		return text + ", within tolerance"
	case size.Lo.Cmp(by.tolerance) > 0:
		return text + ", over tolerance"
	}
	return text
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
	if f.Incomplete {
		text += ", incomplete"
	}
	if f.InitialLoss != nil {
		text += fmt.Sprintf(", initial loss %v", *f.InitialLoss)
	}
	if f.InitialInfinite {
		text += ", an infinite initial loss"
	}
	if f.Infinite != 0 {
		text += ", an infinite loss at " + phrase.Count(f.Infinite, "state")
	}
	if f.Loops != 0 {
		text += ", " + phrase.Count(f.Loops, "losing loop")
	}
	return text
}

func (f *ValueFindings) String() string {
	if f == nil {
		return "no findings"
	}
	text := fmt.Sprintf("greatest error %v, greedy optimal %v", f.MaxError, f.GreedyOptimal)
	if f.Infinite != 0 {
		text += ", " + phrase.Count(f.Infinite, "infinite error")
	}
	return text
}

func (f *ResultFindings) String() string {
	switch {
	case f == nil:
		return "no findings"
	case f.Infinite:
		return "an infinite error"
	}
	return fmt.Sprintf("the error %v", f.Error)
}

func (f *RelativeFindings) String() string {
	if f == nil {
		return "none"
	}
	return fmt.Sprintf("policy %v, values %v, Q-values %v, result %v", f.Policy, f.Values, f.Q, f.Result)
}

func (e *RelativeError) String() string {
	switch {
	case e == nil:
		return "none"
	case e.Infinite:
		return "infinite"
	}
	return e.Max.String()
}
