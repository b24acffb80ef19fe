package certify

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Ranges is the [Evidence] for the claim [Ranged]: that each of some policies is optimal for all the problems of a
// line between two points, and not at a point beyond each. The certificate has no policy and no values of its own.
//
// If only rewards move, the value of every policy is affine in the parameter, so a policy that is optimal at both
// ends is optimal between them. Otherwise a rival may win between any two points, and pieces cover the range.
type Ranges struct {
	Line  *mdp.Line // through the certificate's problem
	Spans []Span
}

// A Span is one policy, and how far it holds.
type Span struct {
	Policy    Schedule
	Low, High End

	// Unless only rewards move, the pieces lead from one end to the other, or to its Near.
	Pieces  []Piece
	Classes []int // for their ties, as in version 1; optional
}

// An End is one end of a span. Of its certificates only the evidence counts, and a nil policy is that of the span.
type End struct {
	Inner rat.Num  // the policy is optimal from here to the other end's
	Near  *Near    // optional
	Outer *rat.Num // optional: it is not optimal here

	Optimum    *Certificate // at Inner, for [Schedule.Confirm]; where pieces prove that, there is none
	Refutation *Certificate // at Outer, for [Schedule.Refute]
}

// Near says that from an inner end up to To, the policy loses at most Loss at every state.
type Near struct{ To, Loss rat.Num }

// reach returns the last point that pieces must cover.
func (e *End) reach() rat.Num {
	if e.Near == nil {
		return e.Inner
	}
	return e.Near.To
}

// Line returns the line that c is about, or nil unless its evidence is [Ranges].
func (c *Certificate) Line() *mdp.Line {
	if c == nil {
		return nil
	}
	e, _ := c.Evidence.(*Ranges)
	return e.line()
}

func (e *Ranges) line() *mdp.Line {
	if e == nil {
		return nil
	}
	return e.Line
}

func (e *Ranges) criterion() mdp.Criterion { return e.line().Problem().Criterion() }
func (*Ranges) version(*Certificate) int   { return 3 }

func (*Ranges) bound(context.Context, *Certificate) (*Verdict, error) {
	return nil, reject("shape", "a range has no values that could bound a loss")
}

func (e *Ranges) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	r := &record{claim: Ranged, checked: *c, line: e.Line, switches: make([][2]*Switch, len(e.Spans))}
	for i := range e.Spans {
		k := spanCheck{Span: &e.Spans[i], line: e.Line, budget: c.Budget}
		if err := k.checkInside(ctx); err != nil {
			return nil, err
		}
		for side, end := range k.ends() {
			found, err := k.checkOuter(ctx, end)
			if err != nil {
				return nil, err
			}
			r.switches[i][side] = found
		}
	}
	r.findings = e.describe(r.switches)
	return &Verdict{Claim: Ranged, proven: r}, nil
}

// Switches returns what beats the policy of a span of [Ranges] at its outer ends. Each is nil if there is no such end.
func (v *Verdict) Switches(span int) (low, high *Switch) {
	if v == nil || v.proven == nil || !inRange(span, len(v.proven.switches)) {
		return nil, nil
	}
	return v.proven.switches[span][0].clone(), v.proven.switches[span][1].clone()
}

// A spanCheck applies the rules to one span.
type spanCheck struct {
	*Span
	line   *mdp.Line
	budget int
}

func (z *Span) ends() [2]*End { return [2]*End{&z.Low, &z.High} }

func (z *Span) isPoint() bool { return z.Low.Inner.Cmp(z.High.Inner) == 0 }

// checkInside confirms all that is claimed between the outer ends.
func (k spanCheck) checkInside(ctx context.Context) error {
	if err := k.checkPieces(ctx); err != nil {
		return err
	}
	if !k.isPoint() && !k.line.RewardsOnly() {
		return nil
	}
	low, err := k.checkInner(ctx, &k.Low)
	if err != nil || k.isPoint() {
		return err
	}
	high, err := k.checkInner(ctx, &k.High)
	if err != nil || k.line.Problem().Criterion() != mdp.Total {
		return err
	}
	return checkRestBetween(ctx, low, high)
}

