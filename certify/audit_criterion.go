package certify

import (
	"context"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// auditParts is what the shape of an audit needs of its criterion.
type auditParts interface {
	// checkAudit confirms that a has only the parts that the criterion allows.
	checkAudit(a *Audit, m *mdp.Model) error
}

// A criterionOfAudit is discounted or episodic. It does the steps in which their audits differ.
type criterionOfAudit interface {
	auditParts
	criterion() mdp.Criterion

	// markFates corrects the fates of the states that are not Valued, though σ is judged there.
	markFates(sigma *chain, fates []Fate)
	findLosingLoops(ctx context.Context, p *policyAudit) error
	// policyError returns F, times the scale of u: no policy value u(s) is further from that of σ.
	policyError(ctx context.Context, p *policyAudit, u *valuation) (rat.Num, error)
}

// discounted is the criterion below discount 1. Every policy has a value, and loses only by mistakes.
type discounted struct{}

func (discounted) criterion() mdp.Criterion                            { return mdp.Discounted }
func (discounted) markFates(*chain, []Fate)                            {}
func (discounted) findLosingLoops(context.Context, *policyAudit) error { return nil }

func (discounted) checkAudit(a *Audit, _ *mdp.Model) error {
	switch {
	case a.Infinite != nil || a.PolicyErrors != nil:
		return reject("shape", `infinite values and "policy_errors" are for discount 1 only`)
	case a.Result != nil:
		return reject("shape", resultNeedsStart)
	}
	return nil
}

const resultNeedsStart = `"result" needs a model with discount 1 and initial states`

// policyError is the largest residual over 1 - β.
func (discounted) policyError(ctx context.Context, p *policyAudit, u *valuation) (rat.Num, error) {
	residual, err := u.largest(ctx, p.whereValued(p.residual))
	return u.overHorizon(residual.height), err
}
