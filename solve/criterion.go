package solve

import (
	"context"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// A criterion is all that the methods do differently for discounted rewards and for the total
// reward of an episode. A row of [treatments] chooses it.
type criterion interface {
	// mergeFirst merges bisimilar states before the first round, and reports whether no later search is due.
	mergeFirst(ctx context.Context) (searched bool, err error)
	// prepare goes on with a model whose optimum is that among the proper policies. A second call does nothing.
	prepare(ctx context.Context) error

	// limits returns what is known of the values before there is a policy.
	limits() estimate.Limits
	// boundHorizon sets e.Horizon, or reports that floats cannot bound it under e's policy.
	boundHorizon(ctx context.Context, e *estimate.Estimate) (bounded bool, err error)
	// horizonBits returns about log₂ of the horizon of the estimate that will follow e.
	horizonBits(e *estimate.Estimate) int
	// errors returns an error for each state, in units of the estimate, such that e(s) ≥ ρ + γ Σ p e.
	errors(e *estimate.Estimate) *rat.Vector
	// reference returns the size of the value whose digits are counted.
	reference(e *estimate.Estimate) rat.Num

	// needsClasses reports whether every proof rests on the classes of version 2.
	needsClasses() bool
	// leaders returns a policy of live actions, and for each class the slot that gives it its equation.
	leaders(equations *lump.Equations) (policy []int, slots []int32)

	// solveFrom ends the solve in exact arithmetic.
	solveFrom(ctx context.Context, policy []int) error
	// makeProper returns a policy within set that has values. It changes no more than it must.
	makeProper(set *process.Actions, policy []int) []int
	// checkImproved returns an error if the improvement of a proper policy shows that there is no optimum.
	checkImproved(ctx context.Context, policy []int) error
	// lossBound returns what an evaluated policy may lose.
	lossBound(ev *evaluation) rat.Num
	// remedy tells the user what to do if a proof needs exact values that do not fit in memory.
	remedy() string
}

// discounted is the criterion below discount 1. Every policy is proper, and its horizon is 1/(1-β).
type discounted struct{ *solver }

func newDiscounted(s *solver) (criterion, error) { return discounted{s}, nil }

func (s discounted) limits() estimate.Limits { return estimate.Contraction(s.m.Beta()) }

// mergeFirst passes over a small model, and one where a sample says that few states would merge.
// An advisor of the caller's own may know the states by their numbers, so it is shown the user's model.
func (s discounted) mergeFirst(ctx context.Context) (bool, error) {
	const largeModel = 1 << 16 // transitions
	if s.m.Transitions() < largeModel || s.advisors[0].foreign || !lump.Promising(s.m) {
		return false, nil
	}
	equations, err := s.quickBisimulation(ctx, (*lump.Residues).MayEarn)
	if err == nil && shrinks(s.live, equations) {
		s.mergeBy(s.live, equations)
	}
	return true, err
}

func (discounted) prepare(context.Context) error                                  { return nil }
func (discounted) boundHorizon(context.Context, *estimate.Estimate) (bool, error) { return true, nil }
func (discounted) makeProper(_ *process.Actions, policy []int) []int              { return policy }
func (discounted) checkImproved(context.Context, []int) error                     { return nil }
func (discounted) needsClasses() bool                                             { return false }

func (discounted) horizonBits(e *estimate.Estimate) int   { return estimate.Log2Above(e.Horizon) - 1 }
func (discounted) reference(e *estimate.Estimate) rat.Num { return e.Largest() }

func (discounted) errors(e *estimate.Estimate) *rat.Vector {
	errors := rat.NewVector(e.Set.States())
	uniform := estimate.ShortAbove(e.Residual().Mul(e.Unit()).Mul(e.Horizon))
	for s := range errors.Len() {
		errors.Set(s, uniform)
	}
	return errors
}

func (s discounted) leaders(equations *lump.Equations) ([]int, []int32) {
	return s.live.FirstPolicy(), equations.First()
}

func (s discounted) solveFrom(ctx context.Context, policy []int) error {
	return s.algorithm1(ctx, policy)
}

// lossBound returns Δmax/(1-β).
func (discounted) lossBound(ev *evaluation) rat.Num {
	return ev.deltaMax.Quo(ev.Denominator).Quo(one.Sub(ev.set.Model.Beta()))
}

func (discounted) remedy() string {
	return "this model's ties need them; --epsilon proves a bound on the loss instead"
}
