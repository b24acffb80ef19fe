package certify

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/rat"
)

// judge computes the findings. It rests on two proven things: the optimal values
// are within E of the certificate's, and each action has its standing.
func (o *optimum) judge(ctx context.Context) (*Judgement, error) {
	o, err := o.rule.settle(ctx, o)
	if err != nil {
		return nil, err
	}
	audit := o.Audit
	if err := audit.checkShape(o.m, o.rule); err != nil {
		return nil, err
	}
	j := &Judgement{MaxLossAt: -1, MaxValueErrorAt: -1, MaxQErrorAt: -1, RelativeAt: RelativePlaces{-1, -1, -1}}
	j.OptimalAction = o.optimalActions()
	if audit.Relative {
		o = o.withErrorsByState()
		j.Relative = newRelativeFindings(audit)
	}
	for _, step := range []struct {
		needed bool
		run    func(context.Context, *Judgement) error
	}{
		{audit.Policy != nil, o.judgePolicy},
		{audit.Values != nil, o.judgeValues},
		{audit.Values != nil && audit.Relative, o.relateValues},
		{audit.Q != nil, o.judgeQ},
		{audit.Q != nil && audit.Relative, o.relateQ},
		{audit.Result != nil, o.judgeResult},
	} {
		if !step.needed {
			continue
		}
		if err := step.run(ctx, j); err != nil {
			return nil, err
		}
	}
	j.decide(audit.Tolerance)
	return j, nil
}

// decide gives the verdict. A pass needs every part surely within the tolerance,
// and a certain failure needs one part surely over it.
func (j *Judgement) decide(tolerance rat.Num) {
	j.Passed = true
	weigh := func(size Interval, infinite bool, relative *RelativeError) {
		if relative != nil {
			relative.include(RelativeError{Infinite: infinite})
			size = relative.Max
			infinite = relative.Infinite
		}
		if infinite || size.Hi.Cmp(tolerance) > 0 {
			j.Passed = false
		}
		if infinite || size.Lo.Cmp(tolerance) > 0 {
			j.Certain = true
		}
	}
	relative := j.Relative.orNone()
	if f := j.Policy; f != nil {
		weigh(f.MaxLoss, f.Infinite > 0, relative.Policy)
	}
	if f := j.Values; f != nil {
		weigh(f.MaxError, f.Infinite > 0, relative.Values)
	}
	if f := j.Q; f != nil {
		weigh(f.MaxError, f.Infinite > 0, relative.Q)
	}
	if f := j.Result; f != nil {
		weigh(f.Error, f.Infinite, relative.Result)
	}
	if j.Policy != nil && j.Policy.Incomplete {
		j.Passed = false
		j.Certain = true
	}
	j.Certain = j.Certain || j.Passed
}

// undecided is the rejection of an action that an audit needs to know about, and
// that is only proven to be no better than the chosen one.
func (c *Certificate) undecided(s, a int) *Rejection {
	return reject("audit", "its margin is exactly 0, which leaves open whether it is optimal").at(c.Model, s, a)
}

// A tier orders what may be infinite, for max: -1 is infinitely bad, 0 is finite,
// and 1 is infinitely good.
type tier int

// tierOf returns the tier of an entry, given its sign if it is infinite and else 0.
func (v *valuation) tierOf(infinity int) tier {
	if v.m.Minimize() {
		return tier(-infinity)
	}
	return tier(infinity)
}

// tierOfQ returns the tier of q(s,a), given those of the values. The worst one wins.
func (o *optimum) tierOfQ(a int, ofValue func(s int) tier) tier {
	switch {
	case o.Doomed == nil && o.Audit.Infinite == nil: // no value is infinite
		return 0
	case o.leadsTo(a, func(t int) bool { return ofValue(t) < 0 }):
		return -1
	case o.leadsTo(a, func(t int) bool { return ofValue(t) > 0 }):
		return 1
	}
	return 0
}

func (o *optimum) trueTier(s int) tier { return o.tierOf(o.Infinity(s)) }

// judgeValues bounds |given - v*| by |given - v| ± E.
func (o *optimum) judgeValues(ctx context.Context, j *Judgement) error {
	givenTier := func(s int) tier { return o.tierOf(o.Audit.Infinite.ofValue(s)) }
	var infinite atomic.Int64
	distance, err := o.largest(ctx, func(w *workspace, s int) *rat.Frac {
		if givenTier(s) != o.trueTier(s) {
			infinite.Add(1)
			return nil
		}
		if o.doomed(s) {
			return nil
		}
		return w.given(&w.x, o.Audit.Values, s).Sub(w.v(&w.y, s)).Abs()
	})
	if err != nil {
		return err
	}
	j.MaxValueErrorAt = distance.state
	j.Values = &ValueFindings{
		MaxError: around(distance.height.Quo(o.scale), o.maxError.Quo(o.scale)),
		Infinite: int(infinite.Load()),
	}
	given := &valuation{o.m, o.Audit.Values, one}
	grid, err := given.grid(ctx)
	if err != nil {
		return err
	}
	j.Values.GreedyOptimal, err = o.greedyOptimal(ctx, given, scorer{
		tier:  func(a int) tier { return o.tierOfQ(a, givenTier) },
		exact: (*workspace).q,
		bound: func(w *workspace, a int) enclose.Interval { return w.boundQ(grid, a) },
	})
	return err
}

