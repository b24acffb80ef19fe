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
	if verdict.LossBound.Cmp(*c.Epsilon) > 0 {
		return nil, reject("within", "the proven loss %s is not ≤ epsilon = %s",
			verdict.LossBound.Brief(), c.Epsilon.Brief())
	}
	return verdict, nil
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
