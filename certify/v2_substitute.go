package certify

import (
	"math/big"
	"math/bits"

	"dmdpcert/rat"
)

// For action a of a state in class c, the rule advantage looks at these forms:
//
//	G       = R(a) - x_c
//	F_0     = R(a) - R_c
//	F_(k+1) = F_k with every x_d replaced by R_d
//
// At a solution of the equations, each of them is the advantage of a. By the rule
// error the range of F_(k+1) lies within that of F_k. So what an early one proves,
// F_N proves too, and most of them need not be looked at.

// These are only read.
var plusOne, minusOne = big.NewInt(1), big.NewInt(-1)

// standingByG returns what the range of G proves.
func (d *decider) standingByG(s, a int) (standing, error) {
	d.setRoughRange(s, a)
	rough := d.standingOfRange()
	if rough.settled() || d.ranges.roughIsFinal(d, s, a) {
		return rough, nil
	}
	g, err := d.formG(s, a)
	if err != nil {
		return unknown, err
	}
	return d.standingOfForm(g)
}

func (d *decider) formG(s, a int) (form, error) {
	d.own = d.appendRightSide(d.own[:0], s, a)
	if class := d.classOf(s); class != 0 {
		d.own = append(d.own, summand{class: int32(class), weight: one.Neg()})
	}
	d.builder.add(plusOne, d.own)
	return d.builder.build()
}

// standingByF returns what the range of F_N proves.
func (freeTime) standingByF(d *decider, s, a int) (standing, error) {
	d.own = d.appendRightSide(d.own[:0], s, a)
	d.builder.add(plusOne, d.own)
	if class := d.classOf(s); class != 0 {
		d.builder.add(minusOne, d.equationOf(class))
	}
	return d.substitute(worthALook)
}

// substitute takes F_0 from the builder, and returns the most that is proven by
// the ranges of F_N and of those F_k that look picks.
func (d *decider) substitute(look func(k int, f form) bool) (standing, error) {
	best := unknown
	for k := 0; d.w.running(); k++ {
		f, err := d.builder.build() // F_k
		if err != nil {
			return unknown, err
		}
		last := k == d.Depth || d.rangeIsAPoint(f)
		if last || look(k, f) {
			found, err := d.standingOfForm(f)
			best = max(best, found)
			if err != nil || last || best.settled() {
				return best, err
			}
		}
		for _, term := range f {
			d.builder.add(term.coefficient, d.equationOf(term.class))
		}
	}
	return unknown, d.w.stopped
}

// worthALook reports whether to compute the range of f = F_k. A short form is cheaper
// to substitute, and most vanish within a few steps.
func worthALook(k int, f form) bool {
	const short, shallow = 1024, 16
	zeroOrPowerOfTwo := bits.OnesCount(uint(k)) <= 1
	return zeroOrPowerOfTwo && (k >= shallow || len(f) > short)
}

// appendRightSide appends R(a) = r(a) + γ Σ p(t) x_class(t), for an action of state s.
func (p *version2) appendRightSide(sum []summand, s, a int) []summand {
	if gain := p.gain(a); gain.Sign() != 0 {
		sum = append(sum, summand{class: constant, weight: shortened(gain)})
	}
	for k, t := range p.successors(a) {
		if class := p.number[t]; class != 0 {
			sum = append(sum, summand{class: class, weight: shortened(p.m.Probability(a, k)), discounted: true})
		}
	}
	return p.clock.appendCharge(sum, s, a)
}

// equationOf returns R_class, and keeps it for the next time. If the class has no error, the
// range of R_class is the point v(class) by the rule error, so x_class may as well stay.
func (p *version2) equationOf(class int) []summand {
	if known := p.equations[class].Load(); known != nil {
		return *known
	}
	var sum []summand
	if p.exact(class) {
		sum = []summand{{class: int32(class), weight: one}}
	} else {
		a := int(p.classes[class].equation)
		sum = p.appendRightSide(make([]summand, 0, 2+len(p.successors(a))), p.leader(class), a)
	}
	p.equations[class].Store(&sum)
	return sum
}

// exact reports whether a term of this class has a known value.
func (p *version2) exact(class int) bool { return class == constant || p.classes[class].exact }

// rangeIsAPoint reports whether all the terms of f are exact, so that no substitution changes it.
func (p *version2) rangeIsAPoint(f form) bool {
	for _, term := range f {
		if !p.exact(term.class) {
			return false
		}
	}
	return true
}

// standingOfForm returns what the range of f proves: k + Σ f_d v(d) ± Σ |f_d| e(d).
func (d *decider) standingOfForm(f form) (standing, error) {
	if len(f) == 0 {
		return tied, nil
	}
	found, length := d.ranges.standingOf(d, f)
	if !d.w.running() {
		return unknown, d.w.stopped
	}
	return found, d.budget.work(len(f) * (callCost + words(length)))
}

// ranges say where the unknowns lie: within the stated errors of the stated values, or within their [Offset].
type ranges interface {
	// roughIsFinal reports whether the rough range of an action is that of its G.
	roughIsFinal(d *decider, s, a int) bool
	// standingOf returns what the range of f proves, and the bits of the numbers in it. It stops short if the context ends.
	standingOf(d *decider, f form) (found standing, length int)
	// below reports whether s is doomed, or v(s) - e(s) < 0.
	below(p *version2, w *workspace, s int) bool
}

type statedRanges struct{}

// roughIsFinal holds unless the action may stay in its class.
func (statedRanges) roughIsFinal(d *decider, s, a int) bool {
	class := d.classOf(s)
	return class == 0 || !d.leadsTo(a, func(t int) bool { return d.classOf(t) == class })
}

func (statedRanges) below(p *version2, w *workspace, s int) bool { return p.evaluation.below(w, s) }

func (statedRanges) standingOf(d *decider, f form) (standing, int) {
	w := d.w
	d.center.SetNum(rat.Num{})
	d.radius.SetNum(rat.Num{})
	for _, term := range f {
		coefficient := w.kept.SetNum(one)
		coefficient.N.Set(term.coefficient)
		if term.class == constant {
			d.center.Add(coefficient.Mul(&w.unit))
			continue
		}
		leader := d.leader(term.class)
		values, errors := d.clock.rangesOf(d.version2, term.class)
		d.center.Add(w.signed(w.x.SetAt(values, leader)).Mul(coefficient))
		d.radius.Add(w.x.SetAt(errors, leader).Mul(coefficient.Abs()))
		if !w.running() {
			return unknown, 0
		}
	}
	return d.standingOfRange(), d.center.N.BitLen() + d.radius.N.BitLen()
}
