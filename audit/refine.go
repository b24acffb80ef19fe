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

const (
	// firstDigits is enough to measure the rounding error of a float64.
	firstDigits = 24
	// mostDigits is where more digits give way to exact values.
	mostDigits = 800
)

// refine doubles the digits until the verdict is certain and every figure is tight.
func (a *auditor) refine(ctx context.Context) error {
	options := a.solveOptions()
	defer a.endChains()
	if err := a.solveFirst(ctx, options); err != nil {
		return err
	}
	for {
		settled, err := a.judgeOnce(ctx, options)
		if settled || err != nil {
			return err
		}
		if a.judgement != nil && a.judgement.Certain && a.spansFarMore(options.Digits) {
			return a.judge(ctx) // to make the least figure tight might take thousands of digits
		}
		options.Digits *= 2
		if options.Digits > mostDigits || a.resultMayBeExact() {
			options.Proof = solve.ProofExact
		}
		err = a.solveAgain(ctx, options)
		if errors.Is(err, rat.ErrLimit) && a.judgement != nil && a.judgement.Certain {
			return a.judge(ctx) // the bounds are proven, if wider than wished
		}
		if err != nil {
			return err
		}
	}
}

// spansFarMore reports whether some value differs from its stated one, surely, by far less than so many digits can show.
func (a *auditor) spansFarMore(digits int) bool {
	const farBits = 256
	return slices.ContainsFunc(a.optimum.Certificate.Offsets, func(o certify.Offset) bool {
		isKnown := o.Center != nil && o.Center.CmpAbs(o.Radius) > 0
		return isKnown && o.Center.BitLen()+o.Exponent < -4*digits-farBits
	})
}

// solveOptions returns those to begin with.
func (a *submission) solveOptions() solve.Options {
	return solve.Options{
		Proof:              a.proof,
		Budget:             a.Budget,
		Digits:             a.digitsToBegin(),
		CertificateVersion: a.CertificateVersion,
		Memory:             a.Memory,
		Progress:           a.Progress,
		FinishedOnly:       true,
	}
}

// digitsToBegin allows for an answer with more digits than a float64, whose error may be
// as small. That spares solving again. A far longer number is taken to be an exact one.
func (a *submission) digitsToBegin() int {
	const (
		samples = 256
		spare   = 9 // for 6 digits of an error that may be below the last place
		float   = 18
		longest = 100
	)
	digits := firstDigits
	for _, numbers := range []*rat.Vector{a.Values, a.Q} {
		for i := 0; numbers != nil && i < numbers.Len(); i += 1 + numbers.Len()/samples {
			numerator, _ := numbers.At(i).Ints()
			if length := numerator.BitLen() * 3 / 10; float < length && length <= longest {
				digits = max(digits, length+spare)
			}
		}
	}
	return digits
}

// solveFirst solves the model and, if there is a policy that seems to lose, its chain.
func (a *auditor) solveFirst(ctx context.Context, options solve.Options) (err error) {
	if err := a.checkShares(); err != nil {
		return err
	}
	if a.optimum == nil { // an audit of the same model may have left one
		a.sum.startChains(ctx, a)
		if err := improve(ctx, a.problem, &a.optimum, options); err != nil {
			return err
		}
	}
	if a.Policy == nil {
		return nil
	}
	if a.FillGaps {
		if err := a.fillGaps(ctx); err != nil {
			return err
		}
	}
	a.fates, err = a.sum.fates(ctx, a)
	if err != nil {
		return err
	}
	loss := a.glanceAtLoss()
	if loss.Sign() == 0 {
		a.early.stop()
		return nil
	}
	a.early.wait()
	if a.early.succeeded() {
		a.chain = a.early.chain
		a.followed = a.early.result
		a.chainDigits = a.early.digits
		return nil
	}
	if a.FewDigits {
		options.Digits = min(options.Digits, a.digitsToMeasure(loss))
	}
	return a.solveChain(ctx, options)
}

// solveAgain solves to more digits.
func (a *auditor) solveAgain(ctx context.Context, options solve.Options) error {
	if err := improve(ctx, a.problem, &a.optimum, options); err != nil || a.chain == nil {
		return err
	}
	return a.solveChain(ctx, options)
}

