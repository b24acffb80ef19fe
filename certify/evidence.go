package certify

import (
	"cmp"
	"context"
	"slices"

	"dmdpcert/mdp"
)

// Verify returns a verdict only if the certificate's claim is true of its model.
// Otherwise the error is a [*Rejection], one that wraps [rat.ErrLimit] if the check
// would exceed [Certificate.Budget], or the context's.
func Verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	e, err := c.shapedEvidence()
	if err != nil {
		return nil, err
	}
	verdict, err := e.verify(ctx, c)
	if err != nil {
		return nil, err
	}
	if err := verdict.answer(ctx, c); err != nil {
		return nil, err
	}
	return verdict, nil
}

// Evidence is what one rule needs to prove a claim. Only this package has kinds of it, and
// they can be compared with ==. The methods get the certificate that holds it, whose problem has its criterion.
type Evidence interface {
	criterion() mdp.Criterion

	// checkShape confirms what verify and write take for granted.
	checkShape(c *Certificate) error
	// verify is [Verify], given the shape.
	verify(ctx context.Context, c *Certificate) (*Verdict, error)
	// bound is [Bound], or a refusal. It checks the shape of the parts that it uses.
	bound(ctx context.Context, c *Certificate) (*Verdict, error)
	// summary is [Verdict.Summary], given that v is about c.
	summary(ctx context.Context, v *Verdict, c *Certificate) (string, error)

	version(c *Certificate) int
	// write calls [writer.begin], and then writes the members of its encoding.
	write(out *writer, c *Certificate) error
}

// encodings has a row for each kind of evidence that a file can hold, by version.
var encodings = []*encoding{
	&stationaryEncoding,
	&horizonEncoding,
	&averageEncoding,
	&boundsEncoding,
	&offsetsEncoding,
	&inducedEncoding,
	&graphEncoding,
	&rangeEncoding,
	&averageRangeEncoding,
}

// evidence is the one place that chooses the rule.
func (c *Certificate) evidence() Evidence {
	switch {
	case c.Evidence != nil:
		return c.Evidence
	case c.Offsets != nil && c.problem().Criterion() == mdp.Total:
		return stationary{offsetRule{episodicRule{}}}
	case c.Offsets != nil:
		return stationary{offsetRule{version2Rule{}}}
	case c.problem().Criterion() == mdp.Total:
		return stationary{episodicRule{}}
	case c.Leaders == nil:
		return stationary{version1Rule{}}
	}
	return stationary{version2Rule{}}
}

// fittingEvidence returns the evidence of c, if its rule covers the problem of c.
func (c *Certificate) fittingEvidence() (Evidence, error) {
	if c == nil {
		return nil, reject("shape", "there is no certificate")
	}
	e, asked := c.evidence(), c.problem()
	switch {
	case c.Model.States() == 0:
		return nil, reject("shape", "there is no model")
	case c.Offsets != nil && c.Evidence != nil:
		return nil, reject("shape", "offsets go with the evidence of version 2 alone")
	case asked.Model() != c.Model:
		return nil, reject("shape", "the model is not that of the problem")
	case asked.Criterion() != e.criterion():
		return nil, reject("shape", "the evidence is for the criterion %q, and the problem has %q",
			e.criterion(), asked.Criterion())
	}
	return e, nil
}

// shapedEvidence is fittingEvidence, for a certificate of the right shape.
func (c *Certificate) shapedEvidence() (Evidence, error) {
	e, err := c.fittingEvidence()
	_, isGraph := e.(*Graph)
	_, isInduced := e.(*Induced)
	_, isRange := e.(*Ranges)
	switch {
	case err != nil:
		return nil, err
	case !slices.Contains([]Claim{Optimal, Within, Audited, Answered, Ranged}, c.Claim):
		return nil, reject("shape", "the claim %q is none of optimal, within, audit, answer and range", c.Claim)
	case (c.Claim == Answered) != (isGraph || isInduced):
		return nil, reject("shape", `the kinds "graph" and "induction" go with the claim "answer", and only with it`)
	case (c.Claim == Ranged) != isRange:
		return nil, reject("shape", `the kinds of a range go with the claim "range", and only with it`)
	case (c.Claim == Within) != (c.Epsilon != nil):
		return nil, reject("shape", `"epsilon" goes with the claim "within", and only with it`)
	}
	return e, cmp.Or(c.checkQuery(), e.checkShape(c))
}
