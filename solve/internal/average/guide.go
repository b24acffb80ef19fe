package average

import (
	"context"
	"errors"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
)

const (
	// mostSetbacks is how many rounds in a row may fail before floats are given up.
	mostSetbacks = 4
	// mostStalls is how many rounds in a row may discard nothing before exact values are due at any cost.
	mostStalls = 64
	// mostRejections is how many proofs from approximate values the checker may refuse.
	mostRejections = 2
)

// A step does one part of the method, and returns the one that follows: nil at the end, or with an error.
type step func(context.Context) (step, error)

// A guide steers the rounds in floats to a proof.
type guide struct {
	*solver
	setbacks   int  // rounds in a row that did not shrink the residual
	stalls     int  // rounds in a row that discarded nothing
	rejections int  // of proofs
	nextTry    int  // the first round that may look for a margin proof
	triedShort bool // whether the exact values are short
}

func (s *solver) guide(ctx context.Context) (err error) {
	s.x, err = newApproximation(ctx, s.m)
	if err != nil {
		return err
	}
	g := &guide{solver: s}
	for next := step(g.refineValues); next != nil; {
		next, err = next(ctx)
	}
	return err
}

// refineValues begins a round. The advice may show that the gains within a level differ.
func (g *guide) refineValues(ctx context.Context) (step, error) {
	r, err := g.consult(ctx, g.x, g.wantedBits())
	if err != nil {
		return nil, err
	}
	if ctx.Err() != nil {
		return g.addAdvice(ctx, r)
	}
	finer, mixed := r.splitLevels()
	switch {
	case finer == nil && !mixed:
		return g.addAdvice(ctx, r)
	case g.x.hasPruned():
		return g.restoreActions, nil
	case mixed:
		return nil, g.iterate(ctx, g.x.Set, r.policy(), anyLength)
	}
	x, err := g.x.on(ctx, finer)
	if err != nil {
		return nil, err
	}
	g.x = x
	return g.refineValues, nil
}

// wantedBits is less for the second round, which mostly has a few narrow gaps to settle.
func (g *guide) wantedBits() int {
	onlyEpsilon := g.Epsilon != nil && g.Epsilon.Sign() > 0 && g.Digits == 0
	switch {
	case onlyEpsilon:
		return max(lackingBits(*g.Epsilon, g.x.gainError(), 1), spareBits)
	case g.rounds == 1:
		return roundBits / 2
	}
	return roundBits
}

// addAdvice ends a round, and discards the actions that it shows to lose.
func (g *guide) addAdvice(ctx context.Context, r *round) (step, error) {
	err := g.apply(ctx, r)
	switch {
	case err != nil:
		if r.next != nil && r.next.Residual().Cmp(g.x.Residual()) < 0 {
			g.x = r.next
		}
		return nil, err
	case r.next == nil:
		return g.giveUpFloats, nil
	case !r.shrank:
		return g.afterSetback(r), nil
	}
	g.setbacks = 0
	g.stalls++
	before := g.x.Set.Len()
	g.x = r.next.pruned()
	if g.x.Set.Len() < before {
		g.stalls = 0
	}
	g.endRound(g.x.Set, g.x.Residual(), g.x.ErrorBound(), g.x.Bits())
	return g.decide, nil
}

// afterSetback follows a round that did not shrink the residual. Either an action
// was discarded in error, or the horizon was too short, and the next is longer.
func (g *guide) afterSetback(r *round) step {
	g.setbacks++
	if g.x.hasPruned() && g.setbacks < mostSetbacks {
		return g.restoreActions
	}
	g.x = r.next
	if g.setbacks < mostSetbacks {
		return g.refineValues
	}
	return g.giveUpFloats
}

// restoreActions takes back the discards, which rest on a guess of the error.
func (g *guide) restoreActions(ctx context.Context) (step, error) {
	x, err := g.x.restored(ctx)
	if err != nil {
		return nil, err
	}
	g.x = x
	return g.refineValues, nil
}

