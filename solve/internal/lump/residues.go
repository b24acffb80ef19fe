// Package lump finds the states and the actions that can be merged, and the ties
// that follow from the equations of their classes.
//
// It compares numbers modulo a prime. Each answer is therefore a guess, though
// almost never a wrong one, and the checker confirms the proof that rests on it.
package lump

import (
	"context"
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/modular"
	"dmdpcert/solve/internal/process"
)

const prime = modular.Largest

// Residues are a set of actions with their numbers taken modulo the prime.
type Residues struct {
	set    *process.Actions
	rows   graph.Graph // from slot to successors
	weight []uint64    // by transition: the probability
	reward []uint64    // by slot

	duration []uint64    // by slot; nil if each is 1
	reversed graph.Graph // see predecessors
}

// Reduce returns the residues of a set of actions.
func Reduce(ctx context.Context, set *process.Actions) (*Residues, error) {
	m := set.Model
	r := &Residues{
		set:    set,
		rows:   set.Rows(),
		weight: make([]uint64, set.Transitions),
		reward: make([]uint64, set.Len()),
	}
	return r, process.Each(ctx, set.Len(), set.Len()+set.Transitions, func(lo, hi int) {
		var reducer reducer
		for slot := lo; slot < hi; slot++ {
			a, first := int(set.Action[slot]), int(r.rows.Start[slot])
			r.reward[slot] = reducer.residue(m.Reward(a))
			for k := range r.rows.Out(int32(slot)) {
				r.weight[first+k] = reducer.residue(m.Probability(a, k))
			}
		}
	})
}

// SetDurations gives each action a duration, for [Equations.Derive].
func (r *Residues) SetDurations(duration func(a int) rat.Num) {
	var reducer reducer
	r.duration = make([]uint64, r.set.Len())
	for slot, a := range r.set.Action {
		r.duration[slot] = reducer.residue(duration(int(a)))
	}
}

// A reducer maps fractions to residues, and remembers the inverses of a few denominators.
type reducer struct {
	recent [61]struct{ denominator, inverse uint64 }
}

// tenths holds the inverse of each power of ten that a decimal may have below it.
var tenths = func() (table [packed.MostPlaces + 1]uint64) {
	table[0] = 1
	tenth := prime.Inverse(10)
	for k := 1; k < len(table); k++ {
		table[k] = modular.Product(table[k-1], tenth)
	}
	return table
}()

func (r *reducer) residue(x rat.Num) uint64 {
	if digits, places, ok := x.Digits(); ok {
		size := modular.Product(digits%uint64(prime), tenths[places])
		if x.Sign() < 0 {
			return prime.Sub(0, size)
		}
		return size
	}
	n, d := prime.Residue(x)
	known := &r.recent[d%uint64(len(r.recent))]
	if known.denominator != d {
		known.denominator = d
		known.inverse = prime.Inverse(d)
	}
	return modular.Product(n, known.inverse)
}

// equation returns a hash of a slot's reward and of its probability into each class
// other than 0: the right side of its equation, at a random point.
func (r *Residues) equation(slot int, classOf []int32) uint64 {
	sum := r.reward[slot]
	for e := r.rows.Start[slot]; e < r.rows.Start[slot+1]; e++ {
		point := scramble(uint64(classOf[r.rows.To[e]])) >> 3 // below the prime, and 0 for class 0
		sum = prime.Add(sum, modular.Product(r.weight[e], point))
	}
	return sum
}

// scramble is a one-to-one map of words that looks random, and keeps 0.
func scramble(x uint64) uint64 {
	x *= 0x9e3779b97f4a7c15
	x = (x ^ x>>32) * 0xd6e8feb86659fd93
	return x ^ x>>32
}

// predecessors returns the graph from each state to those with an action that may lead to it.
func (r *Residues) predecessors() graph.Graph {
	if r.reversed.Start == nil {
		r.reversed = r.rows.Merged(r.set.First).Reverse()
	}
	return r.reversed
}

// MayEarn returns, by state, whether an action with a reward or a cost can be reached from it.
func (r *Residues) MayEarn() []bool {
	earns := make([]bool, r.set.States())
	for s := range earns {
		first, end := r.set.Slots(s)
		earns[s] = slices.ContainsFunc(r.reward[first:end], func(reward uint64) bool { return reward != 0 })
	}
	r.predecessors().Spread(earns)
	return earns
}
