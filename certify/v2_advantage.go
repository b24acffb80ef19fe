package certify

import (
	"context"

	"dmdpcert/rat"
)

// checkAdvantages applies the rule advantage to the actions that are not known to be worse, and sets their standings.
func (p *version2) checkAdvantages(ctx context.Context, standings []standing) error {
	return p.sweep(ctx, func(w *workspace) func(s int) error {
		d := p.newDecider(w)
		return func(s int) error { return d.checkState(s, standings) }
	})
}

// A decider finds the standings of actions, for one goroutine.
type decider struct {
	*version2
	w       *workspace
	builder *formBuilder
	own     []summand // of the action in hand
	memory  memory

	center, radius rat.Frac // the range that was computed last
}

func (p *version2) newDecider(w *workspace) *decider {
	return &decider{version2: p, w: w, builder: newFormBuilder(p.budget, p.m.Discount())}
}

// checkState confirms that no action of state s has an advantage above 0, and that π(s) has 0.
func (d *decider) checkState(s int, standings []standing) error {
	if d.m.Terminal(s) {
		_, err := d.checkAction(s, noAction)
		return err
	}
	for a := range d.w.actions(s) {
		if standings[a] == worse && !d.doomed(s) { // by the screen
			continue
		}
		found, err := d.checkAction(s, a)
		if err != nil {
			return err
		}
		standings[a] = found
	}
	return nil
}

func (d *decider) checkAction(s, a int) (standing, error) {
	found, err := d.standingOf(s, a)
	if err != nil {
		return unknown, err
	}
	if found == unknown || a == d.Policy[s] && found != tied {
		return unknown, d.rejectAdvantage(s, a)
	}
	return found, nil
}

func (d *decider) standingOf(s, a int) (standing, error) {
	switch {
	case d.doomed(s): // no choice matters
		return tied, nil
	case !d.safe(a):
		return worse, nil
	case a == d.Policy[s] && (d.leads(s) || d.classOf(s) == 0): // R(a) is R_c itself, so F_0 = 0
		return tied, nil
	}
	return d.recall(s, a, d.decide)
}

// decide returns the best standing that the ranges of G and F_N prove. It tries the
// cheapest first.
func (d *decider) decide(s, a int) (standing, error) {
	class := d.classOf(s)
	if a == d.Policy[s] && d.isEquationOf(class, a) { // F_0 = 0
		return tied, nil
	}
	byG, err := d.standingByG(s, a)
	if err != nil || byG.settled() {
		return byG, err
	}
	byF, err := d.onceForAll(s, a, func() (standing, error) { return d.clock.standingByF(d, s, a) })
	return max(byG, byF), err
}

// isEquationOf reports whether R(a) is R_class, for a class other than 0.
func (d *decider) isEquationOf(class, a int) bool {
	b := int(d.classes[class].equation)
	sameTime := d.clock.duration(a).Cmp(d.clock.duration(b)) == 0
	return sameTime && d.gain(a).Cmp(d.gain(b)) == 0 && d.w.sameSpread(a, b, d.classOf)
}

// setRoughRange sets the range to that of G before like terms are collected, which
// contains the range after.
func (d *decider) setRoughRange(s, a int) {
	w := d.w

	// q(s,a) - v(s) ± (γ Σ p(t) e(t) + e(s))
	w.q(&d.center, a).Sub(w.v(&w.y, s))
	w.ahead(&d.radius, a, d.errors).Add(w.y.SetAt(d.errors, s))
	d.clock.charge(d, s, a)
}

// standingOfRange returns what follows from an advantage in center ± radius.
func (d *decider) standingOfRange() standing {
	end := d.w.y.Set(&d.center).Add(&d.radius)
	switch {
	case end.Sign() > 0:
		return unknown
	case end.Sign() < 0:
		return worse
	case d.radius.Sign() == 0:
		return tied
	}
	return noBetter
}

func (d *decider) rejectAdvantage(s, a int) error {
	d.setRoughRange(s, a)
	advantage := d.estimate(&d.center, &d.radius)
	if a != d.Policy[s] {
		return d.mayBeat(s, a, advantage)
	}
	return reject("advantage", "the policy's value here may differ from that of the class: "+
		"difference %s, error allowance %s", advantage.center.Brief(), advantage.radius.Brief()).at(d.m, s, a)
}
