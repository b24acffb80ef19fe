package present

import (
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
)

// findings says which numbers are gains, and which are relative values.
func (average) findings(a *Audit) (outcome string, details []string) {
	f, own := a.Findings(), a.Average
	relative := f.Relative
	if relative == nil {
		relative = new(certify.RelativeFindings)
	}
	outcome, _ = f.Statements(a.answer.Tolerance)
	if f.Policy != nil {
		details = a.lostGain(f.Policy, relative.Policy)
	}
	if f.Result != nil {
		details = append(details, "the gain is "+a.offBy(f.Result.Error, relative.Result))
	}
	if own.GainError != nil {
		details = append(details, "the gains are "+a.offBy(*own.GainError, own.RelativeGainError))
	}
	switch {
	case f.Values == nil:
	case own.ByResidual:
		details = append(details, "as a solution of the optimality equation, the relative values are "+
			a.offBy(f.Values.MaxError, relative.Values))
	default:
		details = append(details, "up to a constant, the relative values are "+a.offBy(f.Values.MaxError, relative.Values))
	}
	return outcome, details
}

func (a *Audit) lostGain(p *certify.PolicyFindings, relative *certify.RelativeError) (details []string) {
	if p.Incomplete {
		details = append(details, "the policy is incomplete, as it leaves out a state that needs an action")
	}
	text := "the policy has exactly the best gain"
	if p.Suboptimal > 0 {
		text = "the policy is not optimal and loses a gain of " + p.MaxLoss.Against(a.answer.Tolerance, relative)
	}
	if p.Unjudged > 0 {
		text += fmt.Sprintf(" where it is judged (unjudged states: %d)", p.Unjudged)
	}
	return append(details, text)
}

func (a *Audit) offBy(err certify.Interval, relative *certify.RelativeError) string {
	if err.Hi.Sign() == 0 {
		return "exact"
	}
	return "off by " + err.Against(a.answer.Tolerance, relative)
}

func (average) expectedValue(a *Audit, s int) number {
	if a.Average.Expected == nil {
		return a.trueValue(s)
	}
	return number{value: a.Average.Expected.At(s)}
}

func (average) auditFacts(a *Audit) []fact {
	const places = 12
	own := a.Average
	all := []fact{{"best " + gainName(a.m), a.optimum.describeGains(places)}}
	if own.GainError != nil {
		miss := greatest{finite: *own.GainError, finiteAt: own.GainErrorAt}
		all = append(all, miss.facts("greatest gain error", "state", func(s int) string {
			return fmt.Sprintf("state %s (true %s)", stateName(a.m, s), decimal(a.trueValue(s)))
		})...)
	}
	if own.Detours != nil {
		all = append(all, fact{"no gain is lost at", fmt.Sprintf("%s where the policy misses the optimality equation, "+
			"the first being %s", phrase.Count(len(own.Detours), "transient state"), stateName(a.m, own.Detours[0]))})
	}
	if own.ByResidual {
		all = append(all, fact{"true relative values", "differ by more than a constant, as optimal policies have " +
			"several recurrent classes: each given one is compared with the right side of its equation"})
	}
	return all
}

// An averageAuditHead adds to that of an audit. The members about values are about the relative ones.
type averageAuditHead struct {
	*auditHead
	MaxGainError         string   `json:"max_gain_error,omitempty"`
	MaxGainErrorState    *string  `json:"max_gain_error_state,omitempty"`
	MaxRelativeGainError string   `json:"max_relative_gain_error,omitempty"`
	ValuesJudgedBy       string   `json:"values_judged_by,omitempty"`
	DetourStates         []string `json:"detour_states,omitempty"`
}

func (average) auditHead(a *Audit, common *auditHead) any {
	own := a.Average
	head := &averageAuditHead{auditHead: common, MaxGainErrorState: a.stateMember(own.GainErrorAt)}
	if a.answer.Result != nil {
		common.OptimalResult = a.trueResult().decimal(jsonDigits)
	}
	if own.GainError != nil {
		head.MaxGainError = upper(*own.GainError)
	}
	if e := own.RelativeGainError; e != nil {
		head.MaxRelativeGainError = size{e.Max, e.Infinite}.upper()
	}
	switch {
	case own.ByResidual:
		head.ValuesJudgedBy = "residual"
	case own.Expected != nil:
		head.ValuesJudgedBy = "distance"
	}
	for _, s := range own.Detours {
		head.DetourStates = append(head.DetourStates, a.m.StateName(s))
	}
	return head
}
