// Package floats reads the numbers of a model as floats, straight from their digits,
// for the solver and for the diagnoses of an audit. Nothing that is proven rests on it.
package floats

import (
	"math"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Reader reads one model, for one goroutine. Each result is within eight roundings
// of the exact number, unless it underflows or overflows.
type Reader struct {
	table   *compact.Table
	factor  float64
	scratch rat.Frac

	// The row read last, since the next action often shares it.
	row     *compact.Row
	miss    float64   // its written sum, minus 1
	weights []float64 // where they were written, or nil
	lack    float64
}

// NewReader returns a reader whose weights are the probabilities times factor.
func NewReader(m *mdp.Model, factor float64) *Reader {
	return &Reader{table: compact.Of(m), factor: factor}
}

// tens holds the powers of ten that floats can.
var tens = func() (table [309]float64) {
	for k := range table {
		table[k] = math.Pow10(k)
	}
	return table
}()

// floatOf is list.Num(c).Float64(), with no detour for a decimal.
func floatOf(list *compact.List, c compact.Cell) float64 {
	places, isDecimal := c.Places()
	if !isDecimal || places >= len(tens) {
		return list.Num(c).Float64()
	}
	x := float64(c.Digits()) / tens[places]
	if c.Negative() {
		return -x
	}
	return x
}

// Reward returns the reward of action a.
func (r *Reader) Reward(a int) float64 {
	action := r.table.Action(a)
	cell, list := action.WrittenReward()
	reward := floatOf(list, cell)
	if action.Weighted() {
		r.enter(action)
		return reward * (1 + r.miss)
	}
	return reward
}

// Weights sets weights[k] to that of action a's successor k, and returns 1 minus the
// action's mass. The caller must leave the weights as they are until the next call.
func (r *Reader) Weights(a int, weights []float64) (lack float64) {
	action := r.table.Action(a)
	r.enter(action)
	if r.weights != nil {
		copy(weights, r.weights)
	} else {
		r.convert(action, weights)
		r.lack = r.lackOf(action)
	}
	r.weights = weights
	return r.lack
}

func (r *Reader) enter(action compact.Action) {
	if action.Row != r.row {
		r.row = action.Row
		r.miss = math.Ldexp(action.Miss(&r.scratch).Frexp())
		r.weights = nil
	}
}

// convert sets the weights of the row entered last.
func (r *Reader) convert(action compact.Action, weights []float64) {
	factor := r.factor
	if action.Rescaled() {
		if math.Abs(r.miss) > 0.25 { // the written numbers may then be of any size
			for k := range weights {
				weights[k] = factor * action.Probability(k).Float64()
			}
			return
		}
		factor /= 1 + r.miss
	}
	written := action.Written(len(weights))
	for k, c := range written.Cells {
		weights[k] = factor * floatOf(&written, c)
	}
}

func (r *Reader) lackOf(action compact.Action) float64 {
	switch {
	case action.Whole():
		return 0
	case action.Stop().Sign() == 0:
		return -r.miss
	}
	return rat.Int(1).Sub(action.Mass()).Float64()
}
