package audit

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// An audit of the long-run average rests on proofs that the checker has verified: that of the
// optimum, and that of the policy's chain if the policy loses. It compares their numbers with the
// answer's in exact arithmetic, but no certificate holds that comparison.
//
//	average_policy.go   where the policy errs, and the gain that it loses
//	average_numbers.go  the errors of gains and of relative values
//	average_inquiry.go  acting greedily, and the diagnosis

// AverageFindings are those that only the long-run average has.
type AverageFindings struct {
	// GainError is the greatest error of [Answer.Gains], and RelativeGainError that as a share, with
	// [Options.Relative]. Each is nil if it is not asked for.
	GainError         *certify.Interval
	RelativeGainError *certify.RelativeError
	// GainErrorAt is the state of GainError, and ResultAt that of the result's error if the model has no start.
	GainErrorAt, ResultAt int

	// Expected is what [Answer.Values] were compared with: the bias, plus the constant that fits best.
	// If ByResidual, the optimality equations have solutions that differ by more than a constant,
	// and Expected is their right side at the given values.
	Expected   *rat.Vector
	ByResidual bool

	// Detours are the transient states where the policy's action keeps the gain, but misses the
	// optimality equation. That costs a finite amount, and so nothing in the long run.
	Detours []int
}

// average is the criterion [mdp.Average].
type average struct{}

func (average) judge(ctx context.Context, p *mdp.Problem, answer Answer, options Options) (*Report, error) {
	a := &averageAuditor{submission: newSubmission(p, answer, options)}
	switch {
	case answer.Q != nil:
		return nil, errors.New("--q is not audited under the long-run average: " +
			"give the best of each state's Q-values with --values, and its action with --policy")
	case answer.Infinite != nil:
		return nil, errors.New("the answer has an infinite number, and every gain and relative value is finite: " +
			"check that the solver was asked for the long-run average")
	}
	if err := a.checkFit(); err != nil {
		return nil, err
	}
	if err := a.surveyPolicy(ctx); err != nil {
		return nil, err
	}
	return a.refine(ctx)
}

// An averageAuditor holds an audit of the long-run average while it is refined.
type averageAuditor struct {
	submission

	optimum *solve.Result
	q       *solve.QValues // of the optimum; nil if there is neither a policy nor relative values
	digits  int            // that the optimum was solved to
}

// refine doubles the digits until the verdict is certain, and the figures are tight or tiny.
func (a *averageAuditor) refine(ctx context.Context) (*Report, error) {
	const enoughForFigures = 2 * firstDigits
	options := a.solveOptions()
	for {
		r, err := a.judgeWith(ctx, options)
		if err != nil {
			return nil, err
		}
		figures := r.figures()
		isLoose := func(figure *certify.Interval) bool { return !tight(*figure) && !r.isNegligibleLoss(figure) }
		isShown := options.Digits >= enoughForFigures || !slices.ContainsFunc(figures, isLoose)
		if r.certain && isShown {
			for _, figure := range figures {
				*figure = outward(*figure, *a.Tolerance)
			}
			return r.Report, nil
		}
		if options.Proof == solve.ProofExact {
			return nil, errors.New("audit: exact values left the verdict open, which is a bug")
		}
		options.Digits *= 2
		if options.Digits > mostDigits {
			options.Proof = solve.ProofExact
		}
	}
}

// solve brings the optimum to the precision of the options.
func (a *averageAuditor) solve(ctx context.Context, options solve.Options) (err error) {
	if a.optimum != nil && options.Digits <= a.digits { // an audit of the same problem has left it
		return nil
	}
	a.digits = options.Digits
	a.optimum, err = solve.Problem(ctx, a.problem, options)
	if err != nil || a.Policy == nil && a.Values == nil {
		return err
	}
	a.q, err = a.optimum.QValues(ctx, options)
	if err == nil {
		a.optimum = a.q.Result
	}
	return err
}

func (a *averageAuditor) judgeWith(ctx context.Context, options solve.Options) (*averageReport, error) {
	if err := a.solve(ctx, options); err != nil {
		return nil, err
	}
	a.progress("judging the answer")
	r := a.newReport()
	if a.Policy != nil {
		if err := a.judgePolicy(ctx, r, options); err != nil {
			return nil, err
		}
	}
	if a.Values != nil {
		if err := a.judgeValues(ctx, r); err != nil {
			return nil, err
		}
	}
	if a.Gains != nil {
		a.judgeGains(r)
	}
	if a.Result != nil {
		a.judgeResult(r)
	}
	return r, ctx.Err()
}

// An averageReport is a report in the making.
type averageReport struct {
	*Report
	given   *certify.Audit
	certain bool // no error may lie on either side of the tolerance

	isLossNegligible bool // it has only an upper bound, which more digits would not change
}

func (r *averageReport) isNegligibleLoss(figure *certify.Interval) bool {
	p := r.Findings().Policy
	return r.isLossNegligible && (figure == &p.MaxLoss || figure == p.InitialLoss)
}

// newReport returns one that passes, and has no findings.
func (a *averageAuditor) newReport() *averageReport {
	c := *a.optimum.Certificate
	c.Claim = certify.Audited
	c.Audit = &certify.Audit{
		Tolerance: *a.Tolerance,
		Relative:  a.Relative,
		Complete:  a.mustBeComplete(),
		Policy:    a.Policy,
		Values:    a.Values,
		Result:    a.Result,
		Findings:  certify.Findings{Passed: true},
	}
	if a.Relative {
		c.Audit.Findings.Relative = new(certify.RelativeFindings)
	}
	return &averageReport{given: c.Audit, certain: true, Report: &Report{
		Problem:         a.problem,
		Certificate:     &c,
		Filled:          a.countFilled(),
		Gaps:            a.gaps(),
		MaxLossAt:       -1,
		MaxValueErrorAt: -1,
		MaxQErrorAt:     -1,
		RelativeAt:      certify.RelativePlaces{Policy: -1, Values: -1, Q: -1},
		ErrorBound:      a.optimum.Verdict.ErrorBound,
		Average:         &AverageFindings{GainErrorAt: -1, ResultAt: -1},
		uncertified:     "none holds an audit of the long-run average; that of solve proves the optimum",
		inquiry:         a,
	}}
}

// decide lets the greatest error of one part count towards the verdict.
func (r *averageReport) decide(part Part, g *greatestError) {
	tolerance := r.given.Tolerance
	judged := certify.RelativeError{Max: g.absolute}
	if r.given.Relative {
		judged = g.relative
		r.certain = r.certain && !g.mayDivideByZero
	}
	isInexact := g.isPositive && tolerance.Sign() == 0
	fails := isInexact || judged.Infinite || judged.Max.Lo.Cmp(tolerance) > 0
	if fails {
		r.given.Findings.Passed = false
	} else if judged.Max.Hi.Cmp(tolerance) > 0 {
		r.certain = false
	}

	share := g.relative.Max.Lo
	isLarge := share.Cmp(largeShare) > 0 && share.Cmp(tolerance) > 0
	if isLarge && !fails && !g.relative.Infinite {
		r.LargeErrors = append(r.LargeErrors, LargeError{Part: part, At: g.relativeAt, Size: share})
	}
}

// figures returns all the losses and errors.
func (r *averageReport) figures() []*certify.Interval {
	all := allFigures(r.Findings())
	if r.Average.GainError != nil {
		all = append(all, r.Average.GainError)
	}
	if e := r.Average.RelativeGainError; e != nil {
		all = append(all, &e.Max)
	}
	return all
}
