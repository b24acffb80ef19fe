// Package audit judges another solver's answer in exact arithmetic: a policy,
// values or Q-values, each on its own.
//
// It solves the model, refines until the verdict is certain and the figures are
// tight, and has package certify compute every verdict and bound. Package
// answerfile reads answers as other tools write them.
package audit

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// An Answer is what is to be judged: any of these, and at least one.
type Answer struct {
	Policy *rat.Vector // by action: its probability. A state whose actions all have 0 is left out
	Values *rat.Vector // by state
	Q      *rat.Vector // by action
}

// Options are the options of [Run]. The zero value of each is its default.
type Options struct {
	// Tolerance is the loss and the error that still pass: 1e-6. With 0 only exact answers do.
	Tolerance *rat.Num
	// Reread, if not nil, returns the model under another treatment of rows, so that
	// the diagnosis can try them.
	Reread func(ctx context.Context, rows mdp.Rows) (*mdp.Model, error)

	Memory   int64        // as in [solve.Options]
	Progress func(string) // likewise

	proof solve.Proof // to begin with; set by tests
}

// A Report is the outcome of an audit.
type Report struct {
	// Certificate has been verified. Its Audit.Findings are the verdicts and bounds.
	Certificate *certify.Certificate
	Mistakes    []Mistake // one for each suboptimal state, the worst first
	Diagnoses   []Diagnosis

	// Where the greatest loss and errors are, or -1: two states, and an action.
	MaxLossAt, MaxValueErrorAt, MaxQErrorAt int
	// ErrorBound is how far Optimum and PolicyValue may be from the truth.
	ErrorBound rat.Num

	judged []bool
}

// Findings returns the verdicts and bounds.
func (r *Report) Findings() *certify.Findings { return &r.Certificate.Audit.Findings }

// Optimum returns the optimal value of state s.
func (r *Report) Optimum(s int) rat.Num { return r.Certificate.Value(s) }

// Judged reports whether there is a policy that, from state s, never reaches a state it leaves out.
func (r *Report) Judged(s int) bool { return r.judged != nil && r.judged[s] }

// PolicyValue returns the value of the audited policy at state s, if it is judged there.
func (r *Report) PolicyValue(s int) (value rat.Num, judged bool) {
	a := r.Certificate.Audit
	switch {
	case !r.Judged(s):
		return rat.Num{}, false
	case a.PolicyValues == nil:
		return r.Optimum(s), true
	}
	return a.PolicyValues.At(s).Quo(*cmp.Or(a.PolicyDenominator, &one)), true
}

// Run audits an answer. A failed audit is a report, not an error.
func Run(ctx context.Context, m *mdp.Model, answer Answer, options Options) (*Report, error) {
	a, err := newAuditor(m, answer, options)
	if err == nil {
		err = a.refine(ctx)
	}
	if rejection, is := errors.AsType[*certify.Rejection](err); is {
		return nil, fmt.Errorf("the answer cannot be audited: %s", rejection.Error())
	}
	if err != nil {
		return nil, err
	}
	r := a.report()
	a.progress("checking the audit")
	if _, err := certify.Verify(ctx, r.Certificate); err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("audit: the checker refused this program's own findings, which is a bug: %v", err))
	}
	a.progress("looking for a cause")
	if r.Diagnoses = a.diagnose(ctx, r); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return r, nil
}

type auditor struct {
	Options
	Answer
	m *mdp.Model

	optimum, followed *solve.Result // of the model, and of the chain that the policy makes of it
	certificate       *certify.Certificate
	judgement         *certify.Judgement
	mistakes          []Mistake
}

func newAuditor(m *mdp.Model, answer Answer, options Options) (*auditor, error) {
	options.Tolerance = cmp.Or(options.Tolerance, new(rat.New(1, 1_000_000)))
	fits := func(v *rat.Vector, n int) bool { return v == nil || v.Len() == n }
	switch {
	case m == nil:
		return nil, errors.New("audit: there is no model")
	case m.Undiscounted():
		return nil, errors.New("the discount is 1, and only discounted models can be audited: give one below 1, for example --discount 0.99")
	case answer == Answer{}:
		return nil, errors.New("there is nothing to audit: give a policy, values or Q-values")
	case !fits(answer.Policy, m.Actions()) || !fits(answer.Values, m.States()) || !fits(answer.Q, m.Actions()):
		return nil, fmt.Errorf("the answer does not fit the model's %d states and %d actions", m.States(), m.Actions())
	case options.Tolerance.Sign() < 0:
		return nil, errors.New("the tolerance is negative: give 0 to demand exactness")
	}
	return &auditor{Options: options, Answer: answer, m: m}, nil
}

func (a *auditor) report() *Report {
	j := a.judgement
	r := &Report{
		Certificate: a.certificate, Mistakes: a.mistakes, judged: j.Judged, ErrorBound: a.optimum.Verdict.ErrorBound,
		MaxLossAt: j.MaxLossAt, MaxValueErrorAt: j.MaxValueErrorAt, MaxQErrorAt: a.worstQ(j.MaxQErrorAt),
	}
	if j.Policy == nil || j.Policy.Suboptimal == 0 {
		a.certificate.Audit.PolicyValues, a.certificate.Audit.PolicyDenominator = nil, nil
	} else if bound := a.followed.Verdict.ErrorBound; bound.Cmp(r.ErrorBound) > 0 {
		r.ErrorBound = bound
	}
	for _, figure := range figures(&j.Findings) {
		*figure = outward(*figure, *a.Tolerance)
	}
	a.certificate.Audit.Findings = j.Findings
	return r
}

func (a *auditor) progress(text string) {
	if a.Progress != nil {
		a.Progress(text)
	}
}

var one = rat.Int(1)
