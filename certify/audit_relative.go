package certify

import (
	"cmp"
	"context"

	"dmdpcert/rat"
)

// RelativeFindings are the greatest relative errors of an audit whose tolerance is
// relative. A part is nil when the answer lacks it.
type RelativeFindings struct{ Policy, Values, Q, Result *RelativeError }

// parts returns the fields, in the order of [relativeParts].
func (f *RelativeFindings) parts() []**RelativeError {
	return []**RelativeError{&f.Policy, &f.Values, &f.Q, &f.Result}
}

// relativeParts are their names in a file.
var relativeParts = []string{"policy", "values", "q", "result"}

// A RelativeError is the greatest |given - true| / |true| over some entries. For a policy, the
// given numbers are its values. An entry with no error counts as 0.
type RelativeError struct {
	Max      Interval // over the entries where it is finite
	Infinite bool     // an entry has an infinite error, or has an error and the true number 0
}

// RelativePlaces are states where the relative errors are greatest, or -1 if none was seen.
type RelativePlaces struct{ Policy, Values, Q int }

// A deviation is one entry of an answer: its error is within miss ± missDoubt, and the size of
// its true number within size ± sizeDoubt. All four may carry one positive factor.
type deviation struct {
	miss, missDoubt rat.Num
	size, sizeDoubt rat.Num
	wrong           bool // the error is known to be above 0
}

// deviationOf compares a given number with a true one that is within truth ± doubt.
func deviationOf(given, truth, doubt rat.Num) deviation {
	return deviation{miss: given.Sub(truth).Abs(), missDoubt: doubt, size: truth.Abs(), sizeDoubt: doubt}
}

// relative bounds the entry's relative error by
//
//	(miss - missDoubt) / (size + sizeDoubt) ≤ x ≤ (miss + missDoubt) / (size - sizeDoubt)
//
// It is not decided if the true number may or may not be 0.
func (d deviation) relative() (x RelativeError, decided bool) {
	miss, size := around(d.miss, d.missDoubt), around(d.size, d.sizeDoubt)
	switch {
	case miss.Hi.Sign() == 0:
		return RelativeError{}, true
	case size.Hi.Sign() == 0:
		return RelativeError{Infinite: true}, d.wrong || miss.Lo.Sign() > 0
	case size.Lo.Sign() == 0:
		return RelativeError{}, false
	}
	return RelativeError{Max: Interval{miss.Lo.Quo(size.Hi), miss.Hi.Quo(size.Lo)}}, true
}

const mayBeZero = "the error leaves open whether the true number is 0, so a relative error has no bound"

// greatestRelative returns the greatest relative error among the entries of all states, and its state.
func (o *optimum) greatestRelative(
	ctx context.Context, entries func(w *workspace, s int) []deviation,
) (*RelativeError, int, error) {
	byState := make([]RelativeError, o.m.States())
	err := o.each(ctx, func(w *workspace, s int) error {
		for _, d := range entries(w, s) {
			x, decided := d.relative()
			if !decided {
				return reject("audit", mayBeZero).in(o.m, s)
			}
			byState[s].include(x)
		}
		return nil
	})
	greatest, at := new(RelativeError), -1
	for s, x := range byState {
		isGreater := x.Infinite || x.Max.Hi.Cmp(greatest.Max.Hi) > 0
		if isGreater && !greatest.Infinite {
			at = s
		}
		greatest.include(x)
	}
	return greatest, at, err
}

// include makes e the greater of e and x.
func (e *RelativeError) include(x RelativeError) {
	e.Infinite = e.Infinite || x.Infinite
	if x.Max.Lo.Cmp(e.Max.Lo) > 0 {
		e.Max.Lo = x.Max.Lo
	}
	if x.Max.Hi.Cmp(e.Max.Hi) > 0 {
		e.Max.Hi = x.Max.Hi
	}
}

// withErrorsByState returns o with an error for each state. Where the optimal policy never
// meets a reward, the optimal value is exactly 0, so the error is |v(s)|, which may be 0.
func (o *optimum) withErrorsByState() *optimum {
	best := &chain{Certificate: o.Certificate, valuation: o.valuation, taken: make([]bool, o.m.Actions())}
	for _, a := range o.Policy {
		if a != noAction {
			best.taken[a] = true
		}
	}
	best.link()
	earning := best.reaching(func(s int) bool { return best.takes(s, best.earns) })

	sharper := *o.evaluation
	sharper.errors = rat.NewVector(o.m.States())
	for s, earns := range earning {
		switch {
		case !earns:
			sharper.errors.Set(s, o.Values.At(s).Abs())
		case o.errors == nil:
			sharper.errors.Set(s, o.maxError)
		default:
			sharper.errors.Set(s, o.errors.At(s))
		}
	}
	return &optimum{&sharper, o.standings, o.rule}
}

// relateValues compares each given value with v(s) ± e(s).
func (o *optimum) relateValues(ctx context.Context, j *Judgement) (err error) {
	j.Relative.Values, j.RelativeAt.Values, err = o.greatestRelative(ctx, func(_ *workspace, s int) []deviation {
		if o.doomed(s) || o.Audit.Infinite.ofValue(s) != 0 {
			return nil
		}
		return []deviation{deviationOf(o.Audit.Values.At(s).Mul(o.scale), o.Values.At(s), o.errors.At(s))}
	})
	return err
}

// relateQ compares each given Q-value with q(s,a) ± γ Σ p(t) e(t).
func (o *optimum) relateQ(ctx context.Context, j *Judgement) (err error) {
	j.Relative.Q, j.RelativeAt.Q, err = o.greatestRelative(ctx, func(w *workspace, s int) (all []deviation) {
		for a := range w.actions(s) {
			if o.Audit.Infinite.ofQ(a) != 0 || o.tierOfQ(a, o.trueTier) != 0 {
				continue
			}
			given := w.given(&w.x, o.Audit.Q, a).Num()
			truth := w.q(&w.x, a).Num()
			doubt := w.ahead(&w.x, a, o.errors).Num()
			all = append(all, deviationOf(given, truth, doubt))
		}
		return all
	})
	return err
}

// relateLosses compares the loss v(s) - u(s) ± (e(s) + F) with v(s) ± e(s), at the losing states.
// The policy values u are within f of the policy's, both times the scale of u.
func (p *policyAudit) relateLosses(ctx context.Context, losing []bool, u *valuation, f rat.Num) (err error) {
	p.Relative.Policy, p.RelativeAt.Policy, err = p.greatestRelative(ctx, func(_ *workspace, s int) []deviation {
		if !losing[s] {
			return nil
		}
		given := u.values.At(s).Mul(p.scale)
		truth := p.values.At(s).Mul(u.scale)
		d := deviationOf(given, truth, p.errors.At(s).Mul(u.scale))
		d.missDoubt = d.missDoubt.Add(f.Mul(p.scale))
		d.wrong = true
		return []deviation{d}
	})
	return err
}

// newRelativeFindings returns an error of 0 for each part of the answer.
func newRelativeFindings(a *Audit) *RelativeFindings {
	f := new(RelativeFindings)
	for i, given := range []bool{a.Policy != nil, a.Values != nil, a.Q != nil, a.Result != nil} {
		if given {
			*f.parts()[i] = new(RelativeError)
		}
	}
	return f
}

// orNone stands in for nil findings, whose parts are all nil.
func (f *RelativeFindings) orNone() *RelativeFindings { return cmp.Or(f, &RelativeFindings{}) }
