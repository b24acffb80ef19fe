package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dmdpcert/audit/internal/horizon"
	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// staged is the criterion of a finite horizon. The checker runs backward induction beside the answer.
type staged struct{}

func (staged) judge(ctx context.Context, p *mdp.Problem, answer Answer, options Options) (*Report, error) {
	if err := checkStagedAnswer(p, answer); err != nil {
		return nil, err
	}
	optimum, err := solve.Problem(ctx, p, solve.Options{
		CertificateVersion: options.CertificateVersion, Budget: options.Budget,
		Memory: options.Memory, Progress: options.Progress, FinishedOnly: true,
	})
	if err != nil {
		return nil, err
	}
	if options.Progress != nil {
		options.Progress("judging the answer")
	}
	c := withStagedAnswer(*optimum.Certificate, answer, options)
	found, err := certify.JudgeStages(ctx, c, func(f *certify.Findings) bool { return isPreciseEnough(p, f) })
	if rejection, is := errors.AsType[*certify.Rejection](err); is {
		return nil, errors.New("the answer cannot be audited: " + rejection.Error())
	}
	if err != nil {
		return nil, err
	}
	c.Audit.Findings = copyOf(found.Findings)
	for _, figure := range allFigures(&c.Audit.Findings) {
		*figure = outward(*figure, *options.Tolerance)
	}
	return stagedReport(c, optimum.Verdict, found), nil
}

// isPreciseEnough wants tight figures. But a pass with long integers takes some tens of times as long
// as the first, so on a large problem it is not worth making for an answer that is right.
func isPreciseEnough(p *mdp.Problem, f *certify.Findings) bool {
	const mostSteps = 1 << 21 // stages × transitions
	isLarge := p.Horizon() > mostSteps/max(p.Model().Transitions(), 1)
	matters := func(i *certify.Interval) bool { return !isLarge || !f.Passed && i.Lo.Sign() > 0 }
	return !slices.ContainsFunc(allFigures(f), func(i *certify.Interval) bool { return matters(i) && !tight(*i) })
}

func checkStagedAnswer(p *mdp.Problem, answer Answer) error {
	switch {
	case answer.Q != nil:
		return errors.New("--q is not audited with a finite horizon: give the policy, or the values")
	case answer.Infinite != nil:
		return errors.New("with a finite horizon every value is finite, and the answer has an infinite one")
	case answer.parts() == Answer{}.parts():
		return errors.New("there is nothing to audit: give a policy, values or a result")
	case p.Model().Initial() != nil:
	case answer.Result != nil:
		return errors.New("a result is the value of the start, and the model has none: give one with --start STATE")
	case answer.FromStart:
		return errNoStart
	}
	return nil
}

// withStagedAnswer turns the certificate of an optimum into that of an audit, with no findings yet.
func withStagedAnswer(c certify.Certificate, answer Answer, options Options) *certify.Certificate {
	later := *cmp.Or(answer.Later, &certify.Later{})
	later.FromStart = later.FromStart || answer.FromStart
	evidence := *c.Evidence.(*certify.Stages)
	evidence.Later = &later
	c.Evidence = &evidence
	c.Claim = certify.Audited
	c.Audit = &certify.Audit{
		Tolerance: *options.Tolerance,
		Relative:  options.Relative,
		Complete:  !options.Partial,
		Policy:    answer.Policy,
		Values:    answer.Values,
		Result:    answer.Result,
	}
	return &c
}

func stagedReport(c *certify.Certificate, optimum *certify.Verdict, found *certify.StagedJudgement) *Report {
	later := c.Evidence.(*certify.Stages).Later
	r := &Report{
		Problem:         c.Problem,
		Certificate:     c,
		Stages:          found,
		Filled:          found.Filled,
		MaxLossAt:       found.LossAt.State,
		MaxValueErrorAt: found.ValueErrorAt.State,
		MaxQErrorAt:     -1,
		RelativeAt: certify.RelativePlaces{
			Policy: found.RelativeLossAt.State, Values: found.RelativeValueErrorAt.State, Q: -1,
		},
		ErrorBound: slices.MaxFunc([]rat.Num{optimum.ErrorBound, found.ErrorBound}, rat.Num.Cmp),
		judged:     found.Judged,
		inquiry:    stagedInquiry{horizon.Inquiry{Problem: c.Problem, Answer: c.Audit, Later: later, Found: found}},
	}
	r.LargeErrors = r.findLargeErrors(optimum, nil)
	if later.FromStart { // the values of the other states were not read
		r.LargeErrors = slices.DeleteFunc(r.LargeErrors, func(e LargeError) bool { return e.Part == ValuesPart })
	}
	return r
}

type stagedInquiry struct{ horizon.Inquiry }

func (q stagedInquiry) diagnose(ctx context.Context, _ *Report) (all []Diagnosis) {
	for _, found := range q.Diagnose(ctx) {
		cause := HorizonOffByOne
		if found.Backwards {
			cause = StagesBackwards
		}
		all = append(all, Diagnosis{cause, found.Text})
	}
	return all
}

// greedy finds nothing: a solver for a finite horizon has its policy by the time that it has its values.
func (stagedInquiry) greedy(context.Context, *Report) (onValues, onQ *Report, err error) {
	return nil, nil, nil
}
