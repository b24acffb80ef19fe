package present

import (
	"slices"
	"strings"
)

// An auditSummary is the verdict of an audit in words. The text, the JSON and the HTML all show this one.
type auditSummary struct {
	Verdict string   `json:"verdict"` // such as "PASSED at tolerance 1e-6"
	Details []string `json:"details"`
}

// summary puts what limits the verdict around the findings: a start that is not judged comes
// first, and errors that only the absolute tolerance excuses come last.
func (a *Audit) summary() auditSummary {
	verdict, details := a.Findings().Statements(a.answer.Tolerance)
	if p := a.Findings().Policy; a.missesStart() && !p.Incomplete && !p.Optimal() {
		// The findings on an incomplete or an optimal policy say so themselves.
		details = slices.Insert(details, 0, "the policy is not judged from the start state")
	}
	for _, large := range a.LargeErrors {
		details = append(details, a.describeLargeError(large))
	}
	return auditSummary{verdict, details}
}

// Headline returns the verdict line.
func (a *Audit) Headline() string {
	s := a.summary()
	return s.Verdict + ": " + strings.Join(s.Details, "; ")
}
