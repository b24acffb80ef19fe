package audit

import (
	"context"
	"math"
	"slices"

	"dmdpcert/audit/internal/bellman"
	"dmdpcert/internal/derive"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A claim is numbers that should be optimal, and are not.
type claim struct {
	name     string
	given    []float64 // NaN where there is none
	truth    []float64
	byAction bool    // these are Q-values
	leftover float64 // the part of their error that an explanation may leave
	evidence evidence
}

// newClaim returns nil if the error is too small beside the numbers for floats to show it.
func newClaim(name string, given, truth []float64, byAction bool) *claim {
	c := &claim{name: name, given: given, truth: truth, byAction: byAction}
	c.leftover = explained * distance(given, truth)
	return c.ifVisible()
}

// beyondChance returns a claim that is matched only by numbers that are also near beside the size
// of its own. Where the error dwarfs those, any small numbers would do. It takes and may return nil.
func (c *claim) beyondChance() *claim {
	if c == nil {
		return nil
	}
	c.evidence = weighEvidence(c.given, c.truth, c.leftover)
	return c.within(explained * c.evidence.size).ifVisible()
}

func (c *claim) ifVisible() *claim {
	rounding := 0x1p-48 * max(bellman.Largest(c.given), bellman.Largest(c.truth))
	if c.leftover <= rounding || math.IsInf(c.leftover, 0) {
		return nil
	}
	return c
}

// differences returns the least and the greatest x[i] - y[i] that is not NaN.
func differences(x, y []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for i := range x {
		if d := x[i] - y[i]; !math.IsNaN(d) {
			lo = min(lo, d)
			hi = max(hi, d)
		}
	}
	return lo, hi
}

// distance returns the greatest |x[i] - y[i]| that is not NaN, or +Inf if there is none.
func distance(x, y []float64) float64 {
	lo, hi := differences(x, y)
	return max(math.Abs(lo), math.Abs(hi))
}

// matches reports whether the claimed numbers are far nearer to these than to the truth.
func (c *claim) matches(numbers []float64) bool { return distance(c.given, numbers) < c.leftover }

// with returns the claim with other numbers given.
func (c *claim) with(given []float64) *claim {
	changed := *c
	changed.given = given
	return &changed
}

func (c *claim) negated() *claim {
	given := make([]float64, len(c.given))
	for i, x := range c.given {
		given[i] = -x
	}
	return c.with(given)
}

func (c *claim) equations(model *bellman.Model, minimize bool) *bellman.Equations {
	if c.byAction {
		return model.ForQ(c.given, minimize)
	}
	return model.ForValues(c.given, minimize)
}

// A variant is a problem that the solver may have solved in place of the true one.
type variant struct {
	model    *bellman.Model
	discount rat.Num
	minimize bool
}

// solves reports whether a claim matches the optimum of a variant. The residual
// settles most cases, and only the others cost a solve.
func (d *diagnoser) solves(ctx context.Context, c *claim, p variant) bool {
	discount := p.discount.Float64()
	residual := c.equations(p.model, p.minimize).Residual(discount)
	if residual > 2*c.leftover {
		return false
	}
	if residual < (1-discount)*c.leftover && !slices.ContainsFunc(c.given, math.IsNaN) {
		return true
	}

	m, err := derive.Model(ctx, p.model.Exact, derive.Changes{Discount: &p.discount, Minimize: &p.minimize})
	if err != nil {
		return false
	}
	options := solve.Options{Digits: 16, Memory: d.Memory, FinishedOnly: true}
	options.Epsilon = criteria[m.Problem().Criterion()].(sum).epsilon(d.scale.Num(c.leftover / 16))
	result, err := solve.Solve(ctx, m, options)
	if err != nil {
		return false
	}
	optimum := optimalFloats(d.scale, result.Certificate)
	if c.byAction {
		optimum = p.model.Q(optimum, discount)
	}
	return c.matches(optimum)
}
