package certify

import (
	"context"

	"dmdpcert/rat"
)

// Verify returns a verdict only if the certificate's claim is true of its model.
// Otherwise the error is a [*Rejection], or the context's.
//
// With q(s,a) = r(s,a) + γ Σ p(t) v(t), and rewards and values negated when the
// model minimizes, the rule for an optimal policy π is:
//
//	ρ = max over s of |q(s,π(s)) - v(s)|,   E = ρ / (1 - β),   and for every action a
//	margin:  q(s,a) - q(s,π(s)) + 2βE ≤ 0,  or
//	tie:     r(s,a) ≤ r(s,π(s)), and a gives each class the probability that π(s) does.
func Verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	p, err := newProof(ctx, c)
	if err != nil {
		return nil, err
	}
	verdict := &Verdict{Claim: c.Claim, Exact: p.e.Sign() == 0, ErrorBound: p.e.Quo(p.unit)}
	if c.Claim == Within {
		if verdict.LossBound, err = p.lossBound(ctx); err == nil && verdict.LossBound.Cmp(*c.Epsilon) > 0 {
			err = reject("within", "the proven loss %s is not ≤ epsilon = %s", verdict.LossBound.Brief(), c.Epsilon.Brief())
		}
	} else {
		err = p.checkOptimal(ctx)
	}
	if err == nil && c.Claim == Audited {
		err = p.checkAudit(ctx)
	}
	if err != nil {
		return nil, err
	}
	return verdict, nil
}

// Bound returns the verdict of the strongest [Within] claim that the policy and
// the values of c prove: its LossBound is the least epsilon that Verify accepts.
func Bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	p, err := newProof(ctx, &Certificate{Claim: Optimal, Model: c.Model, Policy: c.Policy, Values: c.Values, Denominator: c.Denominator})
	if err != nil {
		return nil, err
	}
	loss, err := p.lossBound(ctx)
	if err != nil {
		return nil, err
	}
	return &Verdict{Claim: Within, Exact: p.e.Sign() == 0, ErrorBound: p.e.Quo(p.unit), LossBound: loss}, nil
}

// A proof is a certificate of the right shape, with sound classes and a known E.
type proof struct {
	*Certificate
	valuation
	e          rat.Num  // E, times the unit
	minusSlack rat.Frac // -2βE, likewise; only read
}

func newProof(ctx context.Context, c *Certificate) (*proof, error) {
	if err := c.checkShape(); err != nil {
		return nil, err
	}
	p := &proof{Certificate: c, valuation: valuation{c.Model, c.Values, orOne(c.Denominator)}}
	rho, _, err := p.largest(ctx, func(w *workspace, s int) (*rat.Frac, error) {
		return w.q(&w.x, c.Policy[s]).Sub(w.v(&w.y, s)).Abs(), nil
	})
	if err != nil {
		return nil, err
	}
	p.e = p.overHorizon(rho)
	p.minusSlack.SetNum(p.e.Mul(c.Model.Beta()).Mul(rat.Int(-2)))
	return p, p.checkClasses(ctx)
}

// checkOptimal confirms that every action passes by margin or by tie.
func (p *proof) checkOptimal(ctx context.Context) error {
	return p.each(ctx, func(w *workspace, s int) error {
		first, end := p.m.ActionRange(s)
		if end-first < 2 {
			return nil
		}
		p.enter(w, s)
		for a := first; a < end; a++ {
			if a == p.Policy[s] || p.margin(w, a) <= 0 {
				continue
			}
			if p.gain(a).Cmp(p.gain(p.Policy[s])) <= 0 && p.sameSpread(w, a, p.Policy[s]) {
				continue
			}
			return reject("advantage", "it is not shown to be no better than the policy's %q: its advantage %s plus the margin 2βE = %s is not ≤ 0, and it is no tie",
				p.m.ActionName(p.Policy[s]), w.x.Num().Quo(p.unit).Brief(), p.minusSlack.Num().Neg().Quo(p.unit).Brief()).at(p.m, s, a)
		}
		return nil
	})
}

// enter sets w.kept to q(s,π(s)).
func (p *proof) enter(w *workspace, s int) {
	if p.e.Sign() == 0 { // then it is v(s), which saves a row of long products
		w.v(&w.kept, s)
	} else {
		w.q(&w.kept, p.Policy[s])
	}
}

// margin returns the sign of q(s,a) - q(s,π(s)) + 2βE, for the state entered last.
// It leaves the first two terms in w.x.
func (p *proof) margin(w *workspace, a int) int { return w.q(&w.x, a).Sub(&w.kept).Cmp(&p.minusSlack) }

// lossBound returns max(0, largest q(s,a) - v(s)) / (1 - β) + E.
func (p *proof) lossBound(ctx context.Context) (rat.Num, error) {
	excess, _, err := p.largest(ctx, func(w *workspace, s int) (*rat.Frac, error) {
		return w.best(&w.x, s).Sub(w.v(&w.y, s)), nil
	})
	return p.overHorizon(excess).Add(p.e).Quo(p.unit), err
}
