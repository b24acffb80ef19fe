package audit

import (
	"context"
	"math"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// The diagnoses of this file need only the model as it was read.

func (d *diagnoser) compareNumbers(ctx context.Context) {
	if d.values != nil && d.policy != nil && d.values.matches(d.policy.given) {
		d.add(PolicyValues, "the values are those of the given policy, not the optimal ones: "+
			"the evaluation is right, and the improvement stopped too soon")
		return
	}
	for _, c := range d.failedNumbers() {
		if c.negated().matches(c.truth) {
			d.add(OppositeSign, "the %s have the opposite sign: "+
				"the solver states rewards as costs, or costs as rewards", c.name)
			continue
		}
		d.tryFits(ctx, c)
	}
}

// tryFits tries the causes that have a number to be fitted. Where states mix fast, they look alike:
// another discount must fit better than the others, and an early stop may be one by a constant offset.
func (d *diagnoser) tryFits(ctx context.Context, c *claim) {
	_, spread := d.offset(c)
	stopped := d.findStop(ctx, c)
	if d.tryDiscount(ctx, c.within(stopped.miss), spread) || d.sum.tryOffset(d, c) {
		return
	}
	if stopped.sweeps > 0 {
		d.add(EarlyStop, "the %s are those of value iteration from 0 that stopped after about %s: "+
			"let it run longer, or tighten its stopping rule", c.name, phrase.Count(stopped.sweeps, "sweep"))
	}
}

func (discounted) tryOffset(d *diagnoser, c *claim) bool {
	offset, spread := d.offset(c)
	fits := spread < c.fitted(math.Inf(1)).leftover
	if fits {
		d.add(ConstantOffset, "the %s are all off by about the constant %s, "+
			"as when a solver stops on the span of its updates: that settles the policy, not the values",
			c.name, d.scale.Num(offset).Decimal(5, rat.Nearest))
	}
	return fits
}

// offset returns the middle and the width of the range of a claim's errors. The
// width is +Inf for a single number, whose error is constant whatever its cause.
func (d *diagnoser) offset(c *claim) (middle, spread float64) {
	truth := slices.Clone(c.truth)
	compared := len(truth)
	for s := range d.m.States() {
		// A solver may hold terminal states at 0 while all the others drift.
		if !c.byAction && d.m.Terminal(s) {
			truth[s] = math.NaN()
			compared--
		}
	}
	if compared < 2 {
		return 0, math.Inf(1)
	}
	lo, hi := differences(c.given, truth)
	return (lo + hi) / 2, hi - lo
}

// tryDiscount looks whether a claim is optimal at another discount. Where states mix
// fast, that is much like a constant offset, so it must fit at least as well as
// one, which leaves the errors spread so wide.
func (d *diagnoser) tryDiscount(ctx context.Context, c *claim, spread float64) bool {
	equations := c.equations(d.floats, d.m.Minimize())
	candidates := roundDiscounts(equations.FitDiscount(d.m.Discount().Float64()))

	// More digits always fit better, so they must fit far better to be believed.
	var best rat.Num
	residual := math.Inf(1)
	rounding := 1e-6 * c.leftover
	for _, discount := range candidates {
		if r := equations.Residual(discount.Float64()) + rounding; r < residual/100 {
			best = discount
			residual = r
		}
	}
	fits := residual <= spread+2*rounding
	tries := 30.0 // discounts that are as round
	switch rest := one.Sub(best); {
	case rest.Round(2, rat.Nearest).Cmp(rest) != 0:
		fits = residual < spread/100 // some discount fits nearly any offset
		tries = 1e8
	case rest.Round(1, rat.Nearest).Cmp(rest) != 0:
		tries = 1000
	}
	isOther := len(candidates) > 0 && best.Cmp(d.m.Discount()) != 0
	if !fits || !isOther || !d.solves(ctx, c.fitted(tries), variant{d.floats, best, d.m.Minimize()}) {
		return false
	}
	text := best.Decimal(20, rat.Nearest)
	d.add(OtherDiscount, "the %s fit the discount %s, and the audit used %s: give --discount %[2]s if that is meant",
		c.name, text, d.m.Discount().Decimal(12, rat.Nearest))
	return true
}

// roundDiscounts returns the discounts near a fitted one that a person may have
// typed, the shortest first: 1 - γ has no, 1, 2 or 7 digits.
func roundDiscounts(fitted float64) []rat.Num {
	if !(-0.005 < fitted && fitted < 1.005) { // NaN too
		return nil
	}
	var discounts []rat.Num
	if fitted > 0.995 {
		discounts = append(discounts, one)
	}
	for _, digits := range []int{1, 2, 7} {
		rest, err := rat.Parse(strconv.FormatFloat(min(1-fitted, 1), 'e', digits-1, 64))
		if err == nil && rest.Sign() > 0 {
			discounts = append(discounts, one.Sub(rest))
		}
	}
	return discounts
}

// tryOpposite looks whether the answer is that of the other objective.
func (d *diagnoser) tryOpposite(ctx context.Context) {
	opposite := variant{d.floats, d.m.Discount(), !d.m.Minimize()}
	fits := func(c *claim) bool { return d.solves(ctx, c, opposite) || d.solves(ctx, c.negated(), opposite) }
	if slices.ContainsFunc(d.failedNumbers(), fits) {
		d.addOpposite()
		return
	}
	if d.policy == nil || !d.solves(ctx, d.policy, opposite) {
		return
	}
	m, err := d.oppositeModel(ctx)
	if err != nil {
		return
	}
	j := d.judgePolicyAgain(ctx, m.Problem(), d.Policy)
	if j != nil && d.chanceUnder(m, d.Policy, j) <= seldom {
		d.addOpposite()
	}
}

// oppositeModel returns the model with the other objective.
func (d *diagnoser) oppositeModel(ctx context.Context) (*mdp.Model, error) {
	return d.m.Rewrite(ctx, mdp.Rewrite{
		Minimize: !d.m.Minimize(),
		MustEnd:  d.m.MustEnd(),
		Action: func(_, a int) (rat.Num, int) {
			if a < 0 {
				return rat.Num{}, mdp.Unchanged
			}
			return d.m.Reward(a), mdp.Unchanged
		},
	})
}

func (d *diagnoser) addOpposite() {
	const text = "the answer fits the opposite direction, "
	if !d.m.Minimize() {
		d.add(OppositeDirection, text+"min instead of max: add --minimize if the numbers are costs")
	} else {
		d.add(OppositeDirection, text+"max instead of min: check whether the numbers are costs")
	}
}
