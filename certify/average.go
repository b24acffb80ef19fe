package certify

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Average is the [Evidence] for [mdp.Average]. The certificate's Values are then the gains,
// while its Classes, Leaders, Errors and Depth are about the bias.
//
// With a gain g and a bias h for each state, both 0 after a stop, an action a of state s has
//
//	the drift       D(a) = Σ p(t) g(t) - g(s)
//	the advantage   A(a) = r(a) - τ(a) g(s) + Σ p(t) h(t) - h(s)
//
// The optimality equations say that D ≤ 0, and A ≤ 0 where D = 0, with equality for π(s).
// Then g is the gain of π, and no policy has more at any state. Without Leaders, the certificate's
// numbers solve them exactly. With Leaders, a solution lies within the errors.
type Average struct {
	Bias *rat.Vector // by state, times Denominator

	// The states outside class 0 that have an anchor's gain are its level. Their true gain is one
	// unknown, which the anchor's equation fixes. The gain of every other state is exact.
	Anchors    []int       // leaders whose error is 0, with different gains
	GainErrors *rat.Vector // by place in Anchors: above 0, and times Denominator
}

func (*Average) criterion() mdp.Criterion { return mdp.Average }
func (*Average) version(*Certificate) int { return 3 }

func (e *Average) checkShape(c *Certificate) error {
	if e == nil {
		return reject("shape", "there is no evidence")
	}
	if err := c.checkSizes(); err != nil {
		return err
	}
	if err := e.checkFields(c); err != nil {
		return err
	}
	for s := range c.Model.States() {
		if err := c.checkEntries(s); err != nil {
			return err
		}
	}
	if err := c.checkLeaders(); err != nil {
		return err
	}
	return e.checkAnchors(c)
}

func (e *Average) checkFields(c *Certificate) error {
	needsLeaders := c.Classes != nil || c.Depth != 0 || e.Anchors != nil
	switch {
	case c.Claim == Audited || c.Audit != nil:
		return reject("shape", "a certificate of an average holds no audit")
	case e.Bias.Len() != c.Model.States():
		return reject("shape", "the bias needs one entry for each state")
	case e.GainErrors.Len() != len(e.Anchors):
		return reject("shape", "each anchor needs one error")
	case c.Leaders == nil && needsLeaders:
		return reject("shape", "classes, anchors and a depth need leaders")
	case c.Leaders != nil && c.Claim == Within:
		return reject("shape", `the claim "within" has no leaders`)
	case c.Depth < 0:
		return reject("shape", "the depth is negative")
	}
	return c.checkNoEpisodes()
}

func (e *Average) checkAnchors(c *Certificate) error {
	m := c.Model
	exactLeader := make([]bool, m.States())
	for i, s := range c.Leaders {
		exactLeader[s] = c.Errors.At(i).Sign() == 0
	}
	for i, s := range e.Anchors {
		switch {
		case !inRange(s, m.States()):
			return reject("shape", "the anchor %d is no state of the model", s)
		case !exactLeader[s]:
			return reject("shape", "it is an anchor, so it must be a leader whose error is 0").in(m, s)
		case e.GainErrors.At(i).Sign() <= 0:
			return reject("shape", "it is an anchor, so the error of its gain must be above 0").in(m, s)
		}
	}
	return nil
}

func (e *Average) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	if c.Claim == Within {
		verdict, err := e.boundLoss(ctx, c)
		if err != nil {
			return nil, err
		}
		return verdict.within(*c.Epsilon)
	}
	p, err := e.prove(ctx, c)
	if err != nil {
		return nil, err
	}
	verdict := p.gains.verdict(Optimal, rat.Num{})
	verdict.proven.bias = e.Bias
	verdict.proven.biasErrors = p.errors
	return verdict, nil
}

// prove applies the rules of the claim optimal, given the shape.
func (e *Average) prove(ctx context.Context, c *Certificate) (*longRun, error) {
	p, err := e.begin(ctx, c)
	if err != nil {
		return nil, err
	}
	if err := p.checkEquations(ctx); err != nil {
		return nil, err
	}
	return p, p.checkAdvantages(ctx, p.standings)
}

