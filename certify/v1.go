package certify

import (
	"context"
	"slices"

	"dmdpcert/rat"
)

// version1Rule has one error bound for all states, and needs a discount below 1.
type version1Rule struct{ discounted }

// A version1 is a certificate under the rules of version 1. With
//
//	q(s,a) = r(s,a) + γ Σ p(t) v(t)
//	ρ      = max over s of |q(s,π(s)) - v(s)|
//	E      = ρ / (1 - β)
//
// the values of π are within E of v, and π is optimal if every action a passes by
//
//	margin:  q(s,a) - q(s,π(s)) + 2βE ≤ 0,  or by
//	tie:     r(s,a) ≤ r(s,π(s)), and a gives each class the probability that π(s) does.
type version1 struct {
	evaluation
	minusAllowance rat.Frac   // -2βE, times the scale; only read
	standings      []standing // by action
}

func (version1Rule) prove(ctx context.Context, c *Certificate) (*optimum, error) {
	p, err := evaluateVersion1(ctx, c)
	if err != nil {
		return nil, err
	}
	p.standings, err = p.screen(ctx)
	if err != nil {
		return nil, err
	}
	if err := p.each(ctx, p.checkAdvantages); err != nil {
		return nil, err
	}
	return &optimum{evaluation: &p.evaluation, standings: p.standings}, nil
}

func newVersion1(e evaluation) *version1 {
	p := &version1{evaluation: e}
	p.minusAllowance.SetNum(p.maxError.Mul(p.m.Beta()).Mul(rat.Int(-2)))
	return p
}

// evaluateVersion1 computes E and checks the classes.
func evaluateVersion1(ctx context.Context, c *Certificate) (*version1, error) {
	e := evaluation{Certificate: c, valuation: c.valuation()}
	rho, err := e.largest(ctx, func(w *workspace, s int) *rat.Frac {
		w.prefetchChosen(s, c.Policy)
		// |q(s,π(s)) - v(s)|
		return w.q(&w.x, c.Policy[s]).Sub(w.v(&w.y, s)).Abs()
	})
	if err != nil {
		return nil, err
	}
	e.maxError = e.overHorizon(rho.height)
	p := newVersion1(e)
	return p, p.checkClasses(ctx)
}

// checkAdvantages confirms that every action of state s passes by margin or by tie.
func (p *version1) checkAdvantages(w *workspace, s int) error {
	rivals := p.rivals(w, s)
	if len(rivals) == 0 {
		return nil
	}
	chosen := p.Policy[s]
	chosenQ := p.chosenQ(w, s)
	for a := range w.among(rivals) {
		advantage := w.q(&w.x, a).Sub(chosenQ)
		if advantage.Cmp(&p.minusAllowance) <= 0 { // margin
			continue
		}
		if p.gain(a).Cmp(p.gain(chosen)) <= 0 && w.sameSpread(a, chosen, p.class) { // tie
			continue
		}
		allowance := w.y.Set(&p.minusAllowance).Neg()
		return p.mayBeat(s, a, p.estimate(advantage, allowance))
	}
	return nil
}

// rivals returns the actions of state s, other than π(s), that the screen left open.
func (p *version1) rivals(w *workspace, s int) []int {
	w.open = w.open[:0]
	first, end := p.m.ActionRange(s)
	for a := first; a < end; a++ {
		if a != p.Policy[s] && p.standings[a] == unknown {
			w.open = append(w.open, a)
		}
	}
	return w.open
}

// chosenQ sets w.kept to q(s,π(s)), and returns it.
func (p *version1) chosenQ(w *workspace, s int) *rat.Frac {
	if p.maxError.Sign() == 0 { // then it is v(s), which saves a row of long products
		return w.v(&w.kept, s)
	}
	return w.q(&w.kept, p.Policy[s])
}

func (version1Rule) settle(ctx context.Context, o *optimum) (*optimum, error) {
	p := newVersion1(*o.evaluation)
	p.standings = slices.Clone(o.standings)
	return &optimum{o.evaluation, p.standings, o.rule}, p.each(ctx, p.settleStandings)
}

// settleStandings tells the optimal actions of state s from the others, given that all have passed.
func (p *version1) settleStandings(w *workspace, s int) error {
	chosen := p.Policy[s]
	if chosen != noAction {
		p.standings[chosen] = tied
	}
	rivals := p.rivals(w, s)
	if len(rivals) == 0 {
		return nil
	}
	chosenQ := p.chosenQ(w, s)
	for a := range w.among(rivals) {
		advantage := w.q(&w.x, a).Sub(chosenQ)
		switch {
		case advantage.Cmp(&p.minusAllowance) < 0:
			p.standings[a] = worse
		case p.minusAllowance.Sign() == 0: // q is exact, and equals that of the policy
			p.standings[a] = tied
		case !w.sameSpread(a, chosen, p.class):
			return p.undecided(s, a)
		case p.gain(a).Cmp(p.gain(chosen)) == 0: // the advantage is the difference of the rewards
			p.standings[a] = tied
		default:
			p.standings[a] = worse
		}
	}
	return nil
}
