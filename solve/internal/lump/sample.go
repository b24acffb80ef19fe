package lump

import (
	"math/rand/v2"

	"dmdpcert/solve/internal/modular"
	"dmdpcert/solve/internal/process"
)

// samples is how many states [Promising] looks at.
const samples = 512

// Promising guesses from a sample, at a small part of its cost, whether
// [Residues.Bisimulation] would make a large model much smaller.
//
// It compares the next few steps from each sampled state. If no two look alike, little
// will merge. If nearly all do, as along a chain, the sample says nothing, and such
// models are quick to solve as they are. Many kinds, each seen often, are the mark of
// a model that is composed of parts.
func Promising(m process.Model) bool {
	l := &looker{m: m, workLeft: max(m.Transitions()/8, 1<<18)}
	if fanOut := m.Transitions() / m.States(); fanOut*fanOut > 2*l.workLeft/samples {
		return false // even two steps would cost too much
	}
	for depth := 2; depth <= 64; depth++ {
		kinds := map[uint64]bool{}
		rng := rand.New(rand.NewPCG(1, 1))
		for range samples {
			kinds[l.look(rng.IntN(m.States()), depth)] = true
		}
		if l.workLeft < 0 {
			return false
		}
		if len(kinds) >= samples/16 {
			return len(kinds) <= samples*3/4
		}
	}
	return false
}

type looker struct {
	m        process.Model
	reducer  reducer
	workLeft int
}

// look returns a hash of all that can happen within so many steps of state s.
func (l *looker) look(s, depth int) (hash uint64) {
	if depth == 0 || l.workLeft < 0 {
		return 0
	}
	for a, end := l.m.ActionRange(s); a < end; a++ {
		sum := l.reducer.residue(l.m.Reward(a))
		for k, t := range l.m.Successors(a) {
			ahead := scramble(1+l.look(int(t), depth-1)) >> 3
			sum = prime.Add(sum, modular.Product(l.reducer.residue(l.m.Probability(a, k)), ahead))
		}
		l.workLeft -= 1 + len(l.m.Successors(a))
		hash += scramble(1 + sum)
	}
	return hash
}
