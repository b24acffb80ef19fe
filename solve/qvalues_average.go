package solve

import (
	"dmdpcert/certify"
	"dmdpcert/rat"
)

// A longRunQ gives the Q-values of the long-run average, which are relative as the bias is:
//
//	q(a) = r(a) - τ(a) g(s) + Σ p(t) h(t)
//
// An action that lowers the gain falls behind without bound, so it is infinitely bad.
type longRunQ struct {
	c                      *certify.Certificate
	bias                   *rat.Vector
	gainErrors, biasErrors *rat.Vector // by state
	lowersGain             []bool      // by action
}

// newLongRunQ returns false if the errors leave open whether some action lowers the gain.
func newLongRunQ(r *Result) (qSource, bool) {
	m := r.Certificate.Model
	q := &longRunQ{
		c:          r.Certificate,
		bias:       r.Certificate.Evidence.(*certify.Average).Bias,
		gainErrors: errorsByState(r),
		biasErrors: rat.NewVector(m.States()),
		lowersGain: make([]bool, m.Actions()),
	}
	for s := range m.States() {
		_, bound, _ := r.Verdict.BiasAt(s)
		q.biasErrors.Set(s, bound)
	}
	hasOneGain := hasOneValue(q.c)
	var sum rat.Frac
	for s := range m.States() {
		for a, end := m.ActionRange(s); a < end; a++ {
			if hasOneGain && !m.MayEnd(a) {
				continue
			}
			drift := m.Expect(&sum, a, q.c.Values).Num().Sub(q.c.Values.At(s))
			if drift.Sign() == 0 { // the checker has then shown that the true one is 0
				continue
			}
			doubt := m.Expect(&sum, a, q.gainErrors).Num().Add(q.gainErrors.At(s))
			if drift.Abs().Cmp(doubt.Mul(unitOf(q.c))) <= 0 {
				return q, false
			}
			q.lowersGain[a] = true
		}
	}
	return q, true
}

// hasOneValue reports whether all states of c have the same.
func hasOneValue(c *certify.Certificate) bool {
	for s := range c.Values.Len() {
		if c.Values.At(s).Cmp(c.Values.At(0)) != 0 {
			return false
		}
	}
	return true
}

func (q *longRunQ) finite(a int) bool { return !q.lowersGain[a] }

func (q *longRunQ) at(a int) (value, errorBound rat.Num) {
	m := q.c.Model
	s, duration, unit := m.StateOf(a), m.Duration(a), unitOf(q.c)
	var sum rat.Frac
	ahead := m.Expect(&sum, a, q.bias).Num().Sub(duration.Mul(q.c.Values.At(s)))
	errorBound = m.Expect(&sum, a, q.biasErrors).Num().Add(duration.Mul(q.gainErrors.At(s)))
	return m.Reward(a).Mul(unit).Add(ahead).Quo(unit), errorBound
}
