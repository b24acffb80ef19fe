package audit

import (
	"context"
	"errors"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

const (
	// firstDigits is enough to measure the rounding error of a float64.
	firstDigits = 24
	// mostDigits is where more digits give way to exact values.
	mostDigits = 800
)

// refine doubles the digits until the verdict is certain and every figure is tight.
func (a *auditor) refine(ctx context.Context) error {
	options := solve.Options{Proof: a.proof, Digits: firstDigits, Memory: a.Memory, Progress: a.Progress}
	options.CertificateVersion = a.CertificateVersion
	chain, err := a.solveFirst(ctx, options)
	if err != nil {
		return err
	}
	for {
		if err := a.judge(ctx); err != nil {
			return err
		}
		if !a.settled() && a.adoptAnswer(ctx) {
			if err := a.judge(ctx); err != nil {
				return err
			}
		}
		if a.settled() || options.Proof == solve.ProofExact {
			return nil
		}

		options.Digits *= 2
		if options.Digits > mostDigits {
			options.Proof = solve.ProofExact
		}
		err := a.solveAgain(ctx, chain, options)
		if errors.Is(err, rat.ErrLimit) && a.judgement.Certain {
			return a.judge(ctx) // the bounds are proven, if wider than wished
		}
		if err != nil {
			return err
		}
	}
}

// solveFirst solves the model and, if there is a policy, the chain that it makes
// of the model. It returns that chain.
func (a *auditor) solveFirst(ctx context.Context, options solve.Options) (*mdp.Model, error) {
	if err := a.checkShares(); err != nil {
		return nil, err
	}
	if err := improve(ctx, a.m, &a.optimum, options); err != nil {
		return nil, err
	}
	if a.Policy == nil {
		return nil, nil
	}
	if a.FillGaps {
		if err := a.fillGaps(ctx); err != nil {
			return nil, err
		}
	}
	if a.isSolversPolicy() {
		return nil, nil
	}
	chain, err := follow(ctx, a.m, a.Policy)
	if err != nil {
		return nil, err
	}
	return chain, improve(ctx, chain, &a.followed, options)
}

// isSolversPolicy reports whether the answer takes the actions that were just proven optimal.
// It then loses nothing, and needs no values of its own.
func (a *auditor) isSolversPolicy() bool {
	for _, action := range a.optimum.Certificate.Policy {
		if action >= 0 && a.Policy.At(action).Cmp(one) != 0 {
			return false
		}
	}
	return true
}

// solveAgain solves to more digits. The chain of an optimal policy needs none.
func (a *auditor) solveAgain(ctx context.Context, chain *mdp.Model, options solve.Options) error {
	if err := improve(ctx, a.m, &a.optimum, options); err != nil {
		return err
	}
	if chain == nil || a.judgement.Policy.Suboptimal == 0 {
		return nil
	}
	return improve(ctx, chain, &a.followed, options)
}

// improve solves m, unless the result at hand is exact.
func improve(ctx context.Context, m *mdp.Model, known **solve.Result, options solve.Options) error {
	if *known != nil && (*known).Verdict.Exact {
		return nil
	}
	result, err := solve.Solve(ctx, m, options)
	if err != nil {
		return err
	}
	*known = result
	return nil
}

// judge has the checker compute the findings that the results at hand prove.
func (a *auditor) judge(ctx context.Context) error {
	a.progress("judging the answer")
	c := a.certificateFor(a.Answer)
	if a.followed != nil {
		c.Audit.PolicyValues = a.followed.Certificate.Values
		c.Audit.PolicyDenominator = a.followed.Certificate.Denominator
	}
	judgement, err := certify.Judge(ctx, c)
	if err != nil {
		return err
	}
	a.certificate = c
	a.judgement = judgement
	a.mistakes, err = a.findMistakes(ctx)
	return err
}

// certificateFor returns the proof of the optimum with an answer to judge.
func (a *auditor) certificateFor(answer Answer) *certify.Certificate {
	c := *a.optimum.Certificate
	c.Claim = certify.Audited
	c.Audit = &certify.Audit{Tolerance: *a.Tolerance, Policy: answer.Policy, Values: answer.Values, Q: answer.Q}
	return &c
}

// settled reports whether more digits would change nothing that is shown.
func (a *auditor) settled() bool {
	for _, figure := range figures(&a.judgement.Findings) {
		if !tight(*figure) {
			return false
		}
	}
	for _, mistake := range a.mistakes {
		if !tight(mistake.Lost) {
			return false
		}
	}
	return a.judgement.Certain
}

// adoptAnswer takes the answer's own values as the optimum, if they prove to be it
// exactly. No number of digits could show that their error is 0.
func (a *auditor) adoptAnswer(ctx context.Context) bool {
	policy := a.optimum.Certificate.Policy
	var candidates []*rat.Vector
	if f := a.judgement.Values; f != nil && f.MaxError.Lo.Sign() == 0 {
		candidates = append(candidates, a.Values)
	}
	if f := a.judgement.Q; f != nil && f.MaxError.Lo.Sign() == 0 {
		values := rat.NewVector(len(policy))
		for s, action := range policy {
			if action >= 0 {
				values.Set(s, a.Q.At(action))
			}
		}
		candidates = append(candidates, values)
	}
	for _, values := range candidates {
		c := &certify.Certificate{Claim: certify.Optimal, Model: a.m, Policy: policy, Values: values}
		verdict, err := certify.Verify(ctx, c)
		if err == nil && verdict.Exact {
			a.optimum = &solve.Result{Certificate: c, Verdict: verdict}
			return true
		}
	}
	return false
}