func (g *guide) giveUpFloats(context.Context) (step, error) {
	g.result.Fallbacks = append(g.result.Fallbacks,
		"the policy advisor was given up (its values did not shrink the residual), and exact policy iteration took over")
	return g.solveExactly, nil
}

// decide chooses between a proof, another round and exact values.
func (g *guide) decide(context.Context) (step, error) {
	x := g.x
	switch {
	case x.Residual().Sign() == 0:
		return g.proveAsTheyAre, nil
	case g.Exact || g.Epsilon != nil && g.Epsilon.Sign() == 0:
		if x.Set.Decided() || g.stalls > 0 {
			return g.solveExactly, nil
		}
	case g.Epsilon != nil:
		if x.losesAtMost(*g.Epsilon) && x.lackingGainBits(g.Digits) <= 0 {
			return g.proveAsTheyAre, nil
		}
	case g.rounds >= g.nextTry && (x.Set.Decided() || x.looksTied()):
		return g.tryShortValues, nil
	default:
		return g.breakStall, nil
	}
	return g.refineValues, nil
}

// proveAsTheyAre needs no margins: the values are within Epsilon, or happen to be exact.
func (g *guide) proveAsTheyAre(ctx context.Context) (step, error) {
	return g.submit(ctx, g.approximateCertificate(g.x))
}

// submit ends the solve if the checker accepts a proof from approximate values.
func (g *guide) submit(ctx context.Context, c *certify.Certificate) (step, error) {
	err := g.conclude(ctx, c)
	if errors.Is(err, rat.ErrLimit) {
		return g.solveExactly, nil
	}
	if !rejected(err) {
		return nil, err
	}
	g.rejections++
	if g.rejections == mostRejections {
		return g.solveExactly, nil
	}
	return g.restoreActions, nil
}

// tryShortValues ends in exact values, if the choice is open and they take about half a second.
func (g *guide) tryShortValues(ctx context.Context) (step, error) {
	if g.Margin || g.triedShort {
		return g.proveMargins, nil
	}
	g.triedShort = true
	plan := exact.NewPlan(g.m, g.x.Policy)
	size := float64(plan.Transitions())
	affordable := max(exact.CheapWork, exact.RoundWork/2*size) / solvesEach
	if plan.Work > affordable {
		return g.proveMargins, nil
	}
	err := g.iterate(ctx, g.x.Set, g.x.Policy, int(16*affordable/size))
	if errors.Is(err, exact.ErrTooLong) || errors.Is(err, rat.ErrLimit) {
		return g.proveMargins, nil
	}
	return nil, err
}

// proveMargins looks for the equations of a margin proof, and gives their solution the digits that it needs.
func (g *guide) proveMargins(ctx context.Context) (step, error) {
	g.nextTry = g.rounds + 1 + g.rounds/2
	proof, err := g.findProof(ctx, g.x, g.stalls)
	if err != nil {
		return nil, err
	}
	if proof == nil {
		return g.breakStall, nil
	}
	sharp, err := g.sharpen(ctx, proof)
	if err != nil {
		return nil, err
	}
	if !sharp {
		return g.giveUpFloats, nil
	}
	return g.submit(ctx, g.marginCertificate(proof))
}

// breakStall turns to exact values once they would cost no more than the rounds that decided nothing.
func (g *guide) breakStall(context.Context) (step, error) {
	const patience = 2 // rounds, for a narrow gap to show
	if g.stalls < patience {
		return g.refineValues, nil
	}
	work := solvesEach * exact.NewPlan(g.m, g.x.Policy).Work
	spent := exact.RoundWork * float64(g.stalls) * float64(g.x.Set.Transitions)
	if work <= exact.CheapWork+spent || g.stalls >= mostStalls {
		return g.solveExactly, nil
	}
	return g.refineValues, nil
}

// solveExactly hands the greedy policy to exact arithmetic, which ends the solve.
func (g *guide) solveExactly(ctx context.Context) (step, error) {
	return nil, g.iterate(ctx, g.x.Set, g.x.Policy, anyLength)
}
