package certify

import (
	"context"

	"dmdpcert/rat"
)

// Verify returns a verdict only if the certificate's claim is true of its model.
// Otherwise the error is a [*Rejection], one that wraps [rat.ErrLimit] if the check
// would exceed [Certificate.Budget], or the context's.
func Verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	if err := c.checkShape(); err != nil {
		return nil, err
	}
	if c.Claim == Within {
		return verifyWithin(ctx, c)
	}
	o, err := proveOptimal(ctx, c)
	if err != nil {
		return nil, err
	}
	if c.Claim == Audited {
		j, err := o.judge(ctx)
		if err != nil {
			return nil, err
		}
		if err := j.Confirm(c); err != nil {
			return nil, err
		}
	}
	verdict := o.verdict(c.Claim, rat.Num{})
	verdict.proven.standings = o.standings
	return verdict, nil
}

// Bound returns the verdict of the strongest [Within] claim that the policy and
// the values of c prove: its LossBound is the least epsilon that Verify accepts.
// The discount must be below 1.
func Bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	if c == nil {
		return nil, c.checkShape()
	}
	if c.Model != nil && c.Model.Undiscounted() {
		return nil, reject("shape", "a bound on the loss needs a discount below 1")
	}
	plain := &Certificate{
		Claim:       Optimal,
		Model:       c.Model,
		Policy:      c.Policy,
		Values:      c.Values,
		Denominator: c.Denominator,
	}
	if err := plain.checkShape(); err != nil {
		return nil, err
	}
	return boundLoss(ctx, plain)
}

func verifyWithin(ctx context.Context, c *Certificate) (*Verdict, error) {
	verdict, err := boundLoss(ctx, c)
	if err != nil {
		return nil, err
	}
	if verdict.LossBound.Cmp(*c.Epsilon) > 0 {
		return nil, reject("within", "the proven loss %s is not ≤ epsilon = %s",
			verdict.LossBound.Brief(), c.Epsilon.Brief())
	}
	return verdict, nil
}

// An evaluation is a certificate whose values are proven to be near those of its policy.
type evaluation struct {
	*Certificate
	valuation
	maxError rat.Num     // E: no value is further from the policy's, times the unit
	errors   *rat.Vector // the same for each state, or nil if that is E for all
}

// An optimum is an evaluation whose policy is proven to be optimal.
type optimum struct {
	*evaluation
	standings []standing // by action; in version 1, only those of the screen until it is settled
}

// A standing is what is proven about the advantage q*(s,a) - v*(s) of an action.
type standing int8

const (
	unknown  standing = iota
	noBetter          // it is at most 0
	worse             // it is below 0
	tied              // it is 0
)

// settled reports whether nothing more can be proven.
func (s standing) settled() bool { return s == worse || s == tied }

// proveOptimal applies the rules of the certificate's version, given its shape.
func proveOptimal(ctx context.Context, c *Certificate) (*optimum, error) {
	if c.Leaders == nil {
		return proveVersion1(ctx, c)
	}
	return proveVersion2(ctx, c)
}
