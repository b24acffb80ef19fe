package certify

import (
	"context"

	"dmdpcert/rat"
)

func verifyWithin(ctx context.Context, c *Certificate) (*Verdict, error) {
	verdict, err := boundLoss(ctx, c)
	if err != nil {
		return nil, err
	}
	return verdict.within(*c.Epsilon)
}

// within applies the rule within to the loss that v proves.
func (v *Verdict) within(epsilon rat.Num) (*Verdict, error) {
	if v.LossBound.Cmp(epsilon) > 0 {
		return nil, reject("within", "the proven loss %s is not ≤ epsilon = %s", v.LossBound.Brief(), epsilon.Brief())
	}
	return v, nil
}

// boundLoss proves that the policy loses at most δ / (1 - β) + E, where δ is the
// largest of 0 and all q(s,a) - v(s).
func boundLoss(ctx context.Context, c *Certificate) (*Verdict, error) {
	p, err := evaluateVersion1(ctx, c)
	if err != nil {
		return nil, err
	}
	grid, err := p.grid(ctx)
	if err != nil {
		return nil, err
	}
	delta, err := p.largest(ctx, func(w *workspace, s int) *rat.Frac {
		return w.best(&w.x, s, grid).Sub(w.v(&w.y, s))
	})
	if err != nil {
		return nil, err
	}
	loss := p.overHorizon(delta.height).Add(p.maxError)
	return p.verdict(Within, loss.Quo(p.scale)), nil
}
