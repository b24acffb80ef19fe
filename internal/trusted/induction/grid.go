package induction

import (
	"context"
	"math"
	"math/bits"

	"dmdpcert/internal/trusted/enclose"
)

// A grid holds the values of a stage as whole multiples of 2^-point, with one radius for all. That
// takes a nanosecond for each transition, and serves all but the states whose values are small.
//
// It also bounds each q from above with no look at its row:
//
//	q(s,a) ≤ reward[a] + ahead[the outcome of a] + drift
//
// If no value rises by more than d from one stage to the one before, no γ Σ p v rises by more than
// d × γ Σ p, and the drift adds these up. So a bound stays true, and an action that lost by far is
// skipped for many stages. That is Hastings' test.
type grid struct {
	layout *layout // whose actions these are
	point  int
	radius int64 // of any q of the stage in hand; mostRadius if the grid is of no use there

	reward     []int64 // by action, cut off at ±2^62
	rewardBits int     // none is above 2^rewardBits in size
	ahead      []int64 // by outcome
	drift      int64
}

const (
	// The largest value is kept below 2^mostValueBits units, and not far below.
	leastValueBits = 56
	usualValueBits = 58
	mostValueBits  = 60

	// Within these, no sum overflows.
	mostRadius = 1 << 50
	mostDrift  = 1 << 58

	// A q whose reward is cut off is beyond this.
	mostQ = 1 << 61
	// A value with fewer right bits than this is left to balls.
	goodBits = 38
)

// A trend sums up a vector of values, and how it differs from that of the next stage.
// Its radius and its rise are in units of the grid, and are true if the values fit that.
type trend struct {
	sizeBits int   // every value is below 2^sizeBits in size
	radius   int64 // no cell is further from its value
	rise     int64 // no cell is further above that of the next stage
}

var noTrend = trend{sizeBits: enclose.Zero().SizeBits(), rise: math.MinInt64}

func (t *trend) include(u trend) {
	t.sizeBits = max(t.sizeBits, u.sizeBits)
	t.radius = max(t.radius, u.radius)
	t.rise = max(t.rise, u.rise)
}

// setValue gives state s the value in a ball.
func (w *worker) setValue(s int, value enclose.Ball) {
	cell, radius := value.On(w.grid.point)
	w.setCell(s, value, cell, radius)
}

// setCell is setValue for a value that is also known to be in cell ± radius.
func (w *worker) setCell(s int, value enclose.Ball, cell, radius int64) {
	w.now.balls[s] = value
	w.now.cells[s] = cell
	w.trend.include(trend{value.SizeBits(), radius, cell - w.later.cells[s]})
}

// look bounds an outcome afresh, at the values of the next stage.
func (g *grid) look(i int32, values []int64) {
	o := &g.layout.outcomes[i]
	g.ahead[i] = enclose.Dot(g.layout.weightsOf(o), g.layout.nextOf(o), values) + g.radius - g.drift
}

// q returns the center of q(s,a). Shared outcomes must have been looked at.
func (g *grid) q(a int, values []int64) int64 {
	i := g.layout.outcomeOf[a]
	if !g.layout.outcomes[i].shared {
		g.look(i, values)
	}
	return g.reward[a] + g.ahead[i] + g.drift - g.radius
}

// firstAbove returns the first action from a up to end whose q may reach the floor, or end.
func (g *grid) firstAbove(a, end int, floor int64) int {
	floor -= g.drift
	outcomes, rewards, ahead := g.layout.outcomeOf[a:end], g.reward[a:end], g.ahead
	for k, outcome := range outcomes {
		if rewards[k]+ahead[outcome] >= floor {
			return a + k
		}
	}
	return end
}

// advanceGrid makes the grid true of the stage in hand, given the trend of the values after it.
func (p *pass) advanceGrid(ctx context.Context, t trend) error {
	g := &p.grid
	allZero := t.sizeBits == noTrend.sizeBits
	valueBits := t.sizeBits + g.point
	fits := allZero || leastValueBits <= valueBits && valueBits <= mostValueBits
	if !fits {
		g.point = usualValueBits - t.sizeBits
		t.radius = p.later.rescale(g.point)
	}
	switch {
	case !fits || g.layout != p.layout:
		if err := p.setRewards(ctx); err != nil {
			return err
		}
		g.forget()
	case !g.addDrift(t):
		g.forget()
	}
	g.radius = min(t.radius+g.errorOfStep(t.sizeBits+g.point), mostRadius)
	return nil
}

// rescale sets the cells from the balls, and returns their radius.
func (v *vector) rescale(point int) (radius int64) {
	for s, ball := range v.balls {
		var own int64
		v.cells[s], own = ball.On(point)
		radius = max(radius, own)
	}
	return radius
}

// addDrift adds what a trend may have given any outcome, unless that is too much to keep.
// The grid's radius is still that of the stage before the trend, and so covers its cells.
func (g *grid) addDrift(t trend) (kept bool) {
	if max(g.radius, t.radius) >= mostRadius {
		return false
	}
	rise := enclose.Around(t.rise+t.radius+g.radius, 0, g.point)
	gain, radius := rise.Times(g.layout.leastMass).Max(rise.Times(g.layout.mostMass)).On(g.point)
	g.drift += gain + radius
	return max(g.drift, -g.drift) < mostDrift
}

// forget gives each outcome a bound that holds at any values that fit.
func (g *grid) forget() {
	g.drift = 0
	g.ahead = resized(g.ahead, len(g.layout.outcomes))
	for i := range g.ahead {
		g.ahead[i] = 1<<mostValueBits + mostRadius
	}
}

// errorOfStep bounds what a q is off by, besides the radius of values below 2^valueBits. That is
//
//	1                                  from rounding the reward and the sum, and in units of 2^-63:
//	7 × 2^rewardBits                   from the cuts of the reward,
//	(11 + the longest row) × 2^valueBits  from the cuts of the weights, and from rounding each.
func (g *grid) errorOfStep(valueBits int) int64 {
	const fraction = 16 // bits
	scaled := func(count, bits int) int64 { return int64(count) << max(bits-63+fraction, 0) }
	return 2 + (scaled(7, g.rewardBits)+scaled(12+g.layout.longestRow, valueBits))>>fraction
}

func (p *pass) setRewards(ctx context.Context) error {
	g, actions := &p.grid, p.layout.model.Actions()
	g.layout = p.layout
	g.reward = resized(g.reward, actions)
	err := p.sweep(ctx, actions, 8*actions, func(w *worker, lo, hi int) error {
		for a := lo; a < hi; a++ {
			g.reward[a] = w.reader.RewardOn(a, g.point)
		}
		return nil
	})
	var sizes uint64
	for _, reward := range g.reward {
		sizes |= uint64(max(reward, -reward))
	}
	g.rewardBits = bits.Len64(sizes)
	return err
}
