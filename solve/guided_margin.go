package solve

import (
	"context"
	"errors"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
)

// concludeEstimate gives the margin proof, or with ProofAuto exact values if they are cheap.
func (g *guide) concludeEstimate(ctx context.Context) error {
	if g.Proof == ProofAuto && g.Epsilon == nil && g.e.Residual().Sign() != 0 {
		ev, err := g.cheapEvaluation(ctx)
		if err != nil {
			return err
		}
		if ev != nil {
			return g.goOnFrom(ctx, ev)
		}
	}
	err := g.concludeMargins(ctx)
	if rejected(err) || errors.Is(err, rat.ErrLimit) {
		return g.goOnExactly(ctx, g.e.Policy)
	}
	return err
}

// concludeMargins gives the simplest certificate that the estimate allows.
func (g *guide) concludeMargins(ctx context.Context) error {
	f := approximateFinding(g.e)
	switch {
	case g.Epsilon != nil:
		return g.conclude(ctx, f, withoutClasses)
	case g.stage.ties != nil || g.m.Undiscounted():
		f.errors = g.errors()
		g.stage.ties.overlay(g.live, &f)
		return g.conclude(ctx, f, withLeaders)
	case g.stage.merged() && !g.stage.userActions(g.live).Decided():
		return g.conclude(ctx, f, withClasses)
	}
	return g.conclude(ctx, f, withoutClasses)
}

// approximateFinding returns an estimate in the model's own sign.
func approximateFinding(e *estimate.Estimate) finding {
	return finding{policy: e.Policy, values: e.Signed(), denominator: e.Unit()}
}

// errors returns an error for each state of the model in hand, in units of the estimate,
// such that e(s) ≥ ρ + γ Σ p e.
func (g *guide) errors() *rat.Vector {
	errors := rat.NewVector(g.model().States())
	residual := g.e.Residual().Mul(g.e.Unit())
	if !g.m.Undiscounted() {
		uniform := shortAbove(residual.Mul(g.e.Horizon))
		for s := range errors.Len() {
			errors.Set(s, uniform)
		}
		return errors
	}
	residual = shortAbove(residual)
	for s, steps := range g.e.Steps {
		errors.Set(s, residual.Mul(rat.Int(int64(steps))))
	}
	return errors
}

// shortAbove returns a number that is short to write, and from x to a few percent more.
func shortAbove(x rat.Num) rat.Num {
	if x.Cmp(rat.Int(16)) >= 0 {
		return estimate.Ceiling(x)
	}
	return x.Round(3, rat.Up)
}
