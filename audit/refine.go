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
	options := solve.Options{Proof: a.proof, Memory: a.Memory, Progress: a.Progress}
	var chain *mdp.Model
	if a.Policy != nil {
		var err error
		if chain, err = follow(ctx, a.m, a.Policy); err != nil {
			return err
		}
	}
	for options.Digits = firstDigits; ; options.Digits *= 2 {
		if options.Digits > mostDigits {
			options.Proof = solve.ProofExact
		}
		err := improve(ctx, a.m, &a.optimum, options)
		if err == nil && chain != nil && (a.judgement == nil || a.judgement.Policy.Suboptimal > 0) {
			err = improve(ctx, chain, &a.followed, options)
		}
		if errors.Is(err, rat.ErrLimit) && a.judgement != nil && a.judgement.Certain {
			return a.judge(ctx) // the bounds are proven, if wider than wished
		}
		if err == nil {
			err = a.judge(ctx)
		}
		if err == nil && !a.settled() && a.adoptAnswer(ctx) {
			err = a.judge(ctx)
		}
		if err != nil || a.settled() || options.Proof == solve.ProofExact {
			return err
		}
	}
}

// improve solves m again, unless the result at hand is exact.
func improve(ctx context.Context, m *mdp.Model, known **solve.Result, options solve.Options) error {
	if *known != nil && (*known).Verdict.Exact {
		return nil
	}
	result, err := solve.Solve(ctx, m, options)
	if err == nil {
		*known = result
	}
	return err
}

func (a *auditor) judge(ctx context.Context) (err error) {
	a.progress("judging the answer")
	c := *a.optimum.Certificate
	c.Claim, c.Audit = certify.Audited, &certify.Audit{Tolerance: *a.Tolerance, Policy: a.Policy, Values: a.Values, Q: a.Q}
	if a.followed != nil {
		c.Audit.PolicyValues, c.Audit.PolicyDenominator = a.followed.Certificate.Values, a.followed.Certificate.Denominator
	}
	if a.judgement, err = certify.Judge(ctx, &c); err != nil {
		return err
	}
	a.certificate = &c
	a.mistakes, err = a.findMistakes(ctx)
	return err
}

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
		if verdict, err := certify.Verify(ctx, c); err == nil && verdict.Exact {
			a.optimum = &solve.Result{Certificate: c, Verdict: verdict}
			return true
		}
	}
	return false
}

func figures(f *certify.Findings) (all []*certify.Interval) {
	if f.Policy != nil {
		if all = append(all, &f.Policy.MaxLoss); f.Policy.InitialLoss != nil {
			all = append(all, f.Policy.InitialLoss)
		}
	}
	for _, v := range []*certify.ValueFindings{f.Values, f.Q} {
		if v != nil {
			all = append(all, &v.MaxError)
		}
	}
	return all
}

// tight reports whether an interval fixes 6 digits.
func tight(i certify.Interval) bool {
	return i.Lo == i.Hi || i.Hi.Sub(i.Lo).Mul(rat.Int(1e6)).Cmp(i.Lo) <= 0
}

// outward shortens the ends of an interval, and keeps each on its side of the tolerance.
func outward(i certify.Interval, tolerance rat.Num) certify.Interval {
	digits := 7
	if i.Lo.Cmp(i.Hi) == 0 {
		if digits = 12; i.Hi.BitLen() <= 4096 && i.Hi.Reduce().BitLen() <= 128 {
			return certify.Interval{Lo: i.Hi.Reduce(), Hi: i.Hi.Reduce()}
		}
	}
	short := certify.Interval{Lo: i.Lo.Round(digits, rat.Down), Hi: i.Hi.Round(digits, rat.Up)}
	if i.Hi.Cmp(tolerance) <= 0 && short.Hi.Cmp(tolerance) > 0 {
		short.Hi = tolerance
	}
	if i.Lo.Cmp(tolerance) > 0 && short.Lo.Cmp(tolerance) <= 0 {
		short.Lo = i.Lo
	}
	return short
}
