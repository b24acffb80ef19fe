package solve

import (
	"context"
	"errors"
	"math/bits"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/exact"
)

// This file decides when the guide turns to exact values. Work is counted as by exact.Plan.
const (
	// mostStalls is how many rounds may decide nothing before a gap is taken for a tie.
	mostStalls = 64
	// shortBits is the length of an exact value that is no burden on any number of states.
	shortBits = 160
)

// solveExactly hands the greedy policy to exact arithmetic, which ends the solve.
func (g *guide) solveExactly(ctx context.Context) (step, error) {
	return nil, g.criterion.solveFrom(ctx, g.e.Policy)
}

// goOnFrom is solveExactly for a policy that has been evaluated.
func (g *guide) goOnFrom(ctx context.Context, ev *evaluation) error {
	done, err := g.concludeIfGoodEnough(ctx, ev)
	if done {
		return err
	}
	policy, err := g.improve(ctx, ev)
	if err != nil {
		return err
	}
	return g.criterion.solveFrom(ctx, policy)
}

// tryShortValues gives ProofAuto exact values, if they take about half a second, or are short.
func (g *guide) tryShortValues(ctx context.Context) (step, error) {
	if g.Proof != ProofAuto || g.Epsilon != nil || g.e.Residual().Sign() == 0 {
		return g.proveMargins, nil
	}
	plan := exact.NewPlan(g.model(), g.e.Policy)
	maxBits, worth := g.cheapLength(plan)
	if !worth {
		return g.proveMargins, nil
	}
	// Each of the user's states will have its value written out.
	writtenOut := g.model().States() < g.m.States() && !g.FewValues
	if writtenOut {
		maxBits = min(maxBits, max(shortBits, exact.CheapWork/g.m.States()))
	}
	ev, err := g.evaluateWithin(ctx, plan, maxBits)
	if err != nil && !errors.Is(err, rat.ErrLimit) {
		return nil, err
	}
	if ev == nil || writtenOut && ev.Bits > 2*maxBits {
		return g.proveMargins, nil
	}
	return nil, g.goOnFrom(ctx, ev)
}

// cheapLength returns the length up to which the values of a plan are cheap, and whether they may be that short.
func (g *guide) cheapLength(plan *exact.Plan) (maxBits int, worth bool) {
	const unevenness = 16 // of the longest value, over the mean
	affordable := exact.CheapWork / plan.Transitions()
	if plan.Work <= exact.CheapWork {
		return max(shortBits, unevenness*affordable), true
	}
	meanBits := 8 * plan.Bytes / float64(len(plan.Policy))
	return max(shortBits, affordable), meanBits <= shortBits || g.e.LooksSimple()
}

// breakStall turns to exact values after a round that decided nothing, if they are worth trying.
func (g *guide) breakStall(ctx context.Context) (step, error) {
	plan := exact.NewPlan(g.model(), g.e.Policy)
	maxBits, worth := g.worthTrying(plan)
	if !worth {
		return g.refineValues, nil
	}
	ev, err := g.evaluateWithin(ctx, plan, maxBits)
	if err != nil {
		return nil, err
	}
	if ev == nil {
		return g.refineValues, nil
	}
	return nil, g.goOnFrom(ctx, ev)
}

// worthTrying reports whether to carry out a plan now, and up to which length. Exact values
// are due once they would cost no more than the rounds that decided nothing. Before that,
// it tries now and then whether they are as short as that much work allows, since a plan cannot foresee what cancels.
func (g *guide) worthTrying(plan *exact.Plan) (maxBits int, worth bool) {
	open := float64(g.live.Transitions)
	work := plan.Work * (1 + open/float64(8*plan.Transitions())) // the open actions' advantages too
	spent := exact.RoundWork * float64(g.stalls) * open
	if work <= exact.CheapWork+spent || g.stalls >= mostStalls {
		return anyLength, true
	}
	if g.stalls <= 1 {
		return 64, g.e.LooksSimple()
	}
	return int(spent) / plan.Transitions(), bits.OnesCount(uint(g.stalls)) == 1
}