// judgeQ bounds |given - q*| by |given - q| ± βE.
func (o *optimum) judgeQ(ctx context.Context, j *Judgement) error {
	givenTier := func(a int) tier { return o.tierOf(o.Audit.Infinite.ofQ(a)) }
	grid, err := o.grid(ctx)
	if err != nil {
		return err
	}
	var infinite atomic.Int64
	distance, err := o.largest(ctx, func(w *workspace, s int) *rat.Frac {
		open := w.contenders(s, func(a int) enclose.Interval {
			if givenTier(a) != 0 || o.tierOfQ(a, o.trueTier) != 0 {
				return enclose.Anything()
			}
			return grid.Element(o.Audit.Q, a).Minus(w.boundQ(grid, a)).Abs()
		})
		worst := w.kept.SetNum(rat.Num{})
		for a := range w.among(open) {
			if givenTier(a) != o.tierOfQ(a, o.trueTier) {
				infinite.Add(1)
			} else if givenTier(a) == 0 {
				distance := w.given(&w.x, o.Audit.Q, a).Sub(w.q(&w.y, a)).Abs()
				raise(worst, distance)
			}
		}
		return worst
	})
	if err != nil {
		return err
	}
	j.MaxQErrorAt = distance.state
	j.Q = &ValueFindings{
		MaxError: around(distance.height.Quo(o.scale), o.maxError.Mul(o.m.Beta()).Quo(o.scale)),
		Infinite: int(infinite.Load()),
	}
	j.Q.GreedyOptimal, err = o.greedyOptimal(ctx, &o.valuation, scorer{
		tier:  givenTier,
		exact: func(w *workspace, z *rat.Frac, a int) *rat.Frac { return w.signed(z.SetAt(o.Audit.Q, a)) },
		bound: func(_ *workspace, a int) enclose.Interval { return grid.Element(o.Audit.Q, a) },
	})
	return err
}

// raise sets z to x if that is larger.
func raise(z, x *rat.Frac) {
	if x.Cmp(z) > 0 {
		z.Set(x)
	}
}

// given sets z to element i of an answer, in the workspace's scale and sign.
func (w *workspace) given(z *rat.Frac, answer *rat.Vector, i int) *rat.Frac {
	return w.signed(z.SetAt(answer, i).Mul(&w.unit))
}

// A scorer gives each action a score. The last two count only where the tier is 0.
type scorer struct {
	tier  func(a int) tier
	exact func(w *workspace, z *rat.Frac, a int) *rat.Frac
	bound func(w *workspace, a int) enclose.Interval
}

// greedyOptimal reports whether every action with its state's highest score is optimal.
func (o *optimum) greedyOptimal(ctx context.Context, v *valuation, score scorer) (bool, error) {
	var misled atomic.Bool
	inDoubt := func(a int) bool { return o.standings[a] != tied }
	err := v.each(ctx, func(w *workspace, s int) error {
		open := w.mayScoreHighest(s, score)
		if !slices.ContainsFunc(open, inDoubt) { // whichever it is, it is optimal
			return nil
		}
		for _, a := range w.greedy(open, score) {
			if o.standings[a] == noBetter {
				return o.undecided(s, a)
			}
			if o.standings[a] == worse {
				misled.Store(true)
			}
		}
		return nil
	})
	return !misled.Load(), err
}

// mayScoreHighest returns the actions of state s that the bounds do not rule out.
func (w *workspace) mayScoreHighest(s int, score scorer) []int {
	return w.contenders(s, func(a int) enclose.Interval {
		if score.tier(a) != 0 {
			return enclose.Anything()
		}
		return score.bound(w, a)
	})
}

// greedy returns those of some actions with the highest score, valid until the next call.
func (w *workspace) greedy(open []int, score scorer) []int {
	if len(open) == 1 {
		return open
	}
	w.chosen = w.chosen[:0]
	var highestTier tier
	highest := &w.y
	for a := range w.among(open) {
		ownTier := score.tier(a)
		score.exact(w, &w.x, a)
		order := cmp.Compare(ownTier, highestTier)
		if len(w.chosen) == 0 {
			order = 1
		} else if order == 0 && ownTier == 0 {
			order = w.x.Cmp(highest)
		}
		if order > 0 {
			highestTier = ownTier
			highest.Set(&w.x)
			w.chosen = w.chosen[:0]
		}
		if order >= 0 {
			w.chosen = append(w.chosen, a)
		}
	}
	return w.chosen
}
