package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/internal/qualitative"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// isBeyondStart reports whether the answer to p's query is anything but the value of the model's start,
// which is what an audit compares a result with.
func isBeyondStart(ctx context.Context, p *mdp.Problem) (bool, error) {
	q := p.Query()
	if q == nil {
		return false, nil
	}
	start := p.Model().Initial()
	isAboutStart := len(start) == 1 && slices.Equal(q.States, []int{start[0].State})
	if !isAboutStart || q.Complement || q.Threshold != nil {
		return true, nil
	}
	if !q.EndlessIsInfinite {
		return false, nil
	}
	marks, err := qualitative.Endless(ctx, p.Model())
	return err == nil && slices.Contains(marks.Marked, true), err
}

// judgeAnswer compares a result with the proven answer to a query. Only exact values settle a near miss.
func (r *auditRun) judgeAnswer(ctx context.Context, p *mdp.Problem, a audit.Answer) error {
	hasMore := cmp.Or(a.Policy, a.Values, a.Q, a.Gains) != nil
	if hasMore || r.page.file != nil {
		return errors.New("the answer to this property is not just the value of the start, so the result is " +
			"judged alone: audit the policy or the values in a run of their own, and leave out --report")
	}
	given := certify.Answer{Holds: r.answer.holds}
	if a.Result != nil {
		given.Value = &certify.Quantity{Number: *a.Result}
	}
	if a.Result != nil && a.Infinite != nil {
		given.Value.Infinity = int(a.Infinite.Result)
	}
	tolerance := cmp.Or(r.options.Tolerance, new(rat.New(1, 1_000_000)))
	options := solve.Options{Memory: r.options.Memory, Budget: r.options.Budget, Progress: status.show}
	options.CertificateVersion = r.certificate.version
	for _, options.Proof = range []solve.Proof{solve.ProofAuto, solve.ProofExact} {
		result, err := solve.Problem(ctx, p, options)
		if err != nil {
			return err
		}
		judged, err := present.CompareAnswer(present.NewSolution(p, result, 0), given, *tolerance, r.options.Relative)
		if err != nil {
			return err
		}
		if judged != nil {
			return r.reportAnswer(ctx, judged)
		}
	}
	return errors.New("exact values leave the verdict open, which is a bug")
}

func (r *auditRun) reportAnswer(ctx context.Context, judged *present.Comparison) error {
	if r.certificate.file != nil {
		notify("the certificate proves the answer to the property, and does not hold the result that was given")
	}
	err := report(ctx, judged, r.outputs, r.json, func() error {
		return cmp.Or(r.certificate.write(ctx, judged.Solution.Certificate), r.jsonFile.write(ctx, judged))
	})
	if err == nil && !judged.Passed {
		return errNegative
	}
	return err
}
