package certify

import (
	"context"
	"sync/atomic"

	"dmdpcert/rat"
)

// judge computes the findings, given that checkOptimal has passed, so that the
// optimal values are within E of the certificate's.
func (p *proof) judge(ctx context.Context) (j *Judgement, err error) {
	audit := p.Audit
	if err := audit.checkShape(p.m.States(), p.m.Actions()); err != nil {
		return nil, err
	}
	j = &Judgement{MaxLossAt: -1, MaxValueErrorAt: -1, MaxQErrorAt: -1}
	if j.OptimalAction, err = p.optimalActions(ctx); err != nil {
		return nil, err
	}
	var figures []Interval
	if audit.Policy != nil {
		if err := p.judgePolicy(ctx, j); err != nil {
			return nil, err
		}
		figures = append(figures, j.Policy.MaxLoss)
	}
	if audit.Values != nil {
		if err := p.judgeValues(ctx, j); err != nil {
			return nil, err
		}
		figures = append(figures, j.Values.MaxError)
	}
	if audit.Q != nil {
		if err := p.judgeQ(ctx, j); err != nil {
			return nil, err
		}
		figures = append(figures, j.Q.MaxError)
	}
	j.Passed = true
	for _, figure := range figures {
		j.Passed = j.Passed && figure.Hi.Cmp(audit.Tolerance) <= 0
		j.Certain = j.Certain || figure.Lo.Cmp(audit.Tolerance) > 0
	}
	j.Certain = j.Certain || j.Passed
	return j, nil
}

func (a *Audit) checkShape(states, actions int) error {
	fits := func(v *rat.Vector, n int) bool { return v == nil || v.Len() == n }
	switch {
	case a.Policy == nil && a.Values == nil && a.Q == nil:
		return reject("shape", "the audit has no policy, values or Q-values")
	case !fits(a.Policy, actions) || !fits(a.Q, actions) || !fits(a.Values, states) || !fits(a.PolicyValues, states):
		return reject("shape", "the audit's numbers do not fit the model's %d states and %d actions", states, actions)
	case a.Tolerance.Sign() < 0 || orOne(a.PolicyDenominator).Sign() <= 0:
		return reject("shape", "the audit's tolerance is negative, or its denominator is not positive")
	}
	return nil
}

// optimalActions tells the actions whose advantage at the optimum is 0 from
// those where it is negative.
func (p *proof) optimalActions(ctx context.Context) ([]bool, error) {
	optimal := make([]bool, p.m.Actions())
	return optimal, p.each(ctx, func(w *workspace, s int) error {
		p.enter(w, s)
		for a, end := p.m.ActionRange(s); a < end; a++ {
			switch {
			case p.margin(w, a) < 0:
			case p.minusSlack.Sign() == 0: // q is exact, and equals that of the policy
				optimal[a] = true
			case p.sameSpread(w, a, p.Policy[s]): // the advantage is the difference of the rewards
				optimal[a] = p.gain(a).Cmp(p.gain(p.Policy[s])) == 0
			default:
				return reject("audit", "its margin is exactly 0, which leaves open whether it is optimal").at(p.m, s, a)
			}
		}
		return nil
	})
}

// judgeValues bounds |given - v*| by |given - v| ± E.
func (p *proof) judgeValues(ctx context.Context, j *Judgement) error {
	distance, at, err := p.largest(ctx, func(w *workspace, s int) (*rat.Frac, error) {
		return w.given(&w.x, p.Audit.Values, s).Sub(w.v(&w.y, s)).Abs(), nil
	})
	if err != nil {
		return err
	}
	j.Values, j.MaxValueErrorAt = &ValueFindings{MaxError: around(distance.Quo(p.unit), p.e.Quo(p.unit))}, at
	given := valuation{p.m, p.Audit.Values, one}
	j.Values.GreedyOptimal, err = given.greedyOptimal(ctx, j.OptimalAction, (*workspace).q)
	return err
}

// judgeQ bounds |given - q*| by |given - q| ± βE.
func (p *proof) judgeQ(ctx context.Context, j *Judgement) error {
	distance, at, err := p.largest(ctx, func(w *workspace, s int) (*rat.Frac, error) {
		worst := w.kept.SetNum(rat.Num{})
		for a, end := p.m.ActionRange(s); a < end; a++ {
			if w.given(&w.x, p.Audit.Q, a).Sub(w.q(&w.y, a)).Abs().Cmp(worst) > 0 {
				worst.Set(&w.x)
			}
		}
		return worst, nil
	})
	if err != nil {
		return err
	}
	j.Q, j.MaxQErrorAt = &ValueFindings{MaxError: around(distance.Quo(p.unit), p.e.Mul(p.m.Beta()).Quo(p.unit))}, at
	j.Q.GreedyOptimal, err = p.greedyOptimal(ctx, j.OptimalAction, func(w *workspace, z *rat.Frac, a int) *rat.Frac {
		return w.signed(z.SetAt(p.Audit.Q, a))
	})
	return err
}

// given sets z to element i of an answer, in the workspace's unit and sign.
func (w *workspace) given(z *rat.Frac, answer *rat.Vector, i int) *rat.Frac {
	return w.signed(z.SetAt(answer, i).Mul(&w.scale))
}

// greedyOptimal reports whether every action with its state's highest score is optimal.
func (v *valuation) greedyOptimal(ctx context.Context, optimal []bool, score func(w *workspace, z *rat.Frac, a int) *rat.Frac) (bool, error) {
	var misled atomic.Bool
	err := v.each(ctx, func(w *workspace, s int) error {
		first, end := v.m.ActionRange(s)
		good := true
		for a := first; a < end; a++ {
			if score(w, &w.x, a); a == first || w.x.Cmp(&w.y) > 0 {
				w.y.Set(&w.x)
				good = optimal[a]
			} else if w.x.Cmp(&w.y) == 0 {
				good = good && optimal[a]
			}
		}
		if !good {
			misled.Store(true)
		}
		return nil
	})
	return !misled.Load(), err
}
