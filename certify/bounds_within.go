package certify

import (
	"context"
	"slices"
	"sync"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/rat"
)

// verdict applies the rule within, unless epsilon is nil, and finds the widest gap.
func (p *boundsProof) verdict(ctx context.Context, epsilon *rat.Num) (*Verdict, error) {
	loss, err := p.widestGap(ctx)
	if err != nil {
		return nil, err
	}
	r := &record{claim: Within, checked: *p.Certificate, bounds: &Bounds{Lower: p.Lower, Upper: p.Upper}}
	r.checked.Policy = slices.Clone(p.Policy)
	if epsilon != nil {
		if err := p.checkWithin(ctx, *epsilon); err != nil {
			return nil, err
		}
		if p.Relative {
			r.relativeLoss = new(*epsilon)
		} else if epsilon.Cmp(loss) < 0 {
			loss = *epsilon
		}
	}
	r.lossBound = loss
	r.errorBound = loss.Mul(half)
	return &Verdict{Claim: Within, Exact: loss.Sign() == 0, ErrorBound: r.errorBound, LossBound: loss, proven: r}, nil
}

// gap returns a ball that holds u(s) - l(s), which the other rules have shown to be at least 0.
func (p *boundsProof) gap(s int) enclose.Ball {
	if p.Lower[s].Cmp(p.Upper[s]) == 0 {
		return enclose.Zero()
	}
	return ballOf(p.Upper[s]).Plus(ballOf(p.Lower[s].Neg()))
}

// widestGap returns a short number that no gap exceeds.
func (p *boundsProof) widestGap(ctx context.Context) (rat.Num, error) {
	var pieces []*rat.Dyadic
	var adding sync.Mutex
	err := p.sweep(ctx, func(*workspace) func(s int) error {
		widest := new(rat.Dyadic)
		adding.Lock()
		defer adding.Unlock()
		pieces = append(pieces, widest)
		return func(s int) error {
			if gap := p.gap(s).Above(); gap.Cmp(*widest) > 0 {
				*widest = gap
			}
			return nil
		}
	})
	if err != nil {
		return rat.Num{}, err
	}
	return slices.MaxFunc(pieces, func(x, y *rat.Dyadic) int { return x.Cmp(*y) }).Num().Round(6, rat.Up), nil
}

// checkWithin confirms that u - l ≤ ε at every state, or if it is relative that u - l ≤ ε × max(l, -u, 0).
func (p *boundsProof) checkWithin(ctx context.Context, epsilon rat.Num) error {
	if epsilon.Sign() < 0 {
		return reject("within", "epsilon = %s is negative", epsilon.Brief())
	}
	share := enclose.BallOf(epsilon, new(rat.Frac))
	return p.each(ctx, func(_ *workspace, s int) error {
		gap, size := p.gap(s), p.size(s)
		if gap.IsZero() || gap.Below(share.Times(ballOf(size))) {
			return nil
		}
		lower, upper := p.At(s)
		if err := p.charge(lower.BitLen() + upper.BitLen() + epsilon.BitLen()); err != nil {
			return err
		}
		if allowed := epsilon.Mul(size.Num()); upper.Sub(lower).Cmp(allowed) > 0 {
			return reject("within", "its bounds %s and %s are %s apart, and epsilon allows %s",
				lower.Brief(), upper.Brief(), upper.Sub(lower).Brief(), allowed.Brief()).in(p.m, s)
		}
		return nil
	})
}

// size returns what epsilon is a share of at state s: 1, or the distance from 0 to its bounds.
func (e *Bounds) size(s int) rat.Dyadic {
	switch {
	case !e.Relative:
		return rat.Dyadic{Mantissa: 1}
	case e.Lower[s].Sign() > 0:
		return e.Lower[s]
	case e.Upper[s].Sign() < 0:
		return e.Upper[s].Neg()
	}
	return rat.Dyadic{}
}

// RelativeLoss returns the share of its optimal value that the policy may lose at any state, if that was claimed.
func (v *Verdict) RelativeLoss() (share rat.Num, ok bool) {
	if v == nil || v.proven == nil || v.proven.relativeLoss == nil {
		return rat.Num{}, false
	}
	return *v.proven.relativeLoss, true
}
