package certify

import (
	"cmp"
	"context"
	"errors"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// docs/audit-certificate.md defines the claim audit. Read its files in this order:
//
//	audit.go           the answer, and the rule that the stated findings are the computed ones
//	audit_criterion.go what depends on the criterion, and how it is below discount 1
//	audit_findings.go  what can be found
//	audit_judge.go     the findings on values and Q-values, and the verdict
//	audit_chain.go     where the audited policy σ goes, ends and rests
//	audit_policy.go    where σ errs
//	audit_loss.go      how much it loses
//	audit_episodes.go  what discount 1 adds: loops, and states with no value
//	audit_result.go    the finding on a single result for the start
//	audit_relative.go  the errors as shares of the true numbers
//	audit_summary.go   the findings in words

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

func (a *Audit) checkShape(m *mdp.Model, criterion criterionOfAudit) error {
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

// Judge checks all of an [Audited] certificate but its findings, and computes those.
func Judge(ctx context.Context, c *Certificate) (*Judgement, error) {
	e, err := c.auditedEvidence()
	if err != nil {
		return nil, err
	}
	o, err := e.optimum(ctx, c)
	if err != nil {
		return nil, err
	}
	return o.judge(ctx)
}

// Judge is the function [Judge] for the certificate that v was given for, with that audit.
// It does not check the optimum again, so the parts of the certificate must be as they were.
func (v *Verdict) Judge(ctx context.Context, audit *Audit) (*Judgement, error) {
	if v == nil || v.proven == nil || v.proven.rule == nil {
		return nil, errors.New("the verdict proves no optimum: get one from Verify")
	}
	if audit == nil {
		return nil, reject("shape", "there is no audit")
	}
	audited := v.proven.checked
	audited.Audit = audit
	e := evaluation{&audited, audited.valuation(), v.proven.maxError, v.proven.errors}
	return (&optimum{&e, v.proven.standings, v.proven.rule}).judge(ctx)
}

func (c *Certificate) auditedEvidence() (stationary, error) {
	e, err := c.stationaryEvidence()
	if err == nil && c.Claim != Audited {
		return e, reject("shape", "the certificate holds no audit")
	}
	return e, err
}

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
	case !stated.Policy.follow(j.Policy):
		return reject("audit", "the policy is stated to have %v, and is proven to have %v", stated.Policy, j.Policy)
	case !stated.Values.follow(j.Values):
		return reject("audit", "the values are stated to have %v, and are proven to have %v", stated.Values, j.Values)
	case !stated.Q.follow(j.Q):
		return reject("audit", "the Q-values are stated to have %v, and are proven to have %v", stated.Q, j.Q)
	case !stated.Result.follow(j.Result):
		return reject("audit", "the result is stated to have %v, and is proven to have %v", stated.Result, j.Result)
	case !stated.Relative.follow(j.Relative):
		return reject("audit", "the relative errors are stated to be %v, and are proven to be %v",
			stated.Relative, j.Relative)
	case stated.Policy != nil && !stated.Policy.namesItsLoop(c.Model, j.OnLoop):
		return reject("audit", "the state %q is on no loop where the policy loses", stated.Policy.LoopState)
	}
	return nil
}

func (f *PolicyFindings) follow(proven *PolicyFindings) bool {
	if f == nil || proven == nil {
		return f == proven
	}
	if f.InitialLoss != nil && (proven.InitialLoss == nil || !f.InitialLoss.contains(*proven.InitialLoss)) {
		return false
	}
	if f.InitialInfinite && !proven.InitialInfinite {
		return false
	}
	return f.Unjudged == proven.Unjudged &&
		f.Incomplete == proven.Incomplete &&
		f.Suboptimal == proven.Suboptimal &&
		f.Loops == proven.Loops &&
		f.Infinite == proven.Infinite &&
		f.MaxLoss.contains(proven.MaxLoss)
}

// namesItsLoop reports whether LoopState is on a losing loop, or is "" as there is none.
func (f *PolicyFindings) namesItsLoop(m *mdp.Model, onLoop []bool) bool {
	if onLoop == nil {
		return f.LoopState == ""
	}
	s, ok := m.FindState(f.LoopState)
	return ok && s < len(onLoop) && onLoop[s]
}

func (f *ValueFindings) follow(proven *ValueFindings) bool {
	if f == nil || proven == nil {
		return f == proven
	}
	return f.GreedyOptimal == proven.GreedyOptimal &&
		f.Infinite == proven.Infinite &&
		f.MaxError.contains(proven.MaxError)
}

func (i Interval) contains(inner Interval) bool {
	return i.Lo.Cmp(inner.Lo) <= 0 && inner.Hi.Cmp(i.Hi) <= 0
}
