package audit

import (
	"context"
	"math"
)

// Value iteration is followed for at most so many sweeps, and so many transitions in all.
const (
	mostSweeps = 20_000
	mostWork   = 20_000_000
)

// A stop is a sweep of value iteration, and how far a claim is from its numbers.
type stop struct {
	sweeps int // 0 if none fits
	miss   float64
}

// findStop returns the sweep of value iteration from 0 that fits a claim best, in place or not.
func (d *diagnoser) findStop(ctx context.Context, c *claim) stop {
	best := stop{miss: math.Inf(1)}
	for _, inPlace := range []bool{false, true} {
		found := d.nearestSweep(ctx, c, inPlace)
		if found.miss < min(best.miss, c.fitted(30*float64(found.sweeps)).leftover) {
			best = found
		}
	}
	return best
}

func (d *diagnoser) nearestSweep(ctx context.Context, c *claim, inPlace bool) stop {
	discount := d.m.Discount().Float64()
	last := min(mostSweeps, mostWork/(1+d.m.Actions()+d.m.Transitions()))
	// No sweep takes the numbers further from the optimum, so past this point none can fit.
	tooGood := distance(c.given, c.truth) - c.leftover
	best := stop{miss: math.Inf(1)}
	if last == 0 {
		return best
	}
	for n, numbers := range d.floats.Sweeps(discount, d.m.Minimize(), inPlace) {
		if c.byAction {
			numbers = d.floats.Q(numbers, discount)
		}
		if miss := distance(c.given, numbers); miss < best.miss {
			best = stop{n, miss}
		}
		if n == last || ctx.Err() != nil || distance(numbers, c.truth) < tooGood {
			break
		}
	}
	return best
}
