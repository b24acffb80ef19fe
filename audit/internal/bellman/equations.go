package bellman

import (
	"iter"
	"math"
)

// Equations are the optimality equations with claimed numbers put in, and the
// discount left open. A claimed value of NaN is unknown, and what needs it is passed over.
type Equations struct {
	// Skip, if not nil, names the states whose equations are left out.
	Skip func(s int) bool

	model    *Model
	minimize bool
	values   []float64 // by state
	q        []float64 // by action; nil if values are claimed
	next     []float64 // by action: Σ p(t) values[t]
}

// ForValues returns the equations v(s) = best over a of r + γ Σ p(t) v(t).
func (f *Model) ForValues(values []float64, minimize bool) *Equations {
	return &Equations{model: f, minimize: minimize, values: values, next: f.expect(values)}
}

// ForQ returns the equations q(a) = r + γ Σ p(t) × the best q at t.
func (f *Model) ForQ(q []float64, minimize bool) *Equations {
	values := make([]float64, f.Exact.States())
	for s := range values {
		first, end := f.Exact.ActionRange(s)
		for a := first; a < end; a++ {
			if a == first || math.IsNaN(values[s]) || beats(q[a], values[s], minimize) {
				values[s] = q[a]
			}
		}
	}
	e := f.ForValues(values, minimize)
	e.q = q
	return e
}

func beats(x, y float64, minimize bool) bool {
	if minimize {
		return x < y
	}
	return x > y
}

// terms yields each equation as a pair (x, y) that stands for x = γ y. Which action
// is the best depends on the discount.
func (e *Equations) terms(discount float64) iter.Seq2[float64, float64] {
	m, reward := e.model.Exact, e.model.reward
	return func(yield func(x, y float64) bool) {
		for s, value := range e.values {
			if e.Skip != nil && e.Skip(s) {
				continue
			}
			if e.q == nil {
				r, next := e.best(s, discount)
				if !yield(value-r, next) {
					return
				}
				continue
			}
			for a, end := m.ActionRange(s); a < end; a++ {
				if !yield(e.q[a]-reward[a], e.next[a]) {
					return
				}
			}
		}
	}
}

// best returns the reward and the expected next value of the best action of state
// s. Both are 0 at a terminal state.
func (e *Equations) best(s int, discount float64) (reward, next float64) {
	bestQ := math.NaN()
	for a, end := e.model.Exact.ActionRange(s); a < end; a++ {
		q := e.model.reward[a] + discount*e.next[a]
		if math.IsNaN(bestQ) || beats(q, bestQ, e.minimize) {
			bestQ = q
			reward = e.model.reward[a]
			next = e.next[a]
		}
	}
	return reward, next
}

// Residual returns the greatest difference between the two sides of an equation.
func (e *Equations) Residual(discount float64) float64 {
	residual := 0.0
	for x, y := range e.terms(discount) {
		if miss := math.Abs(x - discount*y); miss > residual {
			residual = miss
		}
	}
	return residual
}

// FitDiscount returns the discount that fits best by least squares, γ = Σ xy / Σ y²,
// or NaN. It begins with the actions that are best at the guess.
func (e *Equations) FitDiscount(guess float64) float64 {
	for range 8 {
		var xy, yy float64
		for x, y := range e.terms(guess) {
			if math.IsNaN(x) || math.IsNaN(y) {
				continue
			}
			xy += x * y
			yy += y * y
		}
		fitted := xy / yy
		if fitted == guess || math.IsNaN(fitted) {
			return fitted
		}
		guess = fitted
	}
	return guess
}
