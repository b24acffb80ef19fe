package rowgap

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// stageSteps is the horizon, unless the discount forgets sooner.
func stageSteps(_ context.Context, c *certify.Certificate, _ rat.Num) (rat.Num, string) {
	stages := rat.Int(int64(c.Problem.Horizon()))
	forgotten := one.Sub(c.Model.Discount())
	if stages.Mul(forgotten).Cmp(one) > 0 {
		return one.Quo(forgotten), "at this discount"
	}
	return stages, "over " + phrase.Count(c.Problem.Horizon(), "stage")
}

// laterStages returns the policy of c after stage 0, as part of an answer, or nil if there is no such stage.
func laterStages(p *mdp.Problem, c *certify.Certificate) *certify.Later {
	if p.Horizon() < 2 {
		return nil
	}
	later := new(certify.Later)
	for t, actions := range c.Schedule().Forward(p) {
		if t > 0 {
			later.Rules = append(later.Rules, certify.Rule{Stage: t, Actions: slices.Clone(actions)})
		}
	}
	return later
}
