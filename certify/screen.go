package certify

import (
	"context"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/rat"
)

// Nearly every action loses by a wide margin. This file shows that by integer bounds,
// which spares the exact arithmetic. It decides only what the rules would decide too.

func (v *valuation) grid(ctx context.Context) (*enclose.Grid, error) {
	return enclose.NewGrid(ctx, v.m, v.values, v.scale)
}

// screen returns standings in which an action other than π(s) is worse if its bounds
// show q(s,a) + 2E < v(s), and every other action is unknown.
//
// Such an action passes in version 1, because q(s,π(s)) ≥ v(s) - ρ and 2βE + ρ ≤ 2E.
// It passes in version 2, because the range of G ends at or below q(s,a) - v(s) + 2E.
func (e *evaluation) screen(ctx context.Context) ([]standing, error) {
	grid, err := e.grid(ctx)
	if err != nil {
		return nil, err
	}
	allowance := grid.Scaled(e.maxError.Mul(rat.Int(2)))
	standings := make([]standing, e.m.Actions())
	err = e.sweep(ctx, func(*workspace) func(s int) error {
		bounds := grid.NewEvaluator()
		return func(s int) error {
			grid.Prefetch(s)
			threshold := grid.Value(s).Minus(allowance)
			first, end := e.m.ActionRange(s)
			for a := first; a < end; a++ {
				if a != e.Policy[s] && bounds.Q(a).Below(threshold) {
					standings[a] = worse
				}
			}
			return nil
		}
	})
	return standings, err
}

// boundQ returns an interval that holds q(s,a) at the values of a grid.
func (w *workspace) boundQ(grid *enclose.Grid, a int) enclose.Interval {
	if w.bounds == nil || w.bounds.Grid != grid {
		w.bounds = grid.NewEvaluator()
	}
	return w.bounds.Q(a)
}

// contenders returns the actions of state s that may have the highest score, given an
// interval that holds each one's. The result is valid until the next call.
func (w *workspace) contenders(s int, bound func(a int) enclose.Interval) []int {
	first, end := w.m.ActionRange(s)
	return w.sieve.Highest(first, end, bound)
}
