package certify

import "context"

// OptimalActions checks that the policy of c is optimal, and tells for each action
// whether it is optimal too: whether q*(s,a) = v*(s). At a doomed state all are.
//
// It decides as an audit does. If c proves only that some action is no better than
// the chosen one, the error is a [*Rejection] by the rule "audit", and values with a
// smaller error may settle it.
func OptimalActions(ctx context.Context, c *Certificate) ([]bool, error) {
	if err := c.checkShape(); err != nil {
		return nil, err
	}
	o, err := proveOptimal(ctx, c)
	if err != nil {
		return nil, err
	}
	o, err = o.settled(ctx)
	if err != nil {
		return nil, err
	}
	optimal := make([]bool, len(o.standings))
	for a, standing := range o.standings {
		if standing == noBetter {
			return nil, c.undecided(c.Model.StateOf(a), a)
		}
		optimal[a] = standing == tied
	}
	return optimal, nil
}
