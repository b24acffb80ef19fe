package certify

import (
	"context"
	"slices"
)

// Verify returns a verdict only if the certificate's claim is true of its model.
// Otherwise the error is a [*Rejection], one that wraps [rat.ErrLimit] if the check
// would exceed [Certificate.Budget], or the context's.
func Verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	e, err := c.shapedEvidence()
	if err != nil {
		return nil, err
	}
	return e.verify(ctx, c)
}

// Bound returns the verdict of the strongest [Within] claim that the policy and
// the values of c prove: its LossBound is the least epsilon that Verify accepts.
// The discount must be below 1.
func Bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	e, err := c.fittingEvidence()
	if err != nil {
		return nil, err
	}
	return e.bound(ctx, c)
}

// OptimalActions checks that the policy of c is optimal, and tells for each action
// whether it is optimal too: whether q*(s,a) = v*(s). At a doomed state all are.
//
// It decides as an audit does. If c proves only that some action is no better than
// the chosen one, the error is a [*Rejection] by the rule "audit", and values with a
// smaller error may settle it.
func OptimalActions(ctx context.Context, c *Certificate) ([]bool, error) {
	e, err := c.stationaryEvidence()
	if err != nil {
		return nil, err
	}
	o, err := e.optimum(ctx, c)
	if err != nil {
		return nil, err
	}
	o, err = e.settle(ctx, o)
	if err != nil {
		return nil, err
	}
	if a := slices.Index(o.standings, noBetter); a >= 0 {
		return nil, c.undecided(c.Model.StateOf(a), a)
	}
	return o.optimalActions(), nil
}
