package certify

import (
	"context"
	"slices"

	"dmdpcert/rat"
)

// judgePolicy finds the states that the audited policy σ covers and bounds its loss there.
func (p *proof) judgePolicy(ctx context.Context, j *Judgement) error {
	gaps, mistakes, err := p.scanPolicy(j.OptimalAction)
	if err != nil {
		return err
	}
	predecessors := p.predecessors()
	unjudged := reaching(predecessors, gaps)
	f, acting := &PolicyFindings{}, false
	j.Policy, j.Judged = f, make([]bool, len(unjudged))
	for s, out := range unjudged {
		j.Judged[s], acting = !out, acting || !out && !p.m.Terminal(s)
		if out {
			f.Unjudged++
		} else if mistakes[s] {
			f.Suboptimal++
		}
	}
	if f.Unjudged > 0 && !acting {
		return reject("audit", "from every state the policy reaches one that it leaves out, so nothing can be judged")
	}
	// The loss is exactly 0 at a state from which σ never reaches a mistake.
	losing := mistakes
	if p.m.Discount().Sign() > 0 {
		losing = reaching(predecessors, mistakes)
	}
	initial := p.m.Initial()
	for _, o := range initial {
		if unjudged[o.State] {
			initial = nil
		}
	}
	if initial != nil {
		f.InitialLoss = &Interval{}
	}
	if f.Suboptimal == 0 {
		return nil
	}
	return p.boundLoss(ctx, j, losing)
}

// scanPolicy returns the states that σ leaves out, and those where it may take a
// suboptimal action. It confirms that σ is a distribution at all others.
func (p *proof) scanPolicy(optimal []bool) (gaps, mistakes []bool, err error) {
	gaps, mistakes = make([]bool, p.m.States()), make([]bool, p.m.States())
	var shares []rat.Num
	for s := range gaps {
		shares = shares[:0]
		for a, end := p.m.ActionRange(s); a < end; a++ {
			if share := p.Audit.Policy.At(a); share.Sign() < 0 {
				return nil, nil, reject("shape", "the audited policy gives it a negative probability").at(p.m, s, a)
			} else if share.Sign() > 0 {
				shares, mistakes[s] = append(shares, share), mistakes[s] || !optimal[a]
			}
		}
		if sum := rat.Sum(shares); len(shares) > 0 && sum.Cmp(one) != 0 {
			return nil, nil, reject("shape", "the audited policy's probabilities sum to %s, not 1", sum.Brief()).at(p.m, s, -1)
		}
		gaps[s] = len(shares) == 0 && !p.m.Terminal(s)
	}
	return gaps, mistakes, nil
}

// predecessors returns, for each state, those from which σ may move to it.
func (p *proof) predecessors() [][]int32 {
	from := make([][]int32, p.m.States())
	for s := range from {
		for a, end := p.m.ActionRange(s); a < end; a++ {
			if p.Audit.Policy.At(a).Sign() > 0 {
				for _, t := range p.m.Successors(a) {
					from[t] = append(from[t], int32(s))
				}
			}
		}
	}
	return from
}

// reaching returns the states that have a path, perhaps empty, to one of targets.
func reaching(predecessors [][]int32, targets []bool) []bool {
	found := slices.Clone(targets)
	var open []int32
	for s, target := range targets {
		if target {
			open = append(open, int32(s))
		}
	}
	for i := 0; i < len(open); i++ {
		for _, s := range predecessors[open[i]] {
			if !found[s] {
				found[s], open = true, append(open, s)
			}
		}
	}
	return found
}

// boundLoss bounds v* - v_σ by v - u ± (E + F), where u are the policy values and
// F = max over judged s of |Σ σ(a) q_u(s,a) - u(s)| / (1 - β).
func (p *proof) boundLoss(ctx context.Context, j *Judgement, losing []bool) error {
	if p.Audit.PolicyValues == nil {
		return reject("shape", `the audited policy is not optimal, so the audit needs "policy_values"`)
	}
	u := valuation{p.m, p.Audit.PolicyValues, orOne(p.Audit.PolicyDenominator)}
	residual, _, err := u.largest(ctx, func(w *workspace, s int) (*rat.Frac, error) {
		if !j.Judged[s] {
			return nil, nil
		}
		var terms []rat.Num
		for a, end := p.m.ActionRange(s); a < end; a++ {
			if w.y.SetAt(p.Audit.Policy, a).Sign() > 0 {
				terms = append(terms, w.q(&w.x, a).Mul(&w.y).Num())
			}
		}
		return w.x.SetNum(rat.Sum(terms)).Sub(w.v(&w.y, s)).Abs(), nil
	})
	if err != nil {
		return err
	}
	radius := p.e.Quo(p.unit).Add(u.overHorizon(residual).Quo(u.unit))
	// Differences are times both units, so that no two long denominators meet.
	unit := p.unit.Mul(u.unit)
	difference := func(w *workspace, s int) *rat.Frac {
		w.v(&w.x, s).Mul(w.y.SetNum(u.unit))
		return w.x.Sub(w.given(&w.y, u.values, s))
	}
	worst, at, err := p.largest(ctx, func(w *workspace, s int) (*rat.Frac, error) {
		if !j.Judged[s] {
			return nil, nil
		}
		return difference(w, s), nil
	})
	j.Policy.MaxLoss, j.MaxLossAt = around(worst.Quo(unit), radius), at
	if j.Policy.InitialLoss != nil {
		var terms, shares []rat.Num
		w := p.workspace()
		for _, o := range p.m.Initial() {
			if losing[o.State] {
				terms, shares = append(terms, difference(w, o.State).Num().Mul(o.Probability)), append(shares, o.Probability)
			}
		}
		*j.Policy.InitialLoss = around(rat.Sum(terms).Quo(unit), radius.Mul(rat.Sum(shares)))
	}
	return err
}
