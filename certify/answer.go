package certify

import (
	"context"

	"dmdpcert/rat"
)

// An Answer is the result of an [mdp.Query]. It is about the optimal values, whatever is claimed of the policy.
type Answer struct {
	// Holds is set, and nothing else, if the query has a threshold and a filter other than [mdp.Count].
	Holds *bool
	// Value is the number that was asked for. With [mdp.Range] it is the least value, and High the greatest.
	Value *Quantity
	High  *Quantity
}

// A Quantity is a number that is known to within a bound, or an infinity.
type Quantity struct {
	Number     rat.Num
	ErrorBound rat.Num // 0 if the number is exact
	Infinity   int     // 1 or -1 for an infinity of that sign, and then the others are 0
}

// Answer returns what the check established about the problem's query, or nil if there is no query.
// The caller must not change it.
func (v *Verdict) Answer() *Answer {
	if v == nil || v.proven == nil {
		return nil
	}
	return v.proven.answer
}

// checkQuery confirms that the claim and the stated answer fit the problem's query.
func (c *Certificate) checkQuery() error {
	asked := c.problem().Query() != nil
	switch {
	case !asked && (c.Answer != nil || c.Claim == Answered):
		return reject("shape", "there is an answer, and the model has no query")
	case asked && c.Claim == Audited:
		return reject("shape", "an audit is about all values, so its model has no query")
	case c.Answer != nil && c.Answer.Holds == nil && c.Answer.Value == nil:
		return reject("shape", "the answer is empty")
	}
	return nil
}

// answer adds to v the answer to the query of c, which v is about. It applies the rules threshold and answer.
func (v *Verdict) answer(ctx context.Context, c *Certificate) error {
	q := c.problem().Query()
	if q == nil || c.Claim == Ranged {
		return nil
	}
	asked := &inquiry{Query: q, verdict: v, loss: v.proven.claimedLoss(c), budget: budgetForChecking(c)}
	derived, err := asked.answer(ctx)
	if err != nil {
		return err
	}
	if c.Answer != nil && !derived.implies(c.Answer) {
		return reject("answer", "the stated answer %s does not follow from the proven %s", c.Answer, derived)
	}
	v.proven.answer = derived
	return nil
}

func (a *Answer) implies(stated *Answer) bool {
	sameTruth := a.Holds == stated.Holds // both nil
	if a.Holds != nil && stated.Holds != nil {
		sameTruth = *a.Holds == *stated.Holds
	}
	return sameTruth && a.Value.implies(stated.Value) && a.High.implies(stated.High)
}

// implies reports whether the range of x lies within the stated one, or both are nil.
func (x *Quantity) implies(stated *Quantity) bool {
	if x == nil || stated == nil {
		return x == stated
	}
	furthest := x.Number.Sub(stated.Number).Abs().Add(x.ErrorBound)
	return x.Infinity == stated.Infinity && furthest.Cmp(stated.ErrorBound) <= 0
}
