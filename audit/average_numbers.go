package audit

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A ball holds an unknown number, which is within radius of middle.
type ball struct{ middle, radius rat.Num }

func (b ball) plus(c ball) ball     { return ball{b.middle.Add(c.middle), b.radius.Add(c.radius)} }
func (b ball) minus(c ball) ball    { return ball{b.middle.Sub(c.middle), b.radius.Add(c.radius)} }
func (b ball) times(x rat.Num) ball { return ball{b.middle.Mul(x), b.radius.Mul(x.Abs())} }

// size bounds the absolute value.
func (b ball) size() certify.Interval {
	middle := b.middle.Abs()
	return certify.Interval{Lo: greater(middle.Sub(b.radius), rat.Num{}), Hi: middle.Add(b.radius)}
}

func greater(x, y rat.Num) rat.Num {
	if x.Cmp(y) < 0 {
		return y
	}
	return x
}

// A greatestError is that among the entries of one part, with its states. Those are -1 if it is 0.
type greatestError struct {
	absolute        certify.Interval
	relative        certify.RelativeError
	at, relativeAt  int
	isPositive      bool // it is known to be above 0, even if its bounds do not show that
	mayDivideByZero bool // it is open whether some relative error is finite
}

func newGreatestError() *greatestError { return &greatestError{at: -1, relativeAt: -1} }

// include adds the entry of state s, which misses a true number by so much.
func (g *greatestError) include(s int, miss, truth ball) {
	err, size := miss.size(), truth.size()
	if raise(&g.absolute, err) {
		g.at = s
	}
	switch {
	case err.Hi.Sign() == 0:
	case size.Lo.Sign() > 0:
		share := certify.Interval{Lo: err.Lo.Quo(size.Hi), Hi: err.Hi.Quo(size.Lo)}
		if raise(&g.relative.Max, share) && !g.relative.Infinite {
			g.relativeAt = s
		}
	case size.Hi.Sign() == 0 && err.Lo.Sign() > 0:
		g.relative.Infinite = true
		g.relativeAt = s
	default:
		g.mayDivideByZero = true
	}
}

// raise makes i hold the greater of its number and that of x, and reports whether its upper end rose.
func raise(i *certify.Interval, x certify.Interval) bool {
	rises := x.Hi.Cmp(i.Hi) > 0
	*i = certify.Interval{Lo: greater(i.Lo, x.Lo), Hi: greater(i.Hi, x.Hi)}
	return rises
}

func gainOf(r *solve.Result, s int) ball {
	bound, _ := r.Verdict.ErrorAt(s)
	return ball{r.Certificate.Value(s), bound}
}

func (a *averageAuditor) bias(s int) ball {
	bias, bound, _ := a.optimum.Verdict.BiasAt(s)
	return ball{bias, bound}
}

// atStart returns the mean of some numbers under the model's start.
func (a *averageAuditor) atStart(of func(s int) ball) (mean ball) {
	for _, start := range a.m.Initial() {
		mean = mean.plus(of(start.State).times(start.Probability))
	}
	return mean
}

// gainError compares a number for each state with its best gain.
func (a *averageAuditor) gainError(given func(s int) rat.Num) *greatestError {
	g := newGreatestError()
	for s := range a.m.States() {
		gain := gainOf(a.optimum, s)
		g.include(s, ball{middle: given(s)}.minus(gain), gain)
	}
	return g
}

func (a *averageAuditor) judgeGains(r *averageReport) {
	g := a.gainError(a.Gains.At)
	r.decide(GainsPart, g)
	r.Average.GainError = &g.absolute
	r.Average.GainErrorAt = g.at
	if a.Relative {
		r.Average.RelativeGainError = &g.relative
	}
}

func (a *averageAuditor) judgeResult(r *averageReport) {
	g := newGreatestError()
	if a.m.Initial() == nil {
		g = a.gainError(func(int) rat.Num { return *a.Result })
		r.Average.ResultAt = max(g.at, 0)
	} else {
		gain := a.atStart(func(s int) ball { return gainOf(a.optimum, s) })
		g.include(0, ball{middle: *a.Result}.minus(gain), gain)
	}
	r.decide(ResultPart, g)
	r.Findings().Result = &certify.ResultFindings{Error: g.absolute}
	if a.Relative {
		r.Findings().Relative.Result = &g.relative
	}
}

