package certify

import (
	"context"

	"dmdpcert/rat"
)

// stationary is the evidence of versions 1 and 2, in the fields of [Certificate]: a policy that
// is the same at every step, and its values. The rules differ in how they prove it optimal.
type stationary struct{ rule }

// A rule is version1Rule, version2Rule or episodicRule.
type rule interface {
	criterionOfAudit

	// checkFields confirms that c uses only the fields that the rule has.
	checkFields(c *Certificate) error
	// prove shows that the policy is optimal, given the shape.
	prove(ctx context.Context, c *Certificate) (*optimum, error)
	// settle returns o with the standing of every action.
	settle(ctx context.Context, o *optimum) (*optimum, error)
	bound(ctx context.Context, c *Certificate) (*Verdict, error)

	version(c *Certificate) int
	// writeFields writes what the rule needs besides the policy and the values.
	writeFields(out *writer, c *Certificate)
}

func (e stationary) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	if c.Claim == Within {
		return verifyWithin(ctx, c)
	}
	o, err := e.optimum(ctx, c)
	if err != nil {
		return nil, err
	}
	if c.Claim == Audited {
		j, err := o.judge(ctx)
		if err != nil {
			return nil, err
		}
		if err := j.Confirm(c); err != nil {
			return nil, err
		}
	}
	verdict := o.verdict(c.Claim, rat.Num{})
	verdict.proven.standings = o.standings
	verdict.proven.rule = o.rule
	return verdict, nil
}

func (e stationary) optimum(ctx context.Context, c *Certificate) (*optimum, error) {
	o, err := e.prove(ctx, c)
	if err != nil {
		return nil, err
	}
	o.rule = e.rule
	return o, nil
}

// An evaluation is a certificate whose values are proven to be near those of its policy.
type evaluation struct {
	*Certificate
	valuation
	maxError rat.Num     // E: no value is further from the policy's, times the unit
	errors   *rat.Vector // the same for each state, or nil if that is E for all
}

// An optimum is an evaluation whose policy is proven to be optimal.
type optimum struct {
	*evaluation
	standings []standing // by action; in version 1, only those of the screen until it is settled
	rule      rule       // that proved it
}

// A standing is what is proven about the advantage q*(s,a) - v*(s) of an action.
type standing int8

const (
	unknown  standing = iota
	noBetter          // it is at most 0
	worse             // it is below 0
	tied              // it is 0
)

// settled reports whether nothing more can be proven.
func (s standing) settled() bool { return s == worse || s == tied }

// optimalActions tells by action whether it is proven optimal.
func (o *optimum) optimalActions() []bool {
	optimal := make([]bool, len(o.standings))
	for a, standing := range o.standings {
		optimal[a] = standing == tied
	}
	return optimal
}
