package induction

import (
	"context"
	"math"

	"dmdpcert/internal/trusted/enclose"
)

// A screen bounds each q from above in a nanosecond, by integers in units of 2^-point:
//
//	q(s,a) ≤ reward[a] + ahead[the outcome of a] + drift
//
// If no value rises by more than d from one stage to the one before, no γ Σ p v rises by more
// than d × γ Σ p. The drift adds these up. So a bound on γ Σ p v stays true without another look
// at its row, and an action that lost by far is skipped for many stages. That is Hastings' test.
type screen struct {
	layout *layout // whose actions these are
	point  int
	reward []int64 // by action: an upper end of an interval, so from -2^60 to 2^62
	ahead  []int64 // by outcome
	drift  int64
}

const (
	// The largest value is kept between 2^leastValueBits and 2^mostValueBits units.
	leastValueBits = 40
	mostValueBits  = 56

	// With the drift below mostDrift in size, no sum overflows, and one with
	// an infinite reward or an unknown outcome is above every lower end.
	mostDrift = 1 << 58
	unknown   = 3 << 60
)

// A trend sums up a vector of values, and how it differs from that of the next stage.
type trend struct {
	sizeBits int   // every value is below 2^sizeBits in size
	rise     int64 // in units of the screen, if they fit the values
}

var noTrend = trend{sizeBits: enclose.Zero().SizeBits(), rise: math.MinInt64}

func (t *trend) include(u trend) {
	t.sizeBits = max(t.sizeBits, u.sizeBits)
	t.rise = max(t.rise, u.rise)
}

// trendAt returns that of one state.
func (c *screen) trendAt(now, later enclose.Ball) trend {
	_, hi := now.On(c.point).Ends()
	lo, _ := later.On(c.point).Ends()
	return trend{now.SizeBits(), hi - lo}
}

// floor returns a lower bound of x.
func (c *screen) floor(x enclose.Ball) int64 {
	lo, _ := x.On(c.point).Ends()
	return lo
}

// ceiling returns an upper bound of x.
func (c *screen) ceiling(x enclose.Ball) int64 {
	_, hi := x.On(c.point).Ends()
	return hi
}

// note records γ Σ p v of an outcome at the stage in hand.
func (c *screen) note(outcome int32, expected enclose.Ball) {
	c.ahead[outcome] = c.ceiling(expected) - c.drift
}

// firstAbove returns the first action from a up to end whose q may reach the floor, or end.
func (c *screen) firstAbove(a, end int, floor int64) int {
	floor -= c.drift
	outcomes, rewards := c.layout.outcomeOf[a:end], c.reward[a:end]
	for k, outcome := range outcomes {
		if rewards[k]+c.ahead[outcome] >= floor {
			return a + k
		}
	}
	return end
}

// advanceScreen makes the screen true of the stage in hand, given the trend of the values after it.
func (p *pass) advanceScreen(ctx context.Context, t trend) error {
	c := &p.screen
	allZero := t.sizeBits == noTrend.sizeBits
	valueBits := t.sizeBits + c.point
	fits := allZero || leastValueBits <= valueBits && valueBits <= mostValueBits
	if c.layout == p.layout && fits && max(c.drift, -c.drift) < mostDrift/2 {
		rise := enclose.Whole(t.rise, c.point)
		c.drift += c.ceiling(rise.Times(p.layout.leastMass).Max(rise.Times(p.layout.mostMass)))
		return nil
	}
	if !allZero {
		c.point = (leastValueBits+mostValueBits)/2 - t.sizeBits
	}
	return p.resetScreen(ctx)
}

// resetScreen forgets every outcome, and bounds the rewards anew.
func (p *pass) resetScreen(ctx context.Context) error {
	c, actions := &p.screen, p.layout.model.Actions()
	c.layout = p.layout
	c.drift = 0
	c.ahead = resized(c.ahead, len(p.layout.outcomes))
	for i := range c.ahead {
		c.ahead[i] = unknown
	}
	c.reward = resized(c.reward, actions)
	return p.sweep(ctx, actions, 8*actions, func(w *worker, lo, hi int) error {
		for a := lo; a < hi; a++ {
			c.reward[a] = c.ceiling(w.reader.Reward(a))
		}
		return nil
	})
}
