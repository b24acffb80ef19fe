package certify

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// docs/audit-certificate.md defines the claim audit for a finite horizon. Read its files in this order:
//
//	horizon_audit.go         the answer, and the rule that the stated findings are true
//	horizon_audit_rule.go    the audited policy at each stage
//	horizon_audit_judge.go   the findings on values and a result, and the verdict
//	horizon_audit_policy.go  where the policy is judged, where it errs, and how much it loses

// Later is the part of an audited answer that comes after stage 0, whose policy and values
// the [Audit] itself holds. Nil means a policy that is used at every stage, and no later values.
type Later struct {
	Rules  []Rule        // by increasing stage, from 1 to N-1. Each holds until the next
	Values []*rat.Vector // of the stages 1, 2, …: none, all up to N-1, or all up to N

	// FromStart limits the audit to the stages and states that can be reached from
	// the start: by the policy for its own findings, and by any policy for the values.
	FromStart bool
}

// later returns that of a certificate whose evidence is [*Stages]. It is never nil.
func (c *Certificate) later() *Later { return cmp.Or(c.Evidence.(*Stages).Later, &Later{}) }

// checkStagedAudit is the rule shape for the answer, but for the names in a rule that outlasts its model.
func checkStagedAudit(c *Certificate) error {
	if c.Claim != Audited {
		if c.Audit != nil || c.Evidence.(*Stages).Later != nil {
			return reject("shape", `an audit goes with the claim "audit", and only with it`)
		}
		return nil
	}
	if c.Audit == nil {
		return reject("shape", `the claim "audit" needs an audit`)
	}
	if err := c.Audit.checkShape(c.Model, c.Evidence.(*Stages)); err != nil {
		return err
	}
	p, a, later := c.problem(), c.Audit, c.later()
	rows := len(later.Values)
	misfits := func(v *rat.Vector) bool { return v == nil || v.Len() != c.Model.States() }
	switch {
	case a.Policy != nil && p.Horizon() == 0:
		return reject("shape", "at horizon 0 there is no decision, and so no policy to audit")
	case a.Policy == nil && len(later.Rules) > 0, a.Values == nil && rows > 0:
		return reject("shape", "the audit has later stages of a part, and not stage 0")
	case !slices.Contains([]int{0, p.Horizon() - 1, p.Horizon()}, rows), slices.ContainsFunc(later.Values, misfits):
		return reject("shape", "the audited values must be of stage 0 or of every stage, with a number for each state")
	case c.Model.Initial() == nil && (a.Result != nil || later.FromStart):
		return reject("shape", "a result, and an audit from the start, need a model with initial states")
	}
	return checkRules(p, a.Policy, later.Rules)
}

// checkAudit confirms that a has only the parts that a horizon allows.
func (*Stages) checkAudit(a *Audit, _ *mdp.Model) error {
	hasPolicyValues := cmp.Or(a.PolicyValues, a.PolicyErrors) != nil || a.PolicyDenominator != nil
	if a.Q != nil || a.Infinite != nil || hasPolicyValues {
		return reject("shape", "with a horizon, an audit has no Q-values, infinite numbers or values of its policy")
	}
	return nil
}

// confirmStagedAudit is the rule audit: the stated verdicts and counts are true, and each stated interval
// holds the true number. It adds precision until the computed intervals lie within those, or outside.
func confirmStagedAudit(ctx context.Context, c *Certificate) error {
	judge := &stagedJudge{Certificate: c}
	return judge.run(ctx, func(j *Judgement) error {
		refusal := j.Confirm(c)
		if refusal == nil {
			return nil
		}
		// Suppose that each true number is in the stated interval, if it can be.
		stated := c.Audit.Findings.intervals()
		for k, computed := range j.intervals() {
			if computed != nil && stated[k] != nil && computed.meets(*stated[k]) {
				*computed = *stated[k]
			}
		}
		return cmp.Or(j.Confirm(c), induction.ErrImprecise)
	})
}

func (i Interval) meets(other Interval) bool {
	return slices.MaxFunc([]rat.Num{i.Lo, other.Lo}, rat.Num.Cmp).Cmp(
		slices.MinFunc([]rat.Num{i.Hi, other.Hi}, rat.Num.Cmp)) <= 0
}

// intervals returns those that the findings on a horizon can have, each in its own place, or nil there.
func (f *Findings) intervals() (all [8]*Interval) {
	if f.Policy != nil {
		all[0], all[1] = &f.Policy.MaxLoss, f.Policy.InitialLoss
	}
	if f.Values != nil {
		all[2] = &f.Values.MaxError
	}
	if f.Result != nil {
		all[3] = &f.Result.Error
	}
	for k, part := range f.Relative.orNone().parts() {
		if *part != nil && !(*part).Infinite {
			all[4+k] = &(*part).Max
		}
	}
	return all
}

// Limitations says in words what an audit of a finite horizon leaves out. It is empty for any other certificate.
func (c *Certificate) Limitations() (all []string) {
	if c == nil || c.Audit == nil {
		return nil
	}
	if stages, isStaged := c.Evidence.(*Stages); !isStaged || stages == nil {
		return nil
	}
	if c.Audit.Values != nil && len(c.later().Values) == 0 && c.problem().Horizon() > 1 {
		all = append(all, "the values are those of the first stage alone")
	}
	if c.later().FromStart {
		all = append(all, "only what can be reached from the start is judged")
	}
	return all
}
