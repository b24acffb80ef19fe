package arrays

import (
	"math"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/layout"
)

// The sums here are floats, since they only choose the words of a message.

// sumTolerance allows for probabilities that were rounded to three places.
const sumTolerance = 0.005

// askOrder refuses an array whose shape leaves the order open. It offers the orders
// in which the rows sum to 1, or the two usual ones if there is none.
func (r *reader) askOrder() error {
	m := r.transitions
	what := "axes"
	if len(m.shape) == 2 {
		what = "rows"
	}
	offers := r.stochasticReadings()
	if len(offers) == 0 {
		offers = layout.Readings(m.shape)[:2]
		return m.errorf("the shape %v leaves the order of the %s open: give %s", m.shape, what, layout.Offer(offers))
	}
	return m.errorf("the shape %v leaves the order of the %s open. "+
		"The rows sum to 1 with %s: give the one that is meant",
		m.shape, what, layout.Offer(offers))
}

// checkOrder notes a cause if the rows sum to 1 only in another order.
func (r *reader) checkOrder() {
	if len(r.Order) != 3 || r.options.Rates || r.rowsSumToOne() {
		return
	}
	offers := r.stochasticReadings()
	if len(offers) == 0 {
		return
	}
	r.review.Cause = "the array was read as " + layout.Spell(r.Order) +
		", and its rows sum to 1 in another order: give " + layout.Offer(offers)
	if slices.Contains([]mdp.Rows{mdp.Rescale, mdp.Snap, mdp.StopShort}, r.options.Rows) {
		r.b.Notice(r.review.Cause)
	}
}

func isNearOne(sum float64) bool { return math.Abs(sum-1) <= sumTolerance }

// rowsSumToOne reports whether each row that has numbers sums to about 1, as it is read.
func (r *reader) rowsSumToOne() bool {
	for run := range r.entries.runs() {
		own := r.entries.entries(run)
		sum := 0.0
		for i := own.first; i < own.end; i++ {
			sum += r.transitions.approximate(r.entries.values.At(i))
		}
		if own.len() > 0 && !isNearOne(sum) && !math.IsNaN(sum) {
			return false
		}
	}
	return true
}

// stochasticReadings returns the readings in which each row that has numbers sums to about 1.
func (r *reader) stochasticReadings() []layout.Reading {
	return slices.DeleteFunc(layout.Readings(r.transitions.shape), func(other layout.Reading) bool {
		return r.transitions.byAction && other.Order[0] != 'a' || !r.isStochastic(other)
	})
}

func (r *reader) isStochastic(other layout.Reading) bool {
	const sparsest = 16 // rows for each entry; past that, the sums would outweigh the input
	if other.Rows > sparsest*r.entries.values.Len() || r.ctx.Err() != nil {
		return false
	}
	sums := make([]float64, other.Rows)
	for run := range r.entries.runs() {
		own := r.entries.entries(run)
		for i := own.first; i < own.end; i++ {
			row, _ := other.Split(other.Order, r.Join(r.Order, r.entries.rowOf(run), int(r.entries.next[i])))
			sums[row] += r.transitions.approximate(r.entries.values.At(i))
			if sums[row] > 1+sumTolerance {
				return false
			}
		}
	}
	misses := func(sum float64) bool { return sum != 0 && !isNearOne(sum) && !math.IsNaN(sum) }
	return slices.ContainsFunc(sums, isNearOne) && !slices.ContainsFunc(sums, misses)
}
