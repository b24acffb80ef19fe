package certify

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/rat"
)

// The equations of an average are those of version 2, with a charge for time:
//
//	R(a) = r(a) - τ(a) G + Σ spread_a(d) x_d
//
// G is the gain of the action's state: a number, or the unknown of its level, with the range g ± ε.
// With ρ_c = |R_c - x_c| at the certificate's numbers, the rules are:
//
//	anchor:  ρ_c ≤ τ_c ε, for each class that an anchor's class reaches
//	error:   ρ_c + τ_c ε + Σ spread(d) e(d) ≤ e(c), for each class but the anchors'
//
// By the second, the equations other than the anchors' have a solution within the errors for every G
// in its range. By the first, an anchor's equation is off one way at g - ε and the other way at g + ε,
// so it holds in between. The rule advantage then looks at that solution, as in version 2.

// checkEquations applies the rules anchor and error. They share a pass, as both need ρ.
func (p *longRun) checkEquations(ctx context.Context) error {
	reached := p.reachedFromAnchors()
	pass := func(withErrors bool) error {
		return p.each(ctx, func(w *workspace, s int) error {
			if !p.leads(s) {
				return nil
			}
			w.prefetchChosen(s, p.Policy)
			residual := p.advantage(w, &w.x, s, p.Policy[s]).Abs()
			slack := p.timesDuration(w, &w.kept, p.gains.errors, s, p.Policy[s])
			if reached[p.classOf(s)] && residual.Cmp(slack) > 0 {
				return p.rejectAnchor(s, residual)
			}
			if !withErrors || p.isAnchor(s) {
				return nil
			}
			return p.checkResidual(w, s, residual.Add(slack))
		})
	}
	if err := pass(true); err != nil {
		return cmp.Or(pass(false), err) // the rule anchor comes first
	}
	return nil
}

func (p *longRun) isAnchor(s int) bool { return p.level[s] != 0 && p.anchors[p.level[s]-1] == s }

// reachedFromAnchors tells by class whether the leaders' actions lead to it from an anchor, in any number of steps.
func (p *longRun) reachedFromAnchors() []bool {
	reached := make([]bool, len(p.classes))
	found := slices.Clone(p.anchors)
	for _, s := range found {
		reached[p.classOf(s)] = true
	}
	for i := 0; i < len(found); i++ {
		for _, t := range p.successors(p.Policy[found[i]]) {
			if class := p.classOf(int(t)); !reached[class] {
				reached[class] = true
				found = append(found, p.leader(class))
			}
		}
	}
	return reached
}

func (p *longRun) rejectAnchor(s int, residual *rat.Frac) error {
	a := p.Policy[s]
	needed := residual.Num().Quo(p.duration(a)).Quo(p.scale)
	return reject("anchor", "its equation needs an error of %s in the gain, and its anchor has %s",
		needed.Brief(), p.gains.errors.At(s).Quo(p.scale).Brief()).at(p.m, s, a)
}

// advantage sets z to A(a) at the certificate's numbers. z must not be w.y.
func (p *longRun) advantage(w *workspace, z *rat.Frac, s, a int) *rat.Frac {
	w.q(z, a).Sub(w.v(&w.y, s))
	return z.Sub(w.signed(p.timesDuration(w, &w.y, p.gains.values, s, a)))
}

// timesDuration sets z to τ(a) × byState(s).
func (p *longRun) timesDuration(w *workspace, z *rat.Frac, byState *rat.Vector, s, a int) *rat.Frac {
	return z.SetAt(byState, s).Mul(w.next.SetNum(p.duration(a)))
}

// chargeTime makes p the clock of its equations. The unknown gains are numbered after the
// classes, and are never replaced. The bias of an anchor is, though its error is 0.
func (p *longRun) chargeTime() {
	p.clock = p
	for _, s := range p.anchors {
		p.classes[p.classOf(s)].exact = false
		p.classes = append(p.classes, classFacts{leader: int32(s), exact: true})
	}
	p.equations = slices.Grow(p.equations, len(p.anchors))[:len(p.classes)]
}

// unknownOf returns the number of the unknown gain of a level from 1.
func (p *longRun) unknownOf(level int32) int32 { return int32(len(p.Leaders)) + level }

func (p *longRun) rangesOf(_ *version2, class int) (values, errors *rat.Vector) {
	if class > len(p.Leaders) {
		return p.gains.values, p.gains.errors
	}
	return p.values, p.errors
}

func (p *longRun) duration(a int) rat.Num {
	if a == noAction {
		return one
	}
	return p.m.Duration(a)
}

func (p *longRun) appendCharge(sum []summand, s, a int) []summand {
	weight := p.duration(a).Neg()
	if p.level[s] != 0 {
		return append(sum, summand{class: p.unknownOf(p.level[s]), weight: shortened(weight)})
	}
	if p.m.Minimize() {
		weight = weight.Neg()
	}
	return append(sum, summand{class: constant, weight: shortened(weight.Mul(p.gains.Value(s)))})
}

func (p *longRun) charge(d *decider, s, a int) {
	w := d.w
	d.center.Sub(w.signed(p.timesDuration(w, &w.y, p.gains.values, s, a)))
	d.radius.Add(p.timesDuration(w, &w.y, p.gains.errors, s, a))
}

// standingByF returns the most that any of F_0 to F_N proves. A range may widen where an anchor
// is replaced, so if version 2's few looks settle nothing, it looks at them all.
func (p *longRun) standingByF(d *decider, s, a int) (standing, error) {
	p.beginForm(d, s, a)
	found, err := d.substitute(worthALook)
	if err != nil || found.settled() {
		return found, err
	}
	p.beginForm(d, s, a)
	return d.substitute(func(int, form) bool { return true })
}

// beginForm gives the builder a positive multiple of F_0 = (R(a) - x_c) - τ(a)/τ_c × (R_c - x_c),
// in which the gain cancels. In class 0 that is R(a).
func (p *longRun) beginForm(d *decider, s, a int) {
	class := p.classOf(s)
	d.own = p.appendRightSide(d.own[:0], s, a)
	if class == 0 {
		d.builder.add(plusOne, d.own)
		return
	}
	minusX := summand{class: int32(class), weight: one.Neg()}
	d.own = append(d.own, minusX)
	split := len(d.own)
	b := int(p.classes[class].equation)
	d.own = append(p.appendRightSide(d.own, s, b), minusX)
	numerator, denominator := shortened(p.duration(a).Quo(p.duration(b))).Ints()
	d.builder.add(denominator, d.own[:split])
	d.builder.add(numerator.Neg(numerator), d.own[split:])
}
