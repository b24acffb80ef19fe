package audit

import (
	"cmp"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Report is the outcome of an audit. The methods of a nil or zero Report return zero values.
type Report struct {
	Problem *mdp.Problem // that the answer was judged for
	// Certificate has been verified, if the report is [Report.Certified].
	// Its Audit.Findings are the verdicts and bounds.
	Certificate *certify.Certificate
	Mistakes    []Mistake // one for each suboptimal state, the worst first
	Loops       []Loop    // at discount 1: those in which the policy loses, the worst first
	Diagnoses   []Diagnosis
	Filled      int   // states that got their action from [Options.FillGaps]
	Gaps        []int // the states that the policy leaves out, and that got none

	// LargeErrors has one entry for each part that is within an absolute tolerance, and far off in relative terms.
	LargeErrors []LargeError

	// Where the greatest finite loss and errors are, or -1: two states, and an action.
	MaxLossAt, MaxValueErrorAt, MaxQErrorAt int
	// RelativeAt has the states of the greatest relative errors, with [Options.Relative].
	RelativeAt certify.RelativePlaces
	// ErrorBound is how far Optimum and PolicyValue may be from the truth.
	ErrorBound rat.Num

	// Average has what only an audit of the long-run average finds. The report's values are then gains.
	Average *AverageFindings

	// Stages has the places and the mistakes of an audit of a finite horizon. The report's values are then of stage 0.
	Stages *certify.StagedJudgement

	uncertified string // why no checker accepts the certificate, or ""

	judged  []bool
	fates   []certify.Fate
	inquiry inquiry

	unbounded, earning []bool // by state; nil if no optimal value is +∞
}

func (r *Report) isEmpty() bool {
	return r == nil || r.Certificate == nil || r.Certificate.Audit == nil
}

// Findings returns the verdicts and bounds.
func (r *Report) Findings() *certify.Findings {
	if r.isEmpty() {
		return &certify.Findings{}
	}
	return &r.Certificate.Audit.Findings
}

// Optimum returns the optimal value of state s, or 0 if there is no such state or the value is infinite.
func (r *Report) Optimum(s int) rat.Num {
	if r.isEmpty() || r.Certificate.Values == nil {
		return rat.Num{}
	}
	if s < 0 || s >= r.Certificate.Values.Len() {
		return rat.Num{}
	}
	return r.Certificate.Value(s)
}

// Judged reports whether there is a policy that, from state s, never reaches a state it leaves out.
func (r *Report) Judged(s int) bool {
	return !r.isEmpty() && holdsAt(r.judged, s)
}

// Valueless reports whether the policy is judged at state s and has no value there: at
// discount 1, it may neither end nor come to rest. Unless s is doomed, its loss is infinite.
// At an unbounded state it is true, as no value is computed there: see [Report.EarnsWithoutBound].
func (r *Report) Valueless(s int) bool {
	return r.Judged(s) && r.fates != nil && r.fates[s] == certify.Valueless
}

// PolicyValue returns the value of the audited policy at state s, if it is judged there.
// The value is 0 where the policy is [Report.Valueless].
func (r *Report) PolicyValue(s int) (value rat.Num, judged bool) {
	if !r.Judged(s) {
		return rat.Num{}, false
	}
	if r.Valueless(s) {
		return rat.Num{}, true
	}
	if r.Stages != nil {
		return r.Stages.PolicyValues.At(s), true
	}
	a := r.Certificate.Audit
	if a.PolicyValues == nil { // the policy is optimal wherever it has a value
		return r.Optimum(s), true
	}
	return a.PolicyValues.At(s).Quo(*cmp.Or(a.PolicyDenominator, &one)), true
}

// report completes the certificate with the findings, in short numbers that the checker confirms.
func (a *auditor) report() (*Report, error) {
	j := a.judgement
	r := &Report{
		Problem:         a.problem,
		Certificate:     a.certificate,
		Mistakes:        a.mistakes,
		Loops:           a.loops,
		MaxLossAt:       j.MaxLossAt,
		MaxValueErrorAt: j.MaxValueErrorAt,
		MaxQErrorAt:     a.worstQ(j.MaxQErrorAt),
		RelativeAt:      j.RelativeAt,
		Filled:          a.countFilled(),
		Gaps:            a.gaps(),
		ErrorBound:      a.optimum.Verdict.ErrorBound,
		judged:          j.Judged,
		fates:           a.fates,
		inquiry:         a,
	}

	audit := a.certificate.Audit
	if j.Policy == nil || j.Policy.MaxLoss.Hi.Sign() == 0 {
		audit.PolicyValues = nil
		audit.PolicyDenominator = nil
		audit.PolicyErrors = nil
	} else if bound := a.followed.Verdict.ErrorBound; bound.Cmp(r.ErrorBound) > 0 {
		r.ErrorBound = bound
	}
	audit.Findings = copyOf(j.Findings)
	for _, figure := range allFigures(&audit.Findings) {
		*figure = outward(*figure, *a.Tolerance)
	}
	if err := j.Confirm(a.certificate); err != nil {
		return nil, fmt.Errorf("audit: the checker refused this program's own findings, which is a bug: %v", err)
	}
	r.LargeErrors = r.findLargeErrors(a.optimum.Verdict, a.qEntries)
	return r, nil
}
