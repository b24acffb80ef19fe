package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// QValues hold, for each action, the value of taking it once and acting optimally afterwards.
type QValues struct {
	// Optimal tells by action whether its Q-value equals the value of its state. It is decided
	// exactly, however close the Q-values are. At a doomed state no choice matters, and all
	// are true. At discount 1, a policy of optimal actions may still loop for ever.
	Optimal []bool
	// Result is the proof behind them. It is a finer one than was given, if that left an action open.
	Result *Result

	errors *rat.Vector // by state; nil if the values are exact
}

// QValues returns the Q-values of the model that r solves. While some action is not known to be
// optimal or suboptimal, it solves again under these options, with more digits and then exactly.
func (r *Result) QValues(ctx context.Context, options Options) (*QValues, error) {
	const leastDigits, mostMarginDigits = 24, 800
	p, err := r.problemWithQValues()
	if err != nil {
		return nil, err
	}
	options.Epsilon = nil
	options.Trace = nil
	options.FinishedOnly = true
	for {
		if r.Verdict != nil && r.Verdict.Claim == certify.Optimal {
			optimal, err := certify.OptimalActions(ctx, r.Certificate)
			if err == nil {
				return newQValues(r, optimal), nil
			}
			if _, open := errors.AsType[*certify.Rejection](err); !open || r.Verdict.Exact {
				return nil, err
			}
		}
		options.Digits = max(2*options.Digits, leastDigits)
		if options.Digits > mostMarginDigits {
			options.Digits = 0
			options.Proof = ProofExact
		}
		finer, err := Problem(ctx, p, options)
		if err != nil {
			return nil, err
		}
		r = finer
	}
}

// problemWithQValues returns the problem that r solves, unless its criterion has no Q-values.
func (r *Result) problemWithQValues() (*mdp.Problem, error) {
	if r == nil || r.Certificate == nil {
		return nil, errors.New("solve: there is no result")
	}
	p := cmp.Or(r.Certificate.Problem, r.Certificate.Model.Problem())
	row, err := treatmentOf(p)
	if err == nil && !row.hasQValues {
		err = fmt.Errorf("solve: the criterion %q has no Q-values", p.Criterion())
	}
	return p, err
}

func newQValues(r *Result, optimal []bool) *QValues {
	q := &QValues{Optimal: optimal, Result: r}
	if !r.Verdict.Exact {
		q.errors = rat.NewVector(r.Certificate.Model.States())
		for s := range q.errors.Len() {
			bound, _ := r.Verdict.ErrorAt(s)
			q.errors.Set(s, bound)
		}
	}
	return q
}

// At returns the Q-value of action a, and how far that may be from the truth. finite is false
// if the action may lead to a doomed state, or belongs to one: it is then infinitely bad.
// Any number of goroutines may call At.
func (q *QValues) At(a int) (value, errorBound rat.Num, finite bool) {
	c := q.Result.Certificate
	m := c.Model
	if c.Doomed != nil && doomedAction(c, a) {
		return rat.Num{}, rat.Num{}, false
	}
	// q = r + γ Σ p(t) v(t), and its error is γ Σ p(t) e(t).
	var sum rat.Frac
	unit := rat.Int(1)
	if c.Denominator != nil {
		unit = *c.Denominator
	}
	ahead := m.Expect(&sum, a, c.Values).Num().Mul(m.Discount())
	value = m.Reward(a).Mul(unit).Add(ahead).Quo(unit)
	if q.errors != nil {
		errorBound = m.Expect(&sum, a, q.errors).Num().Mul(m.Discount())
	}
	return value, errorBound, true
}

func doomedAction(c *certify.Certificate, a int) bool {
	for _, t := range c.Model.Successors(a) {
		if c.Doomed[t] {
			return true
		}
	}
	return c.Doomed[c.Model.StateOf(a)]
}
