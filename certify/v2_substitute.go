package certify

import (
	"math/big"
	"math/bits"

	"dmdpcert/rat"
)

// decideByForms returns the standing of action a of state s, in class c, by the
// ranges of these forms:
//
//	G       = R(a) - x_c
//	F_0     = R(a) - R_c
//	F_(k+1) = F_k with every x_d replaced by R_d
//
// At a solution of the equations, each of them is the advantage of a. By the rule
// error the range of F_(k+1) lies within that of F_k, so what an early one proves,
// F_N proves too, and most need not be looked at.
func (d *decider) decideByForms(s, a int) (standing, error) {
	class := d.classOf(s)
	right, err := d.rightSide(a)
	if err != nil {
		return unknown, err
	}
	if err := d.form.setDifference(d.budget, right, unknownOf(class)); err != nil {
		return unknown, err
	}
	best, err := d.standingOfForm()
	if err != nil || best == worse || best == tied {
		return best, err
	}

	equation, err := d.equation(class)
	if err != nil {
		return unknown, err
	}
	if err := d.form.setDifference(d.budget, right, equation); err != nil {
		return unknown, err
	}
	found, err := d.substituteUntilDecided()
	return max(best, found), err
}

// substituteUntilDecided takes the form from F_0 to F_N, or until its sign is known.
func (d *decider) substituteUntilDecided() (standing, error) {
	for k := 0; ; k++ {
		last := k == d.Depth || d.formIsExact()
		if last || bits.OnesCount(uint(k)) <= 1 { // k = 0, 1, 2, 4, 8, …
			found, err := d.standingOfForm()
			if err != nil || last || found == worse || found == tied {
				return found, err
			}
		}
		if !d.w.running() {
			return unknown, d.w.stopped
		}
		if err := d.next.setSubstituted(d.budget, &d.form.form, d.equation); err != nil {
			return unknown, err
		}
		d.form, d.next = d.next, d.form
	}
}

// formIsExact reports whether the form's range is a point, which no substitution moves.
func (d *decider) formIsExact() bool {
	for i := range d.form.terms {
		if !d.exact(d.form.terms[i].class) {
			return false
		}
	}
	return true
}

func (p *version2) exact(class int) bool {
	return class == 0 || p.errors.At(p.leader(class)).Sign() == 0
}

// standingOfForm returns what the range of the form proves. The range is computed
// times the form's denominator, which changes no sign.
func (d *decider) standingOfForm() (standing, error) {
	w := d.w
	coefficient := w.kept.SetNum(one)

	// k + Σ f_d v(d) ± Σ |f_d| e(d)
	coefficient.N.Set(&d.form.constant)
	d.center.Set(coefficient).Mul(&w.unit)
	d.radius.SetNum(rat.Num{})
	for i := range d.form.terms {
		term := &d.form.terms[i]
		leader := d.leader(term.class)
		coefficient.N.Set(&term.coefficient)
		d.center.Add(w.v(&w.x, leader).Mul(coefficient))
		d.radius.Add(w.x.SetAt(d.errors, leader).Mul(coefficient.Abs()))
		if !w.running() {
			return unknown, w.stopped
		}
	}
	cost := len(d.form.terms) * (callCost + words(&d.center.N) + words(&d.radius.N))
	return d.standingOfRange(), d.budget.work(cost)
}

// equation returns what x_c is replaced by: R_c. If e(c) = 0, the range of R_c is the
// point v(c) by the rule error, so x_c may as well stay.
func (d *decider) equation(class int) (*form, error) {
	if known := d.equations[class].Load(); known != nil {
		return known, nil
	}
	equation := unknownOf(class)
	if !d.exact(class) {
		var err error
		equation, err = d.rightSide(d.Policy[d.leader(class)])
		if err != nil {
			return nil, err
		}
	}
	d.equations[class].Store(equation)
	return equation, d.budget.hold(equation.bytes())
}

// rightSide returns R(a) = r(a) + γ Σ spread_a(d) x_d.
func (d *decider) rightSide(a int) (*form, error) {
	shares := d.w.spreads[0].of(&d.valuation, a, d.classOf)
	coefficients := make([]share, 0, len(shares))
	if gamma := d.m.Discount(); gamma.Sign() != 0 {
		for _, s := range shares {
			coefficients = append(coefficients, share{s.class, gamma.Mul(s.p)})
		}
	}
	return newForm(d.budget, d.gain(a), coefficients)
}

// unknownOf returns the form x_c, which is 0 for class 0.
func unknownOf(class int) *form {
	f := new(form)
	f.denominator.SetInt64(1)
	if class != 0 {
		f.terms = []term{{class, *big.NewInt(1)}}
	}
	return f
}
