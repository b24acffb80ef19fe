package solve

import (
	"context"
	"errors"
	"math"

	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/wide"
)

// A round gains about 45 bits for all states alike. Where values span far more than that, or a chain is too
// stiff for floats, the guide turns once to package wide. If that does not end the solve, it goes on as before.

// widenIfSlow is widenOr, if the rounds so far suggest many more: each decides only a few of the actions that
// are left, or some value that counts is still below the error.
func (g *guide) widenIfSlow(next step) step {
	undecided := g.live.Len() - g.live.States()
	lacksDigits := undecided <= 0 && g.criterion.reference(g.e).Cmp(g.e.ErrorBound()) <= 0
	if g.result.Rounds >= 2 && (g.creeps(undecided) || lacksDigits) {
		return g.widenOr(next)
	}
	return next
}

// creeps reports whether the rounds go on discarding a few of the undecided actions each.
// If the discards die away instead, those that are left are likely to tie.
func (g *guide) creeps(undecided int) bool {
	const patience = 4 // rounds
	isSteady := patience*g.lastDrop > g.priorDrop
	return isSteady && undecided > patience*g.lastDrop
}

// widenOr returns a step that tries wide floats and is otherwise followed by next, or next if they are of no use.
func (g *guide) widenOr(next step) step {
	const small = 1 << 20 // states times transitions: then any way is quick, and the others may give fractions
	isSmall := g.Proof == ProofAuto && g.live.States()*g.live.Transitions <= small
	needsOtherProof := g.Epsilon != nil || g.Proof == ProofExact || g.CertificateVersion == 1
	if g.triedWide || isSmall || needsOtherProof {
		return next
	}
	return func(ctx context.Context) (step, error) {
		g.triedWide = true
		stage, live := g.stage, g.live
		err := g.solveWidely(ctx)
		if !errors.Is(err, wide.ErrUnfit) && !rejected(err) {
			return nil, err
		}
		g.stage, g.live = stage, live
		return next, nil
	}
}

// solveWidely refines for as long as that decides more actions, and then proves the ties that are left.
func (g *guide) solveWidely(ctx context.Context) error {
	mostIdle := 3 + g.Digits/8 // rounds that decide nothing, of which each adds some digits
	e, err := wide.New(ctx, g.live, g.criterion.makeProper(g.live, g.e.Policy))
	if err != nil {
		return err
	}
	fewest := g.live.Len()
	for idle := 0; idle < mostIdle; idle++ {
		g.progress("round %d: values with exponents of their own", g.result.Rounds+1)
		if err := e.Refine(ctx); err != nil {
			return err
		}
		g.live = e.Open()
		largest, worst := e.Largest()
		bound := estimate.PowerOfTwo(max(worst, leastStated))
		g.endRound(bound, bound, e.Bits())
		isSettled := g.live.Decided() || g.live.Len() >= fewest
		if g.live.Len() < fewest {
			fewest, idle = g.live.Len(), 0
		}
		if !isSettled || !g.hasDigits(e, largest, worst) {
			continue
		}
		done, err := g.proveWidely(ctx, e)
		if done || err != nil {
			return err
		}
	}
	return wide.ErrUnfit
}

// hasDigits reports whether the values that count have the digits that were asked for,
// and the errors are small enough for the margins of the actions that earlier rounds discarded.
func (g *guide) hasDigits(e *wide.Estimate, largest, worst int) bool {
	wanted := g.Digits*10/3 + 4
	allowed := math.MaxInt
	if bound := g.e.ErrorBound(); bound.Sign() > 0 {
		allowed = estimate.Log2Above(bound) - 1
	}
	for _, start := range g.m.Initial() {
		if class := g.stage.classInHand(start.State); class != process.None && !e.HasBits(class, wanted) {
			return false
		}
	}
	return worst <= min(allowed, max(largest-wanted, wide.NoMagnitude))
}

// proveWidely concludes, unless some of the live actions do not follow from the equations of the others.
func (g *guide) proveWidely(ctx context.Context, e *wide.Estimate) (done bool, err error) {
	if g.stage.ties != nil || g.stage.merged() && g.live.Decided() {
		return true, g.conclude(ctx, g.wideFinding(e), withLeaders)
	}
	residues, err := lump.Reduce(ctx, g.live)
	if err != nil {
		return false, err
	}
	tries := []attempt{{hasty: true}}
	if !g.live.Decided() {
		tries = []attempt{{classOf: g.withClassZero(e.Groups()), hasty: true}, {hasty: true}}
	}
	for _, try := range tries {
		proof, err := g.deriveTies(ctx, residues, try)
		if err != nil {
			return false, err
		}
		if proof != nil {
			return true, g.proveChainWidely(ctx, e, proof)
		}
	}
	return false, nil
}

func (g *guide) proveChainWidely(ctx context.Context, e *wide.Estimate, proof *tieProof) error {
	g.stage.ties = proof
	g.live = process.All(proof.chain)
	e, err := e.On(ctx, g.live, proof.leaders)
	if err != nil {
		return err
	}
	if err := e.Refine(ctx); err != nil {
		return err
	}
	return g.conclude(ctx, g.wideFinding(e), withLeaders)
}
