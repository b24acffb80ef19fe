package solve

import (
	"cmp"
	"context"
	"errors"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// An asker solves a problem with some options, and has the checker answer its query. If the values
// leave a threshold open, the verdict has no answer, or there is no result.
type asker func(context.Context, Options) (*Result, error)

// answerQuery solves a problem that has a query. It asks for more digits, and at last for exact values,
// until the answer has the digits that are wanted and every threshold is decided.
func answerQuery(ctx context.Context, p *mdp.Problem, row treatment, o Options) (*Result, error) {
	result, err := answerAlone(ctx, p, o)
	if result != nil || err != nil {
		return result, err
	}
	ask, err := newAsker(ctx, p, row)
	if err != nil {
		return nil, err
	}
	wanted := o.Digits
	o.answerOnly = o.boundsAnswer(p)
	var best *Result
	for {
		result, err := ask(ctx, o)
		switch {
		case err != nil && best != nil && ctx.Err() != nil:
			return best, err
		case err != nil || result != nil && hasDigits(result.Verdict.Answer(), wanted):
			return result, err
		case o.Proof == ProofExact && o.Epsilon == nil:
			return nil, errors.New("solve: exact values leave the query open, which is a bug")
		}
		best = result
		o = o.finer()
	}
}

// answerAlone answers a query with no policy, or returns nil. Over a horizon, the graph costs more than the
// induction, so it is asked only for what that leaves open: whether a number is exactly 0 or 1.
func answerAlone(ctx context.Context, p *mdp.Problem, o Options) (*Result, error) {
	induced, err := answerByInduction(ctx, p, o)
	if err != nil || induced != nil && !mayBeOne(induced.Verdict.Answer().Value) {
		return induced, err
	}
	exact, err := answerByGraph(ctx, p, o)
	return cmp.Or(exact, induced), err
}

func mayBeOne(x *certify.Quantity) bool {
	return x != nil && x.Number.Sub(one).Abs().Cmp(x.ErrorBound) <= 0
}

func newAsker(ctx context.Context, p *mdp.Problem, row treatment) (asker, error) {
	if p.Query().EndlessIsInfinite {
		return newEndlessAsker(ctx, p, row)
	}
	plain, err := p.WithQuery(nil)
	if err != nil {
		return nil, err
	}
	return func(ctx context.Context, o Options) (*Result, error) {
		result, err := row.solve(ctx, plain, o)
		return withAnswer(ctx, result, err, p.Query())
	}, nil
}

// withAnswer adds the answer to q to what a solve returned, unless that leaves it open. A solve that
// was stopped still gets the answer that follows from its bounds.
func withAnswer(ctx context.Context, r *Result, stopped error, q *mdp.Query) (*Result, error) {
	if r == nil || r.Verdict == nil {
		return r, stopped
	}
	if stopped != nil {
		ctx = context.WithoutCancel(ctx)
	}
	c, verdict, err := r.Verdict.Ask(ctx, r.Certificate, q)
	if leavesOpen(err) {
		return r, stopped
	}
	if err != nil {
		return nil, err
	}
	r.Certificate = c
	r.Verdict = verdict
	return r, stopped
}

func leavesOpen(err error) bool {
	rejection, is := errors.AsType[*certify.Rejection](err)
	return is && rejection.Rule == "threshold"
}

// hasDigits reports whether there is an answer, with so many significant digits. 0 asks for none.
func hasDigits(a *certify.Answer, digits int) bool {
	if a == nil || digits == 0 {
		return a != nil
	}
	// Half of the allowance is left for printing the answer as a decimal.
	power := rat.FromDigits(1, -digits)
	enough := func(x *certify.Quantity) bool {
		return x == nil || x.ErrorBound.Mul(power).Mul(rat.Int(2)).Cmp(x.Number.Abs()) <= 0
	}
	return enough(a.Value) && enough(a.High)
}

// finer returns the options of the next attempt. No number of digits shows that a value equals a threshold, or 0.
func (o Options) finer() Options {
	const leastDigits, mostMarginDigits = 24, 400
	wasBounded := o.answerOnly && o.boundsFirst()
	o.answerOnly = false
	o.Trace = nil
	o.FinishedOnly = true
	switch {
	case o.Epsilon != nil: // the loss is part of the answer's error
		o.Epsilon = nil
		o.Relative = false
		o.Digits = max(o.Digits, defaultDigits)
	case wasBounded: // the rounds may reach the same digits
	case o.Digits < leastDigits:
		o.Digits = leastDigits
	case o.Digits < mostMarginDigits:
		o.Digits *= 4
	default:
		o.Proof = ProofExact
	}
	return o
}
