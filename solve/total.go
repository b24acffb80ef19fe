package solve

import (
	"context"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/bounds"
	"dmdpcert/solve/internal/process"
)

// solveTotal is the solve at discount 1. It proves bounds where those are all that is asked for, or all that
// there is time for. Where floats find none that are close enough, it proves the optimum.
func solveTotal(ctx context.Context, p *mdp.Problem, o Options) (*Result, error) {
	if err := o.validateEpisodic(); err != nil {
		return nil, err
	}
	if !o.boundsFirst() {
		result, err := provenOptimum(ctx, p, o)
		if stopped := err != nil && ctx.Err() != nil; stopped && !o.FinishedOnly {
			result = boundsInOvertime(ctx, p, o, result)
		}
		return result, err
	}
	bounded, err := byBounds(ctx, p, o, !o.FinishedOnly)
	switch {
	case ctx.Err() != nil && bounded != nil:
		return bounded, wasStopped(ctx)
	case bounded != nil && o.accepts(bounded.Certificate):
		return bounded, nil
	}
	o.FinishedOnly = o.FinishedOnly || bounded != nil
	result, optimumErr := provenOptimum(ctx, p, o)
	switch {
	case optimumErr != nil && ctx.Err() != nil && bounded != nil:
		return bounded, optimumErr
	case optimumErr == nil && rejected(err):
		result.Fallbacks = append(result.Fallbacks, "the checker refused the bounds, and the optimum was proven instead")
	}
	return result, optimumErr
}

func wasStopped(ctx context.Context) error {
	return fmt.Errorf("the solve was stopped: %w", ctx.Err())
}

// mostBoundDigits is as many as bounds in floats may have right.
const mostBoundDigits = 13

// boundsFirst reports whether bounds would do, and nothing is asked for that only the rounds give.
func (o Options) boundsFirst() bool {
	needsRounds := o.Method != Guided || o.Proof == ProofExact || o.Trace != nil
	needsRounds = needsRounds || o.CertificateVersion == 2
	allowsBounds := o.Epsilon != nil || o.answerOnly
	return allowsBounds && !needsRounds && o.Digits <= mostBoundDigits
}

// boundsAnswer reports whether to answer the query of p by bounds. The proof of an optimum costs
// several times as much, in ties and in long numbers, unless the model is so small that both take a moment.
func (o Options) boundsAnswer(p *mdp.Problem) bool {
	const fewStates, fewTransitions = 1 << 13, 1 << 17
	isSmall := p.Model().States() <= fewStates && p.Model().Transitions() <= fewTransitions
	return p.Criterion() == mdp.Total && o.Proof == ProofAuto && !isSmall
}

// byBounds returns verified bounds, whose claim is as strong as they allow. With finish, it goes on for a moment if ctx ends.
func byBounds(ctx context.Context, p *mdp.Problem, o Options, finish bool) (*Result, error) {
	if o.Progress != nil {
		o.Progress("bounding the values")
	}
	everyMagnitude := o.Relative || o.Digits > 0
	c, err := bounds.Solve(ctx, p.Model(), bounds.Options{Relative: everyMagnitude, Finish: finish})
	if err != nil {
		return nil, err
	}
	c.Problem = p
	c.Budget = o.Budget
	claimGap(c, o.Relative)
	if !o.boundsFirst() { // the caller did not ask for bounds, and may look here
		c.Values = bounds.Middles(c.Evidence.(*certify.Bounds))
	}
	verdict, err := certify.Verify(ctx, c)
	if err != nil && ctx.Err() != nil && finish {
		overtime, cancel := process.Overtime(ctx, p.Model())
		defer cancel()
		verdict, err = certify.Verify(overtime, c)
	}
	if err != nil {
		return nil, err
	}
	return &Result{Certificate: c, Verdict: verdict}, nil
}

// claimGap claims what the bounds of c meet: a relative gap if that is wanted and there is one, or else an absolute one.
func claimGap(c *certify.Certificate, relative bool) {
	e := c.Evidence.(*certify.Bounds)
	e.Relative = relative
	gap, ok := bounds.Gap(e)
	if !ok {
		e.Relative = false
		gap, _ = bounds.Gap(e)
	}
	c.Claim = certify.Within
	c.Epsilon = &gap
}

// accepts reports whether the bounds of c are as close as Epsilon and Digits ask. The digits of an answer are not judged here.
func (o Options) accepts(c *certify.Certificate) bool {
	if o.Epsilon == nil {
		return true
	}
	e := c.Evidence.(*certify.Bounds)
	if e.Relative != o.Relative || c.Epsilon.Cmp(*o.Epsilon) > 0 {
		return false
	}
	return o.Digits == 0 || hasDigitsAtStart(c, e, o.Digits)
}

// hasDigitsAtStart reports whether so many digits are right at each state of the start, or at all if there is no start.
func hasDigitsAtStart(c *certify.Certificate, e *certify.Bounds, digits int) bool {
	counted := &certify.Bounds{Lower: e.Lower, Upper: e.Upper, Relative: true}
	if start := c.Model.Initial(); start != nil {
		counted = &certify.Bounds{Relative: true}
		for _, outcome := range start {
			counted.Lower = append(counted.Lower, e.Lower[outcome.State])
			counted.Upper = append(counted.Upper, e.Upper[outcome.State])
		}
	}
	share, ok := bounds.Gap(counted)
	return ok && share.Cmp(rat.FromDigits(1, digits)) <= 0
}

// boundsInOvertime returns bounds, if there is time to prove some after a solve was stopped, and else the result so far.
func boundsInOvertime(ctx context.Context, p *mdp.Problem, o Options, soFar *Result) *Result {
	ctx, cancel := process.Overtime(ctx, p.Model())
	defer cancel()
	bounded, err := byBounds(ctx, p, o, false)
	if err != nil {
		return soFar
	}
	if soFar == nil {
		return bounded
	}
	soFar.Certificate, soFar.Verdict = bounded.Certificate, bounded.Verdict
	return soFar
}

// provenOptimum solves in rounds. With Epsilon, it adds digits until the values are as close as bounds would have to be.
func provenOptimum(ctx context.Context, p *mdp.Problem, asked Options) (*Result, error) {
	o := asked
	o.Epsilon = nil
	o.Relative = false
	o.answerOnly = false
	if o.Digits == 0 {
		o.Digits = defaultDigits
	}
	var coarse *Result
	for {
		result, err := byRounds(newEpisodic)(ctx, p, o)
		switch {
		case err != nil && ctx.Err() != nil && coarse != nil:
			return coarse, err
		case err != nil || asked.Epsilon == nil || asked.acceptsErrors(result):
			return result, err
		}
		coarse = result
		o = o.finer()
	}
}

// acceptsErrors reports whether the range around each value of an optimum is no wider than Epsilon allows.
func (o Options) acceptsErrors(r *Result) bool {
	two := rat.Int(2)
	if !o.Relative || r.Verdict.Exact {
		return r.Verdict.ErrorBound.Mul(two).Cmp(*o.Epsilon) <= 0
	}
	for state := range r.Certificate.Model.States() {
		distance, _ := r.Verdict.ErrorAt(state)
		size := r.Certificate.Value(state).Abs().Sub(distance)
		isRange := distance.Sign() != 0
		if isRange && distance.Mul(two).Cmp(o.Epsilon.Mul(size)) > 0 {
			return false
		}
	}
	return true
}
