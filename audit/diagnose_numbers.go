package audit

import (
	"context"
	"math"
	"slices"
	"strconv"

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
		offset, spread := d.offset(c)
		// A stopping rule on the span needs a discount.
		if !d.tryDiscount(ctx, c, spread) && !d.m.Undiscounted() && spread < explained*math.Abs(offset) {
			d.add(ConstantOffset, "the %s are all off by about the constant %s, "+
				"as when a solver stops on the span of its updates: that settles the policy, not the values",
				c.name, d.scale.Num(offset).Decimal(5, rat.Nearest))
		}
	}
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
	if isRound := best.Round(4, rat.Nearest).Cmp(best) == 0; !isRound {
		// Some discount fits any one number, and nearly any offset.
		fits = residual < spread/100 && distinctSizes(c.given) > 2
	} else if distinctSizes(c.given) < 2 {
		fits = fits && residual < c.leftover/100
	}
	isOther := len(candidates) > 0 && best.Cmp(d.m.Discount()) != 0
	if !fits || !isOther || !d.solves(ctx, c, problem{d.floats, best, d.m.Minimize()}) {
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

// distinctSizes counts the different numbers other than 0, up to 3.
func distinctSizes(numbers []float64) int {
	var seen []float64
	for _, x := range numbers {
		if x != 0 && len(seen) < 3 && !slices.Contains(seen, x) {
			seen = append(seen, x)
		}
	}
	return len(seen)
}

// tryOpposite looks whether the answer is that of the other objective.
func (d *diagnoser) tryOpposite(ctx context.Context) {
	var claims []*claim
	if d.policy != nil {
		claims = append(claims, d.policy)
	}
	for _, c := range d.failedNumbers() {
		claims = append(claims, c, c.negated())
	}
	opposite := problem{d.floats, d.m.Discount(), !d.m.Minimize()}
	if slices.ContainsFunc(claims, func(c *claim) bool { return d.solves(ctx, c, opposite) }) {
		d.addOpposite()
	}
}

func (d *diagnoser) addOpposite() {
	const text = "the answer fits the opposite direction, "
	if !d.m.Minimize() {
		d.add(OppositeDirection, text+"min instead of max: add --minimize if the numbers are costs")
	} else {
		d.add(OppositeDirection, text+"max instead of min: check whether the numbers are costs")
	}
}
