// The checker never runs this file: it spares a solver a second check when it adds a query.

package certify

import (
	"context"
	"errors"

	"dmdpcert/mdp"
)

// Ask returns a copy of c that has the query q and states its answer, and the verdict that [Verify] would give that.
// v must be about c, whose values are not checked again. If they leave a threshold open, the error is a [*Rejection]
// by the rule "threshold". With [mdp.Query.EndlessIsInfinite], the ranks of c must show that too.
func (v *Verdict) Ask(ctx context.Context, c *Certificate, q *mdp.Query) (*Certificate, *Verdict, error) {
	if v == nil || v.proven == nil || !v.proven.isAbout(c) {
		return nil, nil, errors.New("the verdict is not about this certificate: get one from Verify or Bound")
	}
	if _, is := c.Evidence.(*Induced); is {
		return nil, nil, errors.New("the certificate has only the values of its own query: solve for the other one")
	}
	p, err := c.problem().WithQuery(q)
	if err != nil {
		return nil, nil, err
	}
	asked := *c
	asked.Problem = p
	asked.Answer = nil
	verdict := *v
	verdict.proven = new(*v.proven)
	verdict.proven.checked.Problem = p
	verdict.proven.answer = nil
	if err := asked.checkQuery(); err != nil {
		return nil, nil, err
	}
	if err := v.proven.checkMarksFor(ctx, &asked); err != nil {
		return nil, nil, err
	}
	if err := verdict.answer(ctx, &asked); err != nil {
		return nil, nil, err
	}
	asked.Answer = verdict.Answer()
	return &asked, &verdict, nil
}

// checkMarksFor confirms what a query claims anew of the infinite values, if it changes their meaning.
func (r *record) checkMarksFor(ctx context.Context, asked *Certificate) error {
	switch {
	case asked.endlessIsInfinite() == r.checked.endlessIsInfinite():
		return nil
	case r.checked.Doomed != nil || asked.Doomed != nil || !nilOrSized(asked.Ranks, asked.Model.States()):
		return errors.New("the query changes what an infinite value means: give the certificate to Verify")
	}
	return asked.checkEndless(ctx)
}
