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
func withoutQuery(ctx context.Context, p *mdp.Problem, answer Answer) (*mdp.Problem, error) {
	q := p.Query()
	switch {
	case q == nil:
		return p, nil
	case answer.Result != nil && !isAboutStart(p):
		return nil, errors.New("a result is compared with the value of the start, and the query is about other states: " +
			"solve it, and compare its answer")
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

func isAboutStart(p *mdp.Problem) bool {
	start, states := p.Model().Initial(), p.Query().States
	return len(start) == 1 && slices.Equal(states, []int{start[0].State})
}
