package present

import (
	"fmt"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/rat"
)

// What an audit says about errors as shares of the true numbers.

func (a *Audit) describeLargeError(large audit.LargeError) string {
	var what string
	switch large.Part {
	case audit.PolicyPart:
		what = "loss at state " + stateName(a.m, large.At)
	case audit.ValuesPart:
		what = "error of the value at state " + stateName(a.m, large.At)
	case audit.QPart:
		what = "error of the Q-value at " + a.placeOf(large.At)
	case audit.GainsPart:
		what = "error of the gain at state " + stateName(a.m, large.At)
	case audit.ResultPart:
		what = "error of the result"
	}
	share := large.Size.Decimal(2, rat.Nearest)
	return fmt.Sprintf("but the relative %s is %s, which --relative would fail", what, share)
}

// relativeFacts returns a line for each part, if the tolerance is relative.
func (a *Audit) relativeFacts() (all []fact) {
	f := a.Findings().Relative
	if f == nil {
		return nil
	}
	add := func(title string, e *certify.RelativeError, s int) {
		if e == nil {
			return
		}
		text := size{e.Max, e.Infinite}.text()
		if s >= 0 {
			text += " at state " + stateName(a.m, s)
		}
		all = append(all, fact{title, text})
	}
	add("relative loss", f.Policy, a.RelativeAt.Policy)
	add("relative value error", f.Values, a.RelativeAt.Values)
	add("relative Q error", f.Q, a.RelativeAt.Q)
	add("relative error", f.Result, -1)
	return all
}

// relativeMembers are the findings of an audit with a relative tolerance, in JSON.
type relativeMembers struct {
	Relative bool   `json:"relative,omitempty"`
	Loss     string `json:"max_relative_loss,omitempty"`
	Values   string `json:"max_relative_value_error,omitempty"`
	Q        string `json:"max_relative_q_error,omitempty"`
	Result   string `json:"relative_result_error,omitempty"`
}

func newRelativeMembers(f *certify.RelativeFindings) relativeMembers {
	if f == nil {
		return relativeMembers{}
	}
	bound := func(e *certify.RelativeError) string {
		if e == nil {
			return ""
		}
		return size{e.Max, e.Infinite}.upper()
	}
	return relativeMembers{true, bound(f.Policy), bound(f.Values), bound(f.Q), bound(f.Result)}
}

// A largeError is an [audit.LargeError] in JSON.
type largeError struct {
	Part   audit.Part `json:"part"`
	State  *string    `json:"state,omitempty"`
	Action *string    `json:"action,omitempty"`
	Size   string     `json:"relative_error"`
}

func (a *Audit) largeErrors() (all []largeError) {
	for _, large := range a.LargeErrors {
		named := largeError{Part: large.Part, Size: large.Size.Decimal(2, rat.Nearest)}
		switch large.Part {
		case audit.PolicyPart, audit.ValuesPart, audit.GainsPart:
			named.State = new(a.m.StateName(large.At))
		case audit.QPart:
			named.State = new(a.m.StateName(a.m.StateOf(large.At)))
			named.Action = new(a.m.ActionName(large.At))
		}
		all = append(all, named)
	}
	return all
}
