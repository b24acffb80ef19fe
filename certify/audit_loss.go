package certify

import (
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// hasValue reports whether σ is judged at state s and has a value there.
func (p *policyAudit) hasValue(s int) bool { return p.fates[s] == Valued || p.fates[s] == Resting }

// whereValued limits a measure to the states where σ has a value.
func (p *policyAudit) whereValued(measure func(w *workspace, s int) *rat.Frac) func(*workspace, int) *rat.Frac {
	return func(w *workspace, s int) *rat.Frac {
		if !p.hasValue(s) {
			return nil
		}
		return measure(w, s)
	}
}

// losing returns the states where σ has a value that is below the optimum: those from
// which it reaches a mistake or a losing loop. At the others it loses exactly 0.
func (p *policyAudit) losing() []bool {
	losing := slices.Clone(p.mistake) // at discount 0, later steps count for nothing
	if p.m.Discount().Sign() > 0 {
		losing = p.sigma.reaching(func(s int) bool { return p.mistake[s] || p.OnLoop != nil && p.OnLoop[s] })
	}
	for s := range losing {
		losing[s] = losing[s] && p.hasValue(s)
	}
	return losing
}

// boundLosses bounds v* - v_σ by v - u ± (E + F), where the policy values u are
// within F of v_σ.
func (p *policyAudit) boundLosses(ctx context.Context) error {
	p.classifyStart()
	losing := p.losing()
	if !slices.Contains(losing, true) {
		return nil
	}
	if p.Audit.PolicyValues == nil {
		return reject("shape", `the audited policy is not optimal, so the audit needs "policy_values"`)
	}
	u := &valuation{p.m, p.Audit.PolicyValues, orOne(p.Audit.PolicyDenominator)}
	f, err := p.rule.policyError(ctx, p, u)
	if err != nil {
		return err
	}
	if p.Audit.Relative {
		if err := p.relateLosses(ctx, losing, u, f); err != nil {
			return err
		}
	}
	return p.boundAbsoluteLosses(ctx, losing, u, f)
}

func (p *policyAudit) boundAbsoluteLosses(ctx context.Context, losing []bool, u *valuation, f rat.Num) error {
	radius := p.maxError.Quo(p.scale).Add(f.Quo(u.scale))

	// v(s) - u(s), times both scales, so that no two long denominators meet.
	bothScales := p.scale.Mul(u.scale)
	difference := func(w *workspace, s int) *rat.Frac {
		w.v(&w.x, s).Mul(w.y.SetNum(u.scale))
		return w.x.Sub(w.given(&w.y, u.values, s))
	}
	worst, err := p.largest(ctx, p.whereValued(difference))
	if err != nil {
		return err
	}
	p.found.MaxLoss = around(worst.height.Quo(bothScales), radius)
	p.MaxLossAt = worst.state
	if p.found.InitialLoss == nil {
		return nil
	}

	// Σ p(s) (v(s) - u(s)) ± (E + F) Σ p(s), over the initial states that lose
	starts := slices.DeleteFunc(slices.Clone(p.m.Initial()), func(o mdp.Outcome) bool { return !losing[o.State] })
	w := p.workspace(ctx)
	loss := sumOver(w, starts, func(o mdp.Outcome) rat.Num { return difference(w, o.State).Num().Mul(o.Probability) })
	weight := sumOver(w, starts, func(o mdp.Outcome) rat.Num { return o.Probability })
	*p.found.InitialLoss = around(loss.Quo(bothScales), radius.Mul(weight))
	return w.stopped
}

// classifyStart finds whether the initial loss is unknown, infinite or finite. A
// finite one is set to 0 for now.
func (p *policyAudit) classifyStart() {
	initial := p.m.Initial()
	unjudged := func(o mdp.Outcome) bool { return !p.Judged[o.State] }
	infinite := func(o mdp.Outcome) bool { return p.losesAll(o.State) }
	switch {
	case initial == nil || slices.ContainsFunc(initial, unjudged):
	case slices.ContainsFunc(initial, infinite):
		p.found.InitialInfinite = true
	default:
		p.found.InitialLoss = new(Interval)
	}
}

// residual sets w.x to |Σ σ(a) q_u(s,a) - u(s)|, and returns it.
func (p *policyAudit) residual(w *workspace, s int) *rat.Frac {
	return p.average(w, s, w.q).Sub(w.v(&w.y, s)).Abs()
}

// average sets w.x to Σ σ(a) f(a) over the actions of state s, and returns it.
func (p *policyAudit) average(w *workspace, s int, f func(z *rat.Frac, a int) *rat.Frac) *rat.Frac {
	w.chosen = w.chosen[:0]
	for a, end := p.m.ActionRange(s); a < end; a++ {
		if p.sigma.taken[a] {
			w.chosen = append(w.chosen, a)
		}
	}
	if len(w.chosen) == 1 { // then σ(a) = 1
		return f(&w.x, w.chosen[0])
	}
	sum := sumOver(w, w.chosen, func(a int) rat.Num {
		return f(&w.x, a).Mul(w.y.SetAt(p.Audit.Policy, a)).Num()
	})
	return w.x.SetNum(sum)
}

// sumOver returns Σ term(item), or nonsense once w has stopped. Adding in halves keeps
// many different denominators cheap, and only a few long terms in memory at a time.
func sumOver[T any](w *workspace, items []T, term func(item T) rat.Num) rat.Num {
	switch {
	case len(items) == 0 || !w.running():
		return rat.Num{}
	case len(items) == 1:
		return term(items[0])
	}
	half := len(items) / 2
	return sumOver(w, items[:half], term).Add(sumOver(w, items[half:], term))
}
