package audit

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/internal/qualitative"
	"dmdpcert/mdp"
)

// withoutQuery returns the problem whose values a query is about, since an audit judges those.
// It refuses a query that gives them another meaning.
func withoutQuery(ctx context.Context, p *mdp.Problem) (*mdp.Problem, error) {
	q := p.Query()
	switch {
	case q == nil:
		return p, nil
	case q.Complement:
		return nil, errors.New("this property is 1 minus the probability of reaching a state that breaks it, " +
			"and only that probability can be audited: ask for it with F, in the other direction")
	case q.EndlessIsInfinite:
		marks, err := qualitative.Endless(ctx, p.Model())
		if err != nil {
			return nil, err
		}
		if slices.Contains(marks.Marked, true) {
			return nil, errors.New("this maximum is infinite at some states, where a policy may go on for ever, " +
				"and cannot be audited: --until GOAL asks for the best policy that surely arrives")
		}
	}
	return p.WithQuery(nil)
}