// judgeOnce judges with the digits at hand, and reports whether those are enough.
func (a *auditor) judgeOnce(ctx context.Context, options solve.Options) (settled bool, err error) {
	err = a.judge(ctx)
	losesAfterAll := rejectedBy(err, "shape") && a.Policy != nil && a.chain == nil
	unsettled := err == nil && !a.settled
	chainLags := unsettled && a.chain != nil && a.chainDigits < options.Digits
	if losesAfterAll || chainLags {
		if err := a.solveChain(ctx, options); err != nil {
			return false, err
		}
		err = a.judge(ctx)
	}
	isLast := options.Proof == solve.ProofExact
	if rejectedBy(err, "audit") && !isLast && a.judgesAChoice() { // a tie is left open
		return false, nil
	}
	if err == nil && !a.settled && a.adoptAnswer(ctx) {
		err = a.judge(ctx)
	}
	return err == nil && (isLast || a.settled), err
}

func rejectedBy(err error, rule string) bool {
	rejection, is := errors.AsType[*certify.Rejection](err)
	return is && rejection.Rule == rule
}

// resultMayBeExact reports whether the given result is right in all the digits so far.
// No number of digits could show that its error is 0.
func (a *auditor) resultMayBeExact() bool {
	if a.judgement == nil || a.judgement.Result == nil {
		return false
	}
	miss := a.judgement.Result.Error
	return miss.Lo.Sign() == 0 && miss.Hi.Sign() > 0
}

// improve solves p, unless the result at hand is exact.
func improve(ctx context.Context, p *mdp.Problem, known **solve.Result, options solve.Options) error {
	if *known != nil && (*known).Verdict.Exact {
		return nil
	}
	result, err := solve.Problem(ctx, p, options)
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
		c.Audit.PolicyErrors = a.sum.chainErrors(a.followed)
	}
	judgement, err := a.optimum.Verdict.Judge(ctx, c.Audit)
	if err != nil {
		return err
	}
	a.certificate = c
	a.judgement = judgement
	a.loops = a.findLoops()
	a.mistakes, err = a.findMistakes(ctx)
	a.settled = a.isSettled()
	return err
}

// certificateFor returns the proof of the optimum with an answer to judge.
func (a *auditor) certificateFor(answer Answer) *certify.Certificate {
	c := *a.optimum.Certificate
	c.Claim = certify.Audited
	c.Audit = &certify.Audit{
		Tolerance: *a.Tolerance,
		Relative:  a.Relative,
		Complete:  a.mustBeComplete(),
		Policy:    answer.Policy,
		Values:    answer.Values,
		Q:         answer.Q,
		Result:    answer.Result,
		Infinite:  answer.Infinite,
	}
	return &c
}

func (a *auditor) isSettled() bool {
	for _, figure := range allFigures(&a.judgement.Findings) {
		if !tight(*figure) {
			return false
		}
	}
	for _, mistake := range a.mistakes {
		if mistake.loose {
			return false
		}
	}
	for _, loop := range a.loops {
		if !tight(loop.Lost) {
			return false
		}
	}
	return a.judgement.Certain
}

// adoptAnswer takes the answer's own values as the optimum, if they prove to be it
// exactly. No number of digits could show that their error is 0.
func (a *auditor) adoptAnswer(ctx context.Context) bool {
	if a.optimum.Verdict.Exact {
		return false
	}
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
		c := withExactValues(*a.optimum.Certificate, values)
		verdict, err := certify.Verify(ctx, c)
		if err == nil && verdict.Exact {
			a.optimum = &solve.Result{Certificate: c, Verdict: verdict}
			return true
		}
	}
	return false
}

// withExactValues returns the claim that the policy of c has exactly these values. The
// classes and ranks of version 2 still serve, as they do not depend on the errors.
func withExactValues(c certify.Certificate, values *rat.Vector) *certify.Certificate {
	c.Values = values
	c.Denominator = nil
	c.Depth = 0
	c.Offsets = nil
	if c.Leaders == nil {
		c.Classes = nil
	} else {
		c.Errors = rat.NewVector(len(c.Leaders))
	}
	if c.Doomed != nil {
		c.Values = clone(values)
	}
	for s, doomed := range c.Doomed {
		if doomed {
			c.Values.Set(s, rat.Num{})
		}
	}
	return &c
}