// judgeValues compares relative values with what is expected of them. No single one has a size
// of its own, so a relative error is a share of the span of the expected ones.
func (a *averageAuditor) judgeValues(ctx context.Context, r *averageReport) error {
	classes, err := a.optimalClasses(ctx)
	if err != nil {
		return err
	}
	expected := a.shiftedBias
	if classes > 1 {
		r.Average.ByResidual = true
		expected = a.rightSides
	}
	truth := expected()
	least, most := extremes(truth)
	g := newGreatestError()
	r.Average.Expected = rat.NewVector(len(truth))
	for s, x := range truth {
		g.include(s, ball{middle: a.Values.At(s)}.minus(x), most.minus(least))
		r.Average.Expected.Set(s, x.middle)
	}
	r.decide(ValuesPart, g)
	r.MaxValueErrorAt = g.at
	if a.Relative {
		r.Findings().Relative.Values = &g.relative
		r.RelativeAt.Values = g.relativeAt
	}
	r.Findings().Values = &certify.ValueFindings{MaxError: g.absolute}
	r.Findings().Values.GreedyOptimal, err = a.greedyLosesNothing(ctx)
	return err
}

// optimalClasses counts the maximal end components of the optimal actions, with each terminal state
// and the state after a stop that keeps the gain. A solution of the optimality equations has that many
// degrees of freedom (Schweitzer and Federgruen, 1978), so with one it is unique up to a constant.
func (a *averageAuditor) optimalClasses(ctx context.Context) (int, error) {
	stays := func(_, action int) bool { return a.q.Optimal[action] && !a.m.MayEnd(action) }
	components, err := graph.MaximalEndComponents(ctx, a.m, stays)
	if err != nil {
		return 0, err
	}
	const afterStop = -1
	classes := map[int32]bool{}
	stops := func(action int) bool { return a.m.MayEnd(action) && !a.lowersGain(action) }
	for s := range a.m.States() {
		if components.Contains(s) || a.m.Terminal(s) {
			classes[components.Of[s]] = true
		}
		if anyAction(a.m, s, stops) {
			classes[afterStop] = true
		}
	}
	return len(classes), nil
}

// shiftedBias returns the bias plus the constant that brings it closest to the given values.
func (a *averageAuditor) shiftedBias() []ball {
	all := make([]ball, a.m.States())
	for s := range all {
		all[s] = ball{middle: a.Values.At(s)}.minus(a.bias(s))
	}
	least, most := extremes(all)
	shift := least.plus(most).times(rat.New(1, 2))
	for s := range all {
		all[s] = a.bias(s).plus(shift)
	}
	return all
}

// extremes returns the least and the greatest of some numbers.
func extremes(all []ball) (least, most ball) {
	byMiddle := func(x, y ball) int { return x.middle.Cmp(y.middle) }
	radius := slices.MaxFunc(all, func(x, y ball) int { return x.radius.Cmp(y.radius) }).radius
	return ball{slices.MinFunc(all, byMiddle).middle, radius}, ball{slices.MaxFunc(all, byMiddle).middle, radius}
}

// rightSides returns for each state the best score of an action. A terminal state has no equation.
func (a *averageAuditor) rightSides() []ball {
	all := make([]ball, a.m.States())
	for s := range all {
		all[s] = ball{middle: a.Values.At(s)}
		if !a.m.Terminal(s) {
			all[s], _ = a.bestScore(s)
		}
	}
	return all
}

// bestScore returns the best of r(a) - τ(a) g(s) + Σ p(t) v(t) at the given values v and the best gain g,
// among the actions of state s that keep that gain. It also returns the actions that reach it.
func (a *averageAuditor) bestScore(s int) (best ball, actions []int) {
	gain := gainOf(a.optimum, s)
	var ahead rat.Frac
	for action, end := a.m.ActionRange(s); action < end; action++ {
		if a.lowersGain(action) {
			continue
		}
		earned := a.m.Expect(&ahead, action, a.Values).Num().Add(a.m.Reward(action))
		score := ball{middle: earned}.minus(gain.times(a.m.Duration(action)))
		order := score.middle.Cmp(best.middle)
		if a.m.Minimize() {
			order = -order
		}
		if actions == nil || order > 0 {
			best.middle = score.middle
			actions = []int{action}
		} else if order == 0 {
			actions = append(actions, action)
		}
		best.radius = greater(best.radius, score.radius)
	}
	return best, actions
}
