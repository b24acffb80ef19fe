package certify

import (
	"context"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Bounds is the [Evidence] for the claim [Within] at discount 1. It shows that at every state that
// is not doomed, both the optimal value and the policy's lie from Lower to Upper.
//
// Of the certificate's fields it uses Policy, Doomed, Ranks and RestRanks. Values may be nil, and is neither
// checked nor written: [Certificate.Value] gives the middle of a state's bounds, and [Verdict.ErrorAt] half their gap.
type Bounds struct {
	Lower, Upper []rat.Dyadic // by state; 0 if it is doomed

	// Relative makes Epsilon a share of the optimal value of each state.
	Relative bool
}

// At returns the bounds of state s, or 0 and 0 if it has none.
func (e *Bounds) At(s int) (lower, upper rat.Num) {
	if e == nil || !inRange(s, min(len(e.Lower), len(e.Upper))) || !e.valid(s) {
		return rat.Num{}, rat.Num{}
	}
	return e.Lower[s].Num(), e.Upper[s].Num()
}

func (e *Bounds) valid(s int) bool { return e.Lower[s].Valid() && e.Upper[s].Valid() }

// around returns the middle of the bounds of state s, and half their gap.
func (e *Bounds) around(s int) estimate {
	lower, upper := e.At(s)
	return estimate{lower.Add(upper).Mul(half), upper.Sub(lower).Mul(half)}
}

var half = rat.New(1, 2)

func (*Bounds) criterion() mdp.Criterion { return mdp.Total }
func (*Bounds) version(*Certificate) int { return 3 }

func (e *Bounds) checkShape(c *Certificate) error {
	if c.Claim != Within || c.Audit != nil {
		return reject("shape", `bounds prove the claim "within", and no other`)
	}
	return e.checkParts(c)
}

// checkParts is checkShape, whatever c claims.
func (e *Bounds) checkParts(c *Certificate) error {
	n := c.Model.States()
	hasErrors := c.Denominator != nil || c.Errors != nil
	hasClasses := c.Classes != nil || c.Leaders != nil || c.Depth != 0
	switch {
	case e == nil:
		return reject("shape", "there is no evidence")
	case hasErrors || hasClasses:
		return reject("shape", "bounds take the place of a denominator, errors and classes")
	case len(c.Policy) != n || len(e.Lower) != n || len(e.Upper) != n:
		return reject("shape", "the policy and the bounds need one entry for each state")
	}
	if err := c.checkEpisodeSizes(); err != nil {
		return err
	}
	for s := range n {
		if err := e.checkEntries(c, s); err != nil {
			return err
		}
	}
	return nil
}

func (e *Bounds) checkEntries(c *Certificate, s int) error {
	switch {
	case !e.valid(s):
		return reject("shape", "a bound has too long a mantissa or exponent").in(c.Model, s)
	case c.doomed(s) && e.Lower[s].Mantissa|e.Upper[s].Mantissa != 0:
		return reject("shape", "it is doomed, so it has no finite bound").in(c.Model, s)
	}
	return c.checkEntries(s)
}

func (e *Bounds) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	p, err := e.prove(ctx, c)
	if err != nil {
		return nil, err
	}
	return p.verdict(ctx, c.Epsilon)
}

// boundsProof is a certificate with [Bounds], while it is checked.
type boundsProof struct {
	episodes
	*Bounds
	budget *budget
}

// prove applies every rule but within.
func (e *Bounds) prove(ctx context.Context, c *Certificate) (*boundsProof, error) {
	p := &boundsProof{Bounds: e, budget: budgetForChecking(c)}
	p.episodes = episodes{Certificate: c, valuation: c.valuation(), below: p.isBelow}
	if err := p.checkSteps(ctx); err != nil {
		return nil, err
	}
	return p, p.checkEpisodes(ctx, p.rests, !c.Model.MustEnd())
}

// A side is one of the two vectors. Rewards keep the model's own sign beside it.
type side struct {
	bounds    []rat.Dyadic
	direction int // -1 for the lower bounds, and 1 for the upper
}

// sides returns the bounds that the policy must attain, and those that no action may beat.
func (p *boundsProof) sides() (attained, unbeaten side) {
	lower, upper := side{p.Lower, -1}, side{p.Upper, 1}
	if p.m.Minimize() {
		return upper, lower
	}
	return lower, upper
}

// isBelow reports whether state s is doomed, or even its better bound is worse than 0.
func (p *boundsProof) isBelow(_ *workspace, s int) bool {
	_, unbeaten := p.sides()
	return p.doomed(s) || unbeaten.bounds[s].Sign() == -unbeaten.direction
}

// rests reports whether π earns 0 at s, promises no more there, and keeps its rank. In a loop of π,
// a state of the least rank can pass the rule progress only so, and then all its successors must too.
func (p *boundsProof) rests(s int) bool {
	attained, _ := p.sides()
	a := p.Policy[s]
	promisesMore := attained.bounds[s].Sign() == -attained.direction
	changesRank := func(t int) bool { return rank(p.Ranks, t) != rank(p.Ranks, s) }
	return !promisesMore && p.gain(a).Sign() == 0 && !p.leadsTo(a, changesRank)
}

func (e *Bounds) summary(ctx context.Context, v *Verdict, c *Certificate) (string, error) {
	r := v.proven
	digest, err := r.checked.problem().Digest(ctx)
	if err != nil {
		return "", err
	}
	loss := r.claimedLoss(c).Decimal(6, rat.Up)
	if share, ok := v.RelativeLoss(); ok {
		loss = share.Decimal(6, rat.Up) + " of each value"
	}
	return fmt.Sprintf("within: the policy loses at most %s, %s (%s)",
		loss, v.Accuracy(), describe(r.checked.problem(), digest)), nil
}
