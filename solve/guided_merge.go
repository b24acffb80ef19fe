package solve

import (
	"context"
	"sync"

	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// mergeStates merges the states that are bisimilar under the actions that are left, if that pays.
func (g *guide) mergeStates(ctx context.Context) (step, error) {
	// Rounding errors differ between bisimilar states. So that these keep the same
	// actions, only those far from the threshold are discarded before the search.
	const spareBits = 16
	g.e = g.e.Pruned(spareBits)
	found, err := g.surveyed(ctx)
	if err != nil {
		return nil, err
	}
	equations, err := g.bisimulation(ctx, found)
	if err != nil {
		return nil, err
	}
	if equations == nil {
		g.spare = found
		g.keep(g.e.Pruned(0))
		return g.closeRound, nil
	}
	q, from := g.mergeBy(g.e.Set, equations)
	return g.moveTo(ctx, q, from, g.closeRound)
}

// A survey has the residues of an estimate's actions, and the groups of its values.
type survey struct {
	of       *estimate.Estimate
	residues *lump.Residues
	groups   estimate.Groups
}

// surveyed returns the survey of the estimate, and finds its parts side by side unless this round already has.
func (g *guide) surveyed(ctx context.Context) (_ survey, err error) {
	found := g.spare
	g.spare = survey{}
	if found.of == g.e {
		return found, nil
	}
	found = survey{of: g.e}
	var grouping sync.WaitGroup
	grouping.Go(func() { found.groups = g.e.Groups() })
	found.residues, err = lump.Reduce(ctx, g.e.Set)
	grouping.Wait()
	return found, err
}

// bisimulation returns the equations of the bisimilar states within groups, or nil unless
// merging those settles every tie or leaves much less to do.
func (g *guide) bisimulation(ctx context.Context, found survey) (*lump.Equations, error) {
	g.searched = true
	r := found.residues
	equations, err := r.Bisimulation(ctx, startingGroups(r.MayEarn(), found.groups.Of))
	if err != nil || !r.OnePerState(equations.ClassOf) && !shrinks(g.e.Set, equations) {
		return nil, err
	}
	return equations, nil
}

// moveTo carries the estimate to a quotient, whose state c takes the value of from[c].
// It returns next, unless floats cannot follow the greedy policy there.
func (g *guide) moveTo(ctx context.Context, q *process.Quotient, from []int32, next step) (_ step, err error) {
	g.e, err = g.e.On(ctx, q, from)
	if err != nil {
		return nil, err
	}
	bounded, err := g.criterion.boundHorizon(ctx, g.e)
	if err != nil {
		return nil, err
	}
	if !bounded {
		return g.solveExactly, nil
	}
	g.keep(g.e.Pruned(0))
	return next, nil
}