// boundLoss proves that no policy has a gain above g + up, and that π has at least g - down:
//
//	up   = the largest of 0 and A(a)/τ(a), over the actions without drift
//	down = the largest of 0 and -A(π(s))/τ(π(s))
func (e *Average) boundLoss(ctx context.Context, c *Certificate) (*Verdict, error) {
	p, err := e.begin(ctx, c)
	if err != nil {
		return nil, err
	}
	up, err := p.largest(ctx, p.bestRate)
	if err != nil {
		return nil, err
	}
	down, err := p.largest(ctx, func(w *workspace, s int) *rat.Frac { return p.rate(w, &w.x, s, c.Policy[s]).Neg() })
	if err != nil {
		return nil, err
	}
	p.gains.errors = nil
	p.gains.maxError = slices.MaxFunc([]rat.Num{up.height, down.height}, rat.Num.Cmp)
	verdict := p.gains.verdict(Within, up.height.Add(down.height).Quo(p.scale))
	verdict.proven.bias = e.Bias
	return verdict, nil
}

// bestRate returns the largest A(a)/τ(a) of state s, among the actions that are not known to be worse.
func (p *longRun) bestRate(w *workspace, s int) *rat.Frac {
	best := p.rate(w, &w.kept, s, p.Policy[s])
	for a := range w.actions(s) {
		if a == p.Policy[s] || p.standings[a] == worse {
			continue
		}
		if rate := p.rate(w, &w.x, s, a); rate.Cmp(best) > 0 {
			best.Set(rate)
		}
	}
	return best
}

// rate sets z to A(a)/τ(a).
func (p *longRun) rate(w *workspace, z *rat.Frac, s, a int) *rat.Frac {
	return p.advantage(w, z, s, a).Mul(w.y.SetNum(one.Quo(p.duration(a))))
}

// Bias returns the certificate's bias of state s, or 0 if it has none.
func (c *Certificate) Bias(s int) rat.Num {
	if c == nil {
		return rat.Num{}
	}
	e, _ := c.Evidence.(*Average)
	if e == nil {
		return rat.Num{}
	}
	return (&Certificate{Values: e.Bias, Denominator: c.Denominator}).Value(s)
}

// BiasAt returns the bias of state s under [mdp.Average]. If ok, the optimality equations have
// a solution that is within bound of it, and so at every state. [Within] proves no such bound.
func (v *Verdict) BiasAt(s int) (bias, bound rat.Num, ok bool) {
	if v == nil || v.proven == nil || !inRange(s, v.proven.bias.Len()) {
		return rat.Num{}, rat.Num{}, false
	}
	r := v.proven
	bias = r.bias.At(s).Quo(r.checked.unit())
	if r.biasErrors == nil {
		return bias, rat.Num{}, false
	}
	return bias, r.biasErrors.At(s).Quo(r.checked.unit()), true
}

func (*Average) summary(ctx context.Context, v *Verdict, c *Certificate) (string, error) {
	r := v.proven
	digest, err := r.checked.problem().Digest(ctx)
	if err != nil {
		return "", err
	}
	claim := "optimal: the policy has the best gain at every state"
	if r.claim == Within {
		claim = "within: the policy loses a gain of at most " + r.claimedLoss(c).Decimal(6, rat.Up)
	}
	gains := describeGains(&r.checked)
	return fmt.Sprintf("%s, %s, %s (%s)", claim, v.Accuracy(), gains, describe(r.checked.problem(), digest)), nil
}

// describeGains returns the gain that all states have, or the range of theirs.
func describeGains(c *Certificate) string {
	least, most := c.Value(0), c.Value(0)
	for s := range c.Model.States() {
		if gain := c.Value(s); gain.Cmp(least) < 0 {
			least = gain
		} else if gain.Cmp(most) > 0 {
			most = gain
		}
	}
	if least.Cmp(most) == 0 {
		return "about " + least.Decimal(14, rat.Nearest)
	}
	return "from about " + least.Decimal(14, rat.Nearest) + " to " + most.Decimal(14, rat.Nearest)
}
