package certify

import (
	"context"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A longRun is a certificate of an [Average] while it is checked. Its bias is checked as
// the values of version 2 are, in equations that pay the gain for their time.
type longRun struct {
	*version2
	gains evaluation // with an error for each state

	anchors   []int      // by increasing gain
	level     []int32    // by state: 1 + the place of its anchor, or 0 if its gain is exact
	uniform   bool       // all states have one gain and one level
	standings []standing // by action; one that lowers the gain is worse
}

// begin applies the rules class and gain, and screens the actions.
func (e *Average) begin(ctx context.Context, c *Certificate) (*longRun, error) {
	p := &longRun{gains: evaluation{Certificate: c, valuation: c.valuation()}}
	if err := p.setAnchors(e); err != nil {
		return nil, err
	}
	var err error
	p.version2, err = classify(ctx, e.ofBias(c))
	if err != nil {
		return nil, err
	}
	if err := p.each(ctx, p.checkGainOfClass); err != nil {
		return nil, err
	}
	p.findLevels()
	p.chargeTime()
	p.standings = make([]standing, p.m.Actions())
	if err := p.each(ctx, p.checkDrifts); err != nil {
		return nil, err
	}
	return p, p.screenRates(ctx)
}

// ofBias returns c with the bias for its values. Where there are no leaders, each state leads itself with the error 0.
func (e *Average) ofBias(c *Certificate) *Certificate {
	b := *c
	b.Values = e.Bias
	if b.Leaders == nil {
		b.Errors = rat.NewVector(e.Bias.Len())
		b.Leaders = make([]int, e.Bias.Len())
		for s := range b.Leaders {
			b.Leaders[s] = s
		}
	}
	return &b
}

// setAnchors sorts the anchors, confirms that their gains differ, and gives them their errors.
func (p *longRun) setAnchors(e *Average) error {
	g := &p.gains
	g.errors = rat.NewVector(g.m.States())
	for i, s := range e.Anchors {
		g.errors.Set(s, e.GainErrors.At(i))
		if e.GainErrors.At(i).Cmp(g.maxError) > 0 {
			g.maxError = e.GainErrors.At(i)
		}
	}
	p.anchors = slices.SortedFunc(slices.Values(e.Anchors), p.compareGains)
	for i := 1; i < len(p.anchors); i++ {
		if s, other := p.anchors[i], p.anchors[i-1]; p.compareGains(s, other) == 0 {
			return reject("shape", "its gain already has the anchor %q", g.m.StateName(other)).in(g.m, s)
		}
	}
	return nil
}

func (p *longRun) compareGains(s, t int) int { return p.gains.values.At(s).Cmp(p.gains.values.At(t)) }

// checkGainOfClass applies to the gain of state s what the rule class says of it.
func (p *longRun) checkGainOfClass(_ *workspace, s int) error {
	g := &p.gains
	if p.classOf(s) == 0 {
		if g.values.At(s).Sign() != 0 {
			return reject("class", "it is in class 0, and its gain is %s", g.Value(s).Brief()).in(p.m, s)
		}
		return nil
	}
	leader := p.leader(p.classOf(s))
	if !compact.Equal(g.values, s, leader) {
		return reject("class", "its gain %s differs from the gain %s of its leader %q",
			g.Value(s).Brief(), g.Value(leader).Brief(), p.m.StateName(leader)).in(p.m, s)
	}
	return nil
}

// findLevels gives each state its level, and the error of its anchor.
func (p *longRun) findLevels() {
	p.level = make([]int32, p.m.States())
	p.uniform = true
	place, anchored := 0, false
	for s := range p.level {
		asBefore := s > 0 && compact.Equal(p.gains.values, s, s-1)
		if !asBefore {
			place, anchored = slices.BinarySearchFunc(p.anchors, s, p.compareGains)
		}
		if anchored && p.classOf(s) != 0 {
			p.level[s] = int32(place + 1)
			compact.Storage(p.gains.errors).Share(s, p.anchors[place])
		}
		if s > 0 {
			p.uniform = p.uniform && asBefore && p.level[s] == p.level[0]
		}
	}
}

// checkDrifts applies the rule gain to the actions of state s.
func (p *longRun) checkDrifts(w *workspace, s int) error {
	if p.m.Terminal(s) {
		return p.checkDrift(w, s, noAction)
	}
	for a := range w.actions(s) {
		if p.keepsGain(s, a) {
			continue
		}
		if err := p.checkDrift(w, s, a); err != nil {
			return err
		}
	}
	return nil
}

// keepsGain reports whether action a leads only to the gain and level of its state s, so that D(a) = 0.
func (p *longRun) keepsGain(s, a int) bool {
	if p.m.MayEnd(a) {
		return false
	}
	differs := func(t int32) bool { return p.level[t] != p.level[s] || !compact.Equal(p.gains.values, s, int(t)) }
	return p.uniform || !slices.ContainsFunc(p.m.Successors(a), differs)
}

// drift returns the range of D(a), in w.x and w.kept.
func (p *longRun) drift(w *workspace, s, a int) (center, radius *rat.Frac) {
	center = w.signed(w.ahead(&w.x, a, p.gains.values).Sub(w.y.SetAt(p.gains.values, s)))
	return center, p.driftError(w, &w.kept, s, a)
}

// checkDrift confirms that the range of D(a) ends at or below 0, and is the point 0 for π(s).
func (p *longRun) checkDrift(w *workspace, s, a int) error {
	center, radius := p.drift(w, s, a)
	end := w.y.Set(center).Add(radius).Sign()
	chosen := a == p.Policy[s]
	switch {
	case chosen && (center.Sign() != 0 || radius.Sign() != 0):
		return p.rejectDrift("the policy's gain here may differ from that of the next state", center, radius).at(p.m, s, a)
	case end > 0:
		return p.rejectDrift("it may lead to a better gain", center, radius).at(p.m, s, a)
	case end < 0:
		p.standings[a] = worse
	}
	return nil
}

// driftError sets z to the radius of D(a): the sum over the levels of ε × |P(into it) - P(in it now)|.
func (p *longRun) driftError(w *workspace, z *rat.Frac, s, a int) *rat.Frac {
	flows := &w.spreads[0].sum
	flows.reset()
	flows.add(int(p.level[s]), one.Neg())
	for k, t := range p.successors(a) {
		if p.level[t] != 0 {
			flows.add(int(p.level[t]), p.m.Probability(a, k))
		}
	}
	z.SetNum(rat.Num{})
	for _, flow := range flows.collect() {
		if flow.class != 0 {
			z.Add(w.y.SetNum(flow.amount.Abs().Mul(p.gains.errors.At(p.anchors[flow.class-1]))))
		}
	}
	return z
}

func (p *longRun) rejectDrift(fault string, center, radius *rat.Frac) *Rejection {
	drift := p.estimate(center, radius)
	return reject("gain", "%s: drift %s, error allowance %s", fault, drift.center.Brief(), drift.radius.Brief())
}

// screenRates marks an action other than π(s) as worse if integer bounds show that
// q(s,a) - τ(a) (g(s) - ε) + 2E < h(s). The range of A(a) then ends below 0.
func (p *longRun) screenRates(ctx context.Context) error {
	grid, err := p.grid(ctx)
	if err != nil {
		return err
	}
	allowance := grid.Scaled(p.maxError.Mul(rat.Int(2)))
	return p.sweep(ctx, func(*workspace) func(s int) error {
		bounds := grid.NewEvaluator()
		return func(s int) error {
			grid.Prefetch(s)
			var time rat.Num // no action has the duration 0
			threshold := grid.Value(s)
			first, end := p.m.ActionRange(s)
			for a := first; a < end; a++ {
				if a == p.Policy[s] {
					continue
				}
				if own := p.m.Duration(a); own != time {
					time = own
					charge := bounds.Times(time, p.gains.values, s).Minus(bounds.Times(time, p.gains.errors, s).Abs())
					threshold = grid.Value(s).Minus(allowance).Plus(charge)
				}
				if bounds.Q(a).Below(threshold) {
					p.standings[a] = worse
				}
			}
			return nil
		}
	})
}
