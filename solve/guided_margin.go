package solve

import (
	"context"
	"errors"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
)

// This file says when an estimate is good enough, and makes a margin proof of it.

// withinEpsilon reports whether the greedy policy, which loses at most 2E, is good enough.
func (g *guide) withinEpsilon() bool {
	return g.e.ErrorBound().Mul(rat.Int(2)).Cmp(*g.Epsilon) <= 0
}

// decided reports whether the estimate proves the claim, whatever its digits.
func (g *guide) decided() bool {
	if g.Epsilon != nil {
		return g.withinEpsilon()
	}
	// Where no q has an error, a tie needs no proof.
	noError := !g.e.Rough() && g.e.Residual().Mul(g.m.Beta()).Sign() == 0
	return (noError || g.live.Decided()) && g.e.KeepsMargins()
}

// coarse reports whether an estimate has some digits, but far fewer than a float.
func coarse(e *estimate.Estimate) bool {
	bound, largest := e.ErrorBound(), e.Largest()
	return bound.Cmp(largest) < 0 && bound.Mul(rat.Int(1<<30)).Cmp(largest) > 0
}

// lacksOnlyDigits reports whether more rounds are sure to help. They are not if the
// reference may be 0, which no number of digits would show.
func (g *guide) lacksOnlyDigits(decided bool, reference rat.Num) bool {
	if g.Epsilon != nil && !decided {
		return g.Epsilon.Sign() > 0
	}
	if decided || g.live.Decided() {
		return reference.Cmp(g.e.ErrorBound()) > 0
	}
	return coarse(g.e)
}

// accurate reports whether the error bound leaves the digits of reference that were asked for.
func (g *guide) accurate(reference rat.Num) bool {
	if g.Digits == 0 {
		return true
	}
	bound := g.e.ErrorBound()
	power := rat.FromDigits(1, -g.Digits)
	// Half of the allowance is left for printing the values as decimals.
	return bound.Mul(power).Mul(rat.Int(2)).Cmp(reference.Sub(bound)) <= 0
}

// proveMargins gives the simplest certificate that the estimate allows.
func (g *guide) proveMargins(ctx context.Context) (step, error) {
	f, kind := approximateFinding(g.e), withoutClasses
	switch {
	case g.Epsilon != nil:
	case g.stage.ties != nil || g.criterion.needsClasses():
		kind = withLeaders
		f.errors = g.criterion.errors(g.e)
		g.stage.ties.overlay(g.live, &f)
	case g.stage.merged() && !g.stage.userActions(g.live).Decided():
		kind = withClasses
	}
	err := g.conclude(ctx, f, kind)
	if rejected(err) || errors.Is(err, rat.ErrLimit) {
		return g.solveExactly, nil
	}
	return nil, err
}

// approximateFinding returns an estimate in the model's own sign.
func approximateFinding(e *estimate.Estimate) finding {
	return finding{policy: e.Policy, values: e.Signed(), denominator: e.Unit()}
}
