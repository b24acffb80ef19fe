package certify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Verdict is what [Verify] or [Bound] established. Its methods answer from a
// private record of the check, so they ignore any change to the fields.
type Verdict struct {
	Claim      Claim
	Exact      bool    // the values are exactly those of the policy
	ErrorBound rat.Num // no value is further than this from the policy's
	LossBound  rat.Num // the policy loses no more than this at any state

	proven *record
}

// A record keeps what was proven, and of what, out of the caller's reach.
type record struct {
	claim      Claim
	errorBound rat.Num
	lossBound  rat.Num
	findings   string  // of an audit or a range
	answer     *Answer // to a query

	checked   Certificate // a copy, with a policy and a denominator of its own
	maxError  rat.Num     // errorBound, times the unit
	errors    *rat.Vector // the same by state, or nil
	standings []standing  // of an optimum
	rule      rule        // that proved the optimum; nil if there is none

	bounds       *Bounds  // if they are the evidence
	relativeLoss *rat.Num // their epsilon, if it is relative

	precision induction.Precision // of a horizon

	line     *mdp.Line    // of a range
	switches [][2]*Switch // by span: at its low and its high outer end

	bias, biasErrors *rat.Vector // of an average, by state and times the unit; no errors if none is proven
}

func (e *evaluation) verdict(claim Claim, loss rat.Num) *Verdict {
	r := &record{
		claim:      claim,
		errorBound: e.maxError.Quo(e.scale),
		lossBound:  loss,
		checked:    *e.Certificate,
		maxError:   e.maxError,
		errors:     e.errors,
	}
	r.checked.Policy = slices.Clone(e.Policy)
	r.checked.Denominator = new(e.scale)
	if claim == Audited {
		r.findings = e.Audit.Findings.Summary(e.Audit.Tolerance)
		for _, limitation := range e.Limitations() {
			r.findings += "; " + limitation
		}
	}
	exact := r.errorBound.Sign() == 0
	return &Verdict{Claim: claim, Exact: exact, ErrorBound: r.errorBound, LossBound: loss, proven: r}
}

// ErrorAt returns how far the value of state s may be from the policy's. In version
// 2 that is the error of its class, which may be far below ErrorBound. With [Bounds] it is half
// their gap, and holds of the optimal value too. ok is false if nothing was proven about such a state.
func (v *Verdict) ErrorAt(s int) (bound rat.Num, ok bool) {
	if v == nil || v.proven == nil || !inRange(s, len(v.proven.checked.Policy)) {
		return rat.Num{}, false
	}
	if v.proven.bounds != nil {
		return v.proven.bounds.around(s).radius, true
	}
	if offset, ok := v.proven.checked.tiny(s); ok {
		return offset.written(offset.Radius), true
	}
	if v.proven.errors == nil {
		return v.proven.errorBound, true
	}
	return v.proven.errors.At(s).Quo(v.proven.checked.unit()), true
}

// Summary returns the verdict line for v, which [Verify] or [Bound] gave for c: the
// claim, the objective, the discount, and the model's size and digest. A second line has the answer to a query. It fails if
// v came from neither, or if c now has another problem, policy or vector of values.
func (v *Verdict) Summary(ctx context.Context, c *Certificate) (string, error) {
	if v == nil || v.proven == nil {
		return "", errors.New("the verdict proves nothing: get one from Verify or Bound")
	}
	if !v.proven.isAbout(c) {
		return "", errors.New("the certificate is not the one that was checked: verify it again")
	}
	line, err := v.proven.checked.evidence().summary(ctx, v, c)
	if err != nil || v.proven.answer == nil {
		return line, err
	}
	return line + "\nanswer: " + v.proven.answer.String(), nil
}

func (stationary) summary(ctx context.Context, v *Verdict, c *Certificate) (string, error) {
	r := v.proven
	digest, err := r.checked.problem().Digest(ctx)
	if err != nil {
		return "", err
	}
	claim := "optimal: the policy is exactly optimal, " + v.Accuracy()
	switch r.claim {
	case Within:
		claim = "within: the policy loses at most " + r.claimedLoss(c).Decimal(6, rat.Up) + ", " + v.Accuracy()
	case Audited:
		claim = "audit: " + r.findings
	}
	return fmt.Sprintf("%s (%s)", claim, describe(r.checked.problem(), digest)), nil
}

// claimedLoss returns the loss that was proven, or the epsilon of c if that is weaker.
func (r *record) claimedLoss(c *Certificate) rat.Num {
	if c.Epsilon != nil && c.Epsilon.Cmp(r.lossBound) > 0 {
		return *c.Epsilon
	}
	return r.lossBound
}

func (r *record) isAbout(c *Certificate) bool {
	if c == nil {
		return false
	}
	was := &r.checked
	sameProblem := c.Model == was.Model && c.Problem == was.Problem
	sameValues := c.Values == was.Values && c.unit().Cmp(was.unit()) == 0
	sameAnswer := sameValues && slices.Equal(c.Policy, was.Policy)
	return sameProblem && sameAnswer && c.Evidence == was.Evidence
}

func (c Claim) hasValues() bool { return c != Answered && c != Ranged }

// Accuracy says in words how good the values are, which for an average are the gain.
func (v *Verdict) Accuracy() string {
	if v == nil || v.proven == nil || !v.proven.claim.hasValues() {
		return "values not checked"
	}
	values := "values"
	if v.proven.bias != nil {
		values = "gain"
	}
	if v.proven.errorBound.Sign() == 0 {
		return values + " exact"
	}
	return values + " to ±" + v.proven.errorBound.Decimal(2, rat.Up)
}

// describe returns the facts by which a reader knows a problem.
func describe(p *mdp.Problem, digest string) string {
	m := p.Model()
	return fmt.Sprintf("%s, %s, %s, %s, %s, %s", m.Objective(), describeQuestion(p)+describeQuery(p),
		phrase.Count(m.States(), "state"), phrase.Count(m.Actions(), "action"),
		phrase.Count(m.Transitions(), "transition"), digest)
}

func describeQuestion(p *mdp.Problem) string {
	if p.Criterion() == mdp.Average {
		return "long-run average"
	}
	m := p.Model()
	discount := m.Discount().Brief()
	if m.Discount().BitLen() <= 1000 { // in full, as one near 1 would round to 1
		discount = m.Discount().String()
	}
	if m.MustEnd() {
		discount += ", must end"
	}
	if p.Criterion() == mdp.Horizon {
		return fmt.Sprintf("horizon %d, discount %s", p.Horizon(), discount)
	}
	return "discount " + discount
}