func (k spanCheck) checkInner(ctx context.Context, end *End) (*optimum, error) {
	p, err := k.line.At(ctx, end.Inner)
	if err != nil {
		return nil, err
	}
	o, err := k.Policy.confirm(ctx, p, k.budgeted(end.Optimum))
	return o, placedAt(err, "at the inner end %s", end.Inner)
}

func (k spanCheck) checkOuter(ctx context.Context, end *End) (*Switch, error) {
	if end.Outer == nil {
		return nil, nil
	}
	p, err := k.line.At(ctx, *end.Outer)
	if err != nil {
		return nil, err
	}
	found, err := k.Policy.Refute(ctx, p, k.budgeted(end.Refutation))
	return found, placedAt(err, "at the outer end %s", *end.Outer)
}

func (k spanCheck) budgeted(proof *Certificate) *Certificate {
	c := *cmp.Or(proof, new(Certificate))
	c.Budget = k.budget
	return &c
}

func (e *Ranges) checkShape(c *Certificate) error {
	hasOwn := slices.Contains([]bool{c.Policy != nil, c.Values != nil, c.Audit != nil, c.Answer != nil}, true)
	switch {
	case e.line().Problem() != c.problem():
		return reject("shape", "the line does not go through the problem of the certificate")
	case c.endlessIsInfinite():
		return reject("shape", "a range is not for a query that makes an endless episode infinite")
	case hasOwn || c.hasStationaryEvidence():
		return reject("shape", "a range has its policies and their evidence in its spans alone")
	case len(e.Spans) == 0:
		return reject("shape", "there is no range")
	}
	for i := range e.Spans {
		if err := e.Spans[i].checkShape(e.Line); err != nil {
			return err
		}
	}
	return nil
}

func (z *Span) checkShape(line *mdp.Line) error {
	if err := z.Policy.checkFor(line.Problem()); err != nil {
		return err
	}
	if z.Low.Inner.Cmp(z.High.Inner) > 0 {
		return reject("shape", "the low end %s is above the high end %s", z.Low.Inner.Brief(), z.High.Inner.Brief())
	}
	needsOptimum := [2]bool{line.RewardsOnly() || z.isPoint(), line.RewardsOnly() && !z.isPoint()}
	for side, end := range z.ends() {
		if err := end.checkPoints(line, 2*side-1); err != nil {
			return err
		}
		if err := end.checkProofs(line.Problem(), z.Policy, needsOptimum[side]); err != nil {
			return err
		}
	}
	return z.checkCover(line)
}

// checkPoints confirms that the points of an end lie on the line, and outwards from the inner one: +1 is upwards.
func (e *End) checkPoints(line *mdp.Line, outwards int) error {
	beyond := func(theta rat.Num) bool { return line.Has(theta) && theta.Cmp(e.Inner) == outwards }
	switch {
	case !line.Has(e.Inner):
		return reject("shape", "the line has no model at %s", e.Inner.Brief())
	case e.Outer != nil && !beyond(*e.Outer):
		return reject("shape", "the outer end %s is no point of the line beyond %s", e.Outer.Brief(), e.Inner.Brief())
	case e.Near == nil:
		return nil
	case !beyond(e.Near.To):
		return reject("shape", "a loss is bounded up to %s, which is no point of the line beyond %s",
			e.Near.To.Brief(), e.Inner.Brief())
	case e.Near.Loss.Sign() < 0:
		return reject("shape", "the bound on the loss is negative")
	}
	return nil
}

// checkProofs refuses evidence that no rule would read, or that has the wrong shape.
func (e *End) checkProofs(p *mdp.Problem, policy Schedule, needsOptimum bool) error {
	switch {
	case e.Optimum != nil && !needsOptimum:
		return reject("shape", "the end %s has an optimum, and needs none", e.Inner.Brief())
	case e.Refutation != nil && e.Outer == nil:
		return reject("shape", "the end %s has a refutation, and no outer end", e.Inner.Brief())
	}
	for _, proof := range []*Certificate{e.Optimum, e.Refutation} {
		if proof == nil {
			continue
		}
		if _, _, err := proof.about(p, policy); err != nil {
			return err
		}
	}
	return nil
}
