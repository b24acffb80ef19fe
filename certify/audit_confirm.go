package certify

import (
	"slices"

	"dmdpcert/mdp"
)

// Confirm is the last step of [Verify], for the certificate that j was computed from. It confirms
// that the verdicts stated there are those of j, and that the stated intervals contain those of j.
func (j *Judgement) Confirm(c *Certificate) error {
	holdsAudit := c != nil && c.Model != nil && c.Audit != nil
	if j == nil || !holdsAudit {
		return reject("shape", "there is no judgement, or no audit")
	}
	stated := &c.Audit.Findings
	switch {
	case !j.Certain:
		return reject("audit", "the bounds do not decide whether the audit passes")
	case stated.Passed != j.Passed:
		return reject("audit", "passed is stated to be %v, and is %v", stated.Passed, j.Passed)
	case !follows(stated.Policy, j.Policy, policyFollows):
		return reject("audit", "the policy is stated to have %v, and is proven to have %v", stated.Policy, j.Policy)
	case !follows(stated.Values, j.Values, valuesFollow):
		return reject("audit", "the values are stated to have %v, and are proven to have %v", stated.Values, j.Values)
	case !follows(stated.Q, j.Q, valuesFollow):
		return reject("audit", "the Q-values are stated to have %v, and are proven to have %v", stated.Q, j.Q)
	case !follows(stated.Result, j.Result, resultFollows):
		return reject("audit", "the result is stated to have %v, and is proven to have %v", stated.Result, j.Result)
	case !follows(stated.Relative, j.Relative, relativeFollow):
		return reject("audit", "the relative errors are stated to be %v, and are proven to be %v",
			stated.Relative, j.Relative)
	case stated.Policy != nil && !stated.Policy.namesItsLoop(c.Model, j.OnLoop):
		return reject("audit", "the state %q is on no loop where the policy loses", stated.Policy.LoopState)
	}
	return nil
}

// follows reports whether both findings are absent, or the stated one follows from the proven one.
func follows[T any](stated, proven *T, from func(stated, proven *T) bool) bool {
	if stated == nil || proven == nil {
		return stated == proven
	}
	return from(stated, proven)
}

func policyFollows(f, proven *PolicyFindings) bool {
	if f.InitialLoss != nil && (proven.InitialLoss == nil || !f.InitialLoss.contains(*proven.InitialLoss)) {
		return false
	}
	if f.InitialInfinite && !proven.InitialInfinite {
		return false
	}
	sameCoverage := f.Unjudged == proven.Unjudged && f.Incomplete == proven.Incomplete
	sameFaults := f.Suboptimal == proven.Suboptimal && f.Loops == proven.Loops && f.Infinite == proven.Infinite
	return sameCoverage && sameFaults && f.MaxLoss.contains(proven.MaxLoss)
}

func valuesFollow(f, proven *ValueFindings) bool {
	return f.GreedyOptimal == proven.GreedyOptimal && f.Infinite == proven.Infinite && f.MaxError.contains(proven.MaxError)
}

func resultFollows(f, proven *ResultFindings) bool {
	return f.Infinite == proven.Infinite && f.Error.contains(proven.Error)
}

func relativeFollow(f, proven *RelativeFindings) bool {
	return slices.EqualFunc(f.parts(), proven.parts(), func(stated, proven **RelativeError) bool {
		return follows(*stated, *proven, relativeErrorFollows)
	})
}

func relativeErrorFollows(e, proven *RelativeError) bool {
	return e.Infinite == proven.Infinite && (e.Infinite || e.Max.contains(proven.Max))
}

// namesItsLoop reports whether LoopState is on a losing loop, or is "" as there is none.
func (f *PolicyFindings) namesItsLoop(m *mdp.Model, onLoop []bool) bool {
	if onLoop == nil {
		return f.LoopState == ""
	}
	s, ok := m.FindState(f.LoopState)
	return ok && s < len(onLoop) && onLoop[s]
}

func (i Interval) contains(inner Interval) bool {
	return i.Lo.Cmp(inner.Lo) <= 0 && inner.Hi.Cmp(i.Hi) <= 0
}
