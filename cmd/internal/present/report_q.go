package present

import (
	"context"
	"fmt"
	"math"
	"slices"

	"dmdpcert/internal/plot"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// trueQ returns r(a) + γ Σ p(t) v(t) for the proven values. It is infinite if a may lead to a doomed state.
func (a *Audit) trueQ(action int) number {
	c := a.Certificate
	leadsToDoom := func(t int32) bool { return c.Doomed[t] }
	if c.Doomed != nil && (c.Doomed[a.m.StateOf(action)] || slices.ContainsFunc(a.m.Successors(action), leadsToDoom)) {
		return doomedValue(a.m)
	}
	ahead := a.m.Expect(new(rat.Frac), action, c.Values).Num().Mul(a.m.Discount())
	if c.Denominator != nil {
		ahead = ahead.Quo(*c.Denominator)
	}
	return number{value: ahead.Add(a.m.Reward(action))}
}

// qSections returns a plot of all the given Q-values, and a table of the worst.
func (a *Audit) qSections(ctx context.Context) (plots, tables []section, err error) {
	if a.answer.Q == nil {
		return nil, nil, nil
	}
	actions := a.m.Actions()
	truth := make([]float64, actions)
	claimed := make([]float64, actions)
	errs := make([]float64, actions)
	err = par.For(ctx, actions, grain(a.Certificate), func(lo, hi int) error {
		for action := lo; action < hi; action++ {
			right, given := a.trueQ(action), a.givenQ(action)
			truth[action] = right.float()
			claimed[action] = given.float()
			errs[action] = distance(given, right)
		}
		return nil
	})
	if err != nil {
		return nil, nil, err
	}
	svg := plot.Scatter("true Q-value", "claimed Q-value", truth, claimed)
	plots = []section{picture("Claimed against true Q-values", svg, "One point for each action.")}
	return plots, a.qListing(errs), nil
}

// distance takes the difference exactly, as it may be far below the precision of a float.
func distance(x, y number) float64 {
	switch {
	case x.infinite != y.infinite:
		return math.Inf(1)
	case x.infinite != 0:
		return 0
	}
	return x.value.Sub(y.value).Abs().Float64()
}

func (a *Audit) qListing(errs []float64) []section {
	rows := [][]string{{"state", "action", "claimed Q-value", "true Q-value", "error"}}
	for _, action := range worst(errs, a.ErrorBound.Float64()) {
		rows = append(rows, []string{
			stateName(a.m, a.m.StateOf(action)),
			name(a.m.ActionName(action)),
			decimal(a.givenQ(action)),
			decimal(a.trueQ(action)),
			fmt.Sprintf("%.5g", errs[action]),
		})
	}
	return listing("Worst Q-values", rows, len(errs), "action")
}
