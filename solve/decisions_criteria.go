package solve

import (
	"context"
	"errors"
	"math"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// stationaryChoosing has all but what depends on the kind of Q-values.
func stationaryChoosing(ctx context.Context, r *Result, t *tally) (*choosing, error) {
	c := r.Certificate
	all := &choosing{m: c.Model, chosen: func(s int) int { return c.Policy[s] }, doubt: r.Verdict.ErrorBound.Float64()}
	optimal, err := certify.OptimalActions(ctx, c)
	if _, isOpen := errors.AsType[*certify.Rejection](err); isOpen {
		t.TiesProven = false
		return all, nil
	}
	all.optimal = func(a int) bool { return optimal[a] }
	return all, err
}

func sumDecisions(ctx context.Context, r *Result, t *tally) error {
	c, err := stationaryChoosing(ctx, r, t)
	if err != nil {
		return err
	}
	c.q, _ = newSumQ(r)
	c.ahead = floatsOf(c.q.(sumQ).values, unitOf(r.Certificate))
	return t.add(ctx, c)
}

func longRunDecisions(ctx context.Context, r *Result, t *tally) error {
	c, err := stationaryChoosing(ctx, r, t)
	if err != nil {
		return err
	}
	source, settled := newLongRunQ(r)
	q := source.(*longRunQ)
	_, _, hasBias := r.Verdict.BiasAt(0)
	t.isUnproven = !settled || !hasBias
	c.q = q
	c.ahead = floatsOf(q.bias, unitOf(r.Certificate))
	c.gain = floatsOf(r.Certificate.Values, unitOf(r.Certificate))
	for _, bound := range floatsOf(q.biasErrors, rat.Int(1)) {
		c.doubt = max(c.doubt, bound)
	}
	return t.add(ctx, c)
}

// floatsOf divides by the unit in floats, since a long fraction is dear to reduce.
func floatsOf(v *rat.Vector, unit rat.Num) []float64 {
	var x rat.Frac
	unitFraction, unitExponent := x.SetNum(unit).Frexp()
	all := make([]float64, v.Len())
	for s := range all {
		fraction, exponent := x.SetAt(v, s).Frexp()
		all[s] = math.Ldexp(fraction/unitFraction, exponent-unitExponent)
	}
	return all
}

// stageDecisions looks at as many of the first stages as take about a second.
func stageDecisions(ctx context.Context, r *Result, t *tally) error {
	const work, workOfState = 200_000_000, 100
	p := r.problem()
	m := p.Model()
	t.Stages = min(p.Horizon(), max(1, work/(m.Transitions()+workOfState*m.States())))
	var ahead []float64
	var doubt float64
	return r.Verdict.Stages(ctx, func(st *certify.Stage) error {
		if st.Index() < t.Stages {
			c := &choosing{stage: st.Index(), m: st.Model(), chosen: st.Action, optimal: st.Optimal, q: stageQ{st}}
			c.ahead = ahead
			c.doubt = doubt
			if err := t.add(ctx, c); err != nil {
				return err
			}
		}
		if 0 < st.Index() && st.Index() <= t.Stages {
			ahead, doubt = stageFloats(st, m.States())
		}
		return nil
	})
}

func stageFloats(st *certify.Stage, states int) (values []float64, doubt float64) {
	values = make([]float64, states)
	for s := range values {
		value, bound := st.Value(s)
		values[s] = value.Float64()
		doubt = max(doubt, bound.Float64())
	}
	return values, doubt
}

// A stageQ gives the Q-values of one stage of a horizon.
type stageQ struct{ *certify.Stage }

func (stageQ) finite(int) bool                        { return true }
func (q stageQ) at(a int) (value, errorBound rat.Num) { return q.Q(a) }
