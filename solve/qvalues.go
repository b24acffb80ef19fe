package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// QValues hold, for each action, the value of taking it once and acting optimally afterwards.
// Under [mdp.Average] they are relative values, and that of an optimal action is the bias of its state.
type QValues struct {
	// Optimal tells by action whether its Q-value equals the value of its state. It is decided
	// exactly, however close the Q-values are. At a doomed state no choice matters, and all
	// are true. At discount 1, a policy of optimal actions may still loop for ever.
	Optimal []bool
	// Result is the proof behind them. It is a finer one than was given, if that left an action open.
	Result *Result

	source qSource
}

// A qSource gives the Q-values of one criterion. Its methods serve [QValues.At].
type qSource interface {
	finite(a int) bool
	at(a int) (value, errorBound rat.Num) // of a finite one
}

// QValues returns the Q-values of the model that r solves. While some action is not known to be
// optimal or suboptimal, it solves again under these options, with more digits and then exactly.
func (r *Result) QValues(ctx context.Context, options Options) (*QValues, error) {
	const leastDigits, mostMarginDigits = 24, 800
	p, row, err := r.problemWithQValues()
	if err != nil {
		return nil, err
	}
	options.Epsilon = nil
	options.Trace = nil
	options.FinishedOnly = true
	options.NeedsPolicy = true
	isExact := false // r comes from an exact solve
	for {
		if r.Verdict != nil && r.Verdict.Claim == certify.Optimal {
			q, err := row.settledQValues(ctx, r, isExact)
			if q != nil || err != nil {
				return q, err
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
		isExact = options.Proof == ProofExact
	}
}

// problemWithQValues returns the problem that r solves, unless its criterion has no Q-values.
func (r *Result) problemWithQValues() (*mdp.Problem, treatment, error) {
	if r == nil || r.Certificate == nil {
		return nil, treatment{}, errors.New("solve: there is no result")
	}
	p := r.problem()
	row, err := treatmentOf(p)
	endless := p.Query() != nil && p.Query().EndlessIsInfinite
	switch {
	case err == nil && row.qValues == nil:
		err = fmt.Errorf("solve: the criterion %q has no Q-values", p.Criterion())
	case endless && slices.Contains(r.Certificate.Doomed, true):
		err = errors.New("the maximum is infinite at some states, and there are no Q-values for that: " +
			"leave out --q-table, or ask with --until for the best policy that surely arrives")
	}
	return p, row, err
}

func (r *Result) problem() *mdp.Problem {
	return cmp.Or(r.Certificate.Problem, r.Certificate.Model.Problem())
}

// settledQValues returns nil if the optimum r leaves an action open, and a finer one can be asked for.
func (t treatment) settledQValues(ctx context.Context, r *Result, isExact bool) (*QValues, error) {
	optimal, err := certify.OptimalActions(ctx, r.Certificate)
	if _, open := errors.AsType[*certify.Rejection](err); open && !isExact {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	source, settled := t.qValues(r)
	if !settled {
		return nil, nil
	}
	return &QValues{Optimal: optimal, Result: r, source: source}, nil
}

// At returns the Q-value of action a, and how far that may be from the truth. finite is false if the
// action is infinitely bad: it may lead to a doomed state, or belongs to one, or it lowers the gain.
// Any number of goroutines may call At.
func (q *QValues) At(a int) (value, errorBound rat.Num, finite bool) {
	if !q.Finite(a) {
		return rat.Num{}, rat.Num{}, false
	}
	value, errorBound = q.source.at(a)
	return value, errorBound, true
}

// Finite is the last result of [QValues.At], without the cost of the others.
func (q *QValues) Finite(a int) bool { return q.source.finite(a) }

// A sumQ gives the Q-values of a sum of rewards.
type sumQ struct {
	c      *certify.Certificate
	values *rat.Vector // by state, times the denominator
	errors *rat.Vector // by state; nil if the values are exact
}

func newSumQ(r *Result) (qSource, bool) {
	q := sumQ{c: r.Certificate, values: r.Certificate.Values}
	if r.Certificate.Offsets != nil {
		q.values = rat.NewVector(r.Certificate.Model.States())
		for s := range q.values.Len() {
			q.values.Set(s, r.Certificate.Value(s))
		}
	}
	if !r.Verdict.Exact {
		q.errors = errorsByState(r)
	}
	return q, true
}

func errorsByState(r *Result) *rat.Vector {
	bounds := rat.NewVector(r.Certificate.Model.States())
	for s := range bounds.Len() {
		bound, _ := r.Verdict.ErrorAt(s)
		bounds.Set(s, bound)
	}
	return bounds
}

// unitOf returns the denominator of the numbers in c.
func unitOf(c *certify.Certificate) rat.Num { return *cmp.Or(c.Denominator, new(rat.Int(1))) }

func (q sumQ) finite(a int) bool { return q.c.Doomed == nil || !doomedAction(q.c, a) }

func (q sumQ) at(a int) (value, errorBound rat.Num) {
	c := q.c
	m := c.Model
	// q = r + γ Σ p(t) v(t), and its error is γ Σ p(t) e(t).
	var sum rat.Frac
	unit := unitOf(c)
	ahead := m.Expect(&sum, a, q.values).Num().Mul(m.Discount())
	value = m.Reward(a).Mul(unit).Add(ahead).Quo(unit)
	if q.errors != nil {
		errorBound = m.Expect(&sum, a, q.errors).Num().Mul(m.Discount())
	}
	return value, errorBound
}

func doomedAction(c *certify.Certificate, a int) bool {
	for _, t := range c.Model.Successors(a) {
		if c.Doomed[t] {
			return true
		}
	}
	return c.Doomed[c.Model.StateOf(a)]
}
