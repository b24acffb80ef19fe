package certify

import (
	"cmp"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// docs/audit-certificate.md defines the claim audit. Read its files in this order:
//
//	audit.go           the answer
//	audit_criterion.go what depends on the criterion, and how it is below discount 1
//	audit_findings.go  what can be found
//	audit_judge.go     the findings on values and Q-values, and the verdict
//	audit_chain.go     where the audited policy σ goes, ends and rests
//	audit_policy.go    where σ errs
//	audit_loss.go      how much it loses
//	audit_episodes.go  what discount 1 adds: loops, and states with no value
//	audit_result.go    the finding on a single result for the start
//	audit_relative.go  the errors as shares of the true numbers
//	audit_confirm.go   the rule that the stated findings are the computed ones

// An Audit is another solver's answer and what was found about it. The rest of
// the certificate proves an optimal policy and so bounds the optimal values.
//
// To make one, prove an optimal policy, set the claim [Audited] and give the answer.
// If it has a policy that may not be optimal, ask [Fates] where that has a value, and
// give PolicyValues. Then [Judge] computes the Findings.
type Audit struct {
	Tolerance rat.Num
	Relative  bool // the tolerance bounds each error as a share of the true number
	Complete  bool // a pass needs the policy to be judged at every state

	// The answer: any of these, and at least one.
	Policy *rat.Vector // by action: its probability. A state whose actions all have 0 is left out
	Values *rat.Vector // by state
	Q      *rat.Vector // by action
	Result *rat.Num    // at discount 1: the optimal value of the model's start

	// At discount 1, the entries of Values, Q and Result that are infinite. Nil means none.
	Infinite *Infinities

	// By state, near or equal to the values of Policy, times PolicyDenominator
	// (nil means 1). They are needed when Policy has a finite loss above 0 somewhere.
	PolicyValues      *rat.Vector
	PolicyDenominator *rat.Num

	// At discount 1, PolicyValues u need an error e for each state, times
	// PolicyDenominator; nil means zeros. Where the [Fate] of the policy σ is
	//
	//	Valued:   |Σ σ(a) q_u(s,a) - u(s)| + Σ σ(a) Σ p(t) e(t) ≤ e(s)
	//	Resting:  |u(s)| ≤ e(s)
	//
	// and at other states both are ignored.
	PolicyErrors *rat.Vector

	Findings Findings
}

// Infinities mark the infinite entries of an answer: 1 for inf, -1 for -inf, and 0
// for a number. A nil slice means all 0. The number at a marked entry is ignored.
type Infinities struct {
	Values []int8 // by state
	Q      []int8 // by action
	Result int8
}

func (i *Infinities) ofValue(s int) int {
	if i == nil || i.Values == nil {
		return 0
	}
	return int(i.Values[s])
}

func (i *Infinities) ofQ(a int) int {
	if i == nil || i.Q == nil {
		return 0
	}
	return int(i.Q[a])
}

func (i *Infinities) ofResult() int {
	if i == nil {
		return 0
	}
	return int(i.Result)
}

func (i *Infinities) fit(m *mdp.Model) bool {
	if i == nil {
		return true
	}
	for _, signs := range [][]int8{i.Values, i.Q, {i.Result}} {
		for _, sign := range signs {
			if sign < -1 || sign > 1 {
				return false
			}
		}
	}
	return nilOrSized(i.Values, m.States()) && nilOrSized(i.Q, m.Actions())
}

func (a *Audit) checkShape(m *mdp.Model, criterion auditParts) error {
	byState := func(v *rat.Vector) bool { return v == nil || v.Len() == m.States() }
	byAction := func(v *rat.Vector) bool { return v == nil || v.Len() == m.Actions() }
	fitsStates := byState(a.Values) && byState(a.PolicyValues) && byState(a.PolicyErrors)
	fitsActions := byAction(a.Policy) && byAction(a.Q)
	hasVector := cmp.Or(a.Policy, a.Values, a.Q) != nil
	switch {
	case !hasVector && a.Result == nil:
		return reject("shape", "the audit has no policy, values or Q-values")
	case !fitsStates || !fitsActions || !a.Infinite.fit(m):
		return reject("shape", "the audit's numbers do not fit the model's %s and %s",
			phrase.Count(m.States(), "state"), phrase.Count(m.Actions(), "action"))
	case a.Tolerance.Sign() < 0 || orOne(a.PolicyDenominator).Sign() <= 0:
		return reject("shape", "the audit's tolerance is negative, or its denominator is not positive")
	}
	return criterion.checkAudit(a, m)
}

// A Judgement is the strongest findings that a certificate proves, with their places.
type Judgement struct {
	Findings
	Certain bool // false if the bounds are too wide to tell a pass from a failure

	OptimalAction []bool // by action: it is proven optimal, as all are at a doomed state
	Judged        []bool // by state; nil without a policy
	OnLoop        []bool // by state: it is on one of the policy's losing loops; nil if there are none

	// States where the bounds are reached, or -1 if no finite difference was seen.
	MaxLossAt, MaxValueErrorAt, MaxQErrorAt int
	RelativeAt                              RelativePlaces
}
