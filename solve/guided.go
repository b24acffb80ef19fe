package solve

import (
	"context"

	"dmdpcert/solve/internal/estimate"
)

// The default method runs the steps of Algorithm 1 on approximate values, with no exact evaluation
// between them. Each step returns the next; docs/paper.md has a table of them under the same names.

// roundBits is what a round asks of the advisor, beyond log₂ of the horizon.
const roundBits = 40

// A step does one part of the default method, and returns the one that follows: nil at the end, or with an error.
type step func(context.Context) (step, error)

// A guide is a run of the default method.
type guide struct {
	*solver
	e *estimate.Estimate // of the live actions

	triedWide bool   // wide floats have been tried
	lastDrop  int    // how many actions the last round discarded
	priorDrop int    // and the round before it
	stalls    int    // rounds in a row that discarded nothing
	searched  bool   // for bisimilar states
	spare     survey // from a search that merged nothing, for the ties of the same round
}

// guide runs the Guided method. It ends in a margin proof, or hands the advisor's policy to exact arithmetic.
func (s *solver) guide(ctx context.Context) (err error) {
	g := &guide{solver: s}
	for next := step(g.reduce); next != nil; {
		next, err = next(ctx)
	}
	return err
}

// reduce makes the model smaller where that pays, and starts from the values 0.
func (g *guide) reduce(ctx context.Context) (_ step, err error) {
	g.searched, err = g.criterion.mergeFirst(ctx)
	if err != nil {
		return nil, err
	}
	if err := g.criterion.prepare(ctx); err != nil {
		return nil, err
	}
	g.e, err = estimate.Zero(ctx, g.live, nil, g.criterion.limits())
	if err != nil {
		return nil, err
	}
	if g.e.Horizon.Sign() > 0 { // else no error bound is known yet
		g.keep(g.e.Pruned(0))
	}
	return g.refineValues, nil
}

// keep makes e the estimate, and its actions the live ones.
func (g *guide) keep(e *estimate.Estimate) {
	g.e = e
	g.discard(e.Set)
	g.offerEstimate(e)
}

// refineValues adds the advisor's answer to the estimate, unless that is already within Epsilon.
func (g *guide) refineValues(ctx context.Context) (step, error) {
	if g.Digits == 0 && g.withinEpsilon() {
		return g.discardActions, nil
	}
	refined, err := g.refine(ctx, g.e, g.wantedBits())
	if err != nil {
		g.offerEstimate(refined)
		return nil, err
	}
	if refined == nil {
		return g.widenOr(g.solveExactly), nil
	}
	bounded, err := g.criterion.boundHorizon(ctx, refined)
	switch {
	case err != nil:
		return nil, err
	case bounded:
		g.e = refined
		return g.discardActions, nil
	case len(g.advisors) > 1:
		g.result.AdviceRefused++
		g.advisors = g.advisors[1:] // near ties are ordinary, so there is no notice
		return g.refineValues, nil
	}
	g.e = refined
	return g.widenOr(g.solveExactly), nil
}

func (g *guide) wantedBits() int {
	wanted := roundBits + max(g.Digits-10, 0)*10/3 + g.criterion.horizonBits(g.e)
	if g.Digits == 0 && g.Epsilon.Sign() > 0 {
		return min(wanted, estimate.Log2Above(g.e.ErrorBound().Quo(*g.Epsilon))+2)
	}
	return wanted
}

// discardActions drops the actions that the estimate proves suboptimal.
func (g *guide) discardActions(context.Context) (step, error) {
	pruned := g.e.Pruned(0)
	g.stalls++
	g.priorDrop = g.lastDrop
	g.lastDrop = g.e.Set.Len() - pruned.Set.Len()
	if g.lastDrop > 0 {
		g.stalls = 0
	}
	maySearch := !g.searched && g.Epsilon == nil
	if maySearch && !pruned.Set.Decided() && !coarse(g.e) {
		return g.mergeStates, nil
	}
	g.keep(pruned)
	return g.closeRound, nil
}

// closeRound counts the round, and turns to the ties if they are the likeliest reason why it did not decide.
func (g *guide) closeRound(context.Context) (step, error) {
	g.endRound(g.e.Residual(), g.e.ErrorBound(), g.e.Bits())
	tiesMatter := g.Epsilon == nil && !g.live.Decided() && !g.decided()
	if tiesMatter && !g.e.NarrowGaps() && !coarse(g.e) {
		return g.proveTies, nil
	}
	g.spare = survey{}
	return g.decide, nil
}

// decide chooses between a proof, another round and exact values.
func (g *guide) decide(context.Context) (step, error) {
	decided := g.decided()
	needsExact := g.Proof == ProofExact || g.CertificateVersion == 1 && g.stage.ties != nil
	if decided && needsExact {
		return g.solveExactly, nil
	}
	reference := g.criterion.reference(g.e)
	if decided && g.accurate(reference) {
		return g.tryShortValues, nil
	}
	if g.stalls == 0 || g.lacksOnlyDigits(decided, reference) {
		g.stalls = 0
		return g.widenIfSlow(g.refineValues), nil
	}
	return g.widenIfSlow(g.breakStall), nil
}
