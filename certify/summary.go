package certify

import (
	"context"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Summary returns the verdict line for v, which [Verify] gave for c: the claim,
// the objective, the discount, and the model's size and digest.
func (v *Verdict) Summary(ctx context.Context, c *Certificate) (string, error) {
	digest, err := c.Model.Digest(ctx)
	if err != nil {
		return "", err
	}
	claim := "optimal: the policy is exactly optimal, " + v.Accuracy()
	switch v.Claim {
	case Within:
		claim = "within: the policy loses at most " + c.Epsilon.Decimal(6, rat.Up) + ", " + v.Accuracy()
	case Audited:
		claim = "audit: " + c.Audit.Findings.Summary(c.Audit.Tolerance)
	}
	return fmt.Sprintf("%s (%s)", claim, describe(c.Model, digest)), nil
}

// Accuracy says in words how good the values are.
func (v *Verdict) Accuracy() string {
	if v.Exact {
		return "values exact"
	}
	return "values to ±" + v.ErrorBound.Decimal(2, rat.Up)
}

func describe(m *mdp.Model, digest string) string {
	discount := m.Discount().Brief()
	if m.Discount().BitLen() <= 1000 { // in full, as one near 1 would round to 1
		discount = m.Discount().String()
	}
	return fmt.Sprintf("%s, discount %s, %d states, %d actions, %d transitions, %s",
		m.Objective(), discount, m.States(), m.Actions(), m.Transitions(), digest)
}
