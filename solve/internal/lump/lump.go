// Package lump finds the classes of a margin proof: the coarsest partition of a
// policy's chain in which all states of a class have the same reward and the same
// probability into each class.
//
// It compares numbers modulo a prime. The answer is a guess, though almost never a
// wrong one, and the checker confirms it exactly.
package lump

import (
	"context"
	"math/rand/v2"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/modular"
)

const prime = modular.Largest

// Classes returns the classes of the policy, if under them the two actions of every
// pair give each class but 0 the same probability. Class 0 is the states worth 0.
func Classes(ctx context.Context, m *mdp.Model, policy []int, pairs [][2]int) (classes []int, ok bool) {
	var h hasher
	p := newPartition(m, policy, &h)
	for len(p.work) > 0 && ctx.Err() == nil {
		p.splitByNext()
	}
	rng := rand.NewPCG(1, 1)
	keys := make([]uint64, len(p.blocks))
	for b := 1; b < len(keys); b++ {
		keys[b] = rng.Uint64() % uint64(prime)
	}
	spread := func(a int) (sum uint64) {
		for k, t := range m.Successors(a) {
			sum = prime.Add(sum, prime.Mul(h.residue(m.Probability(a, k)), keys[p.blockOf[t]]))
		}
		return sum
	}
	last, lastSpread := -1, uint64(0)
	for _, pair := range pairs {
		if pair[1] != last {
			last, lastSpread = pair[1], spread(pair[1])
		}
		if spread(pair[0]) != lastSpread || ctx.Err() != nil {
			return nil, false
		}
	}
	classes = make([]int, len(policy))
	for s, b := range p.blockOf {
		classes[s] = int(b)
	}
	return classes, true
}

// A hasher maps fractions to residues, and remembers the inverses of a few denominators.
type hasher struct{ recent [64][2]uint64 }

func (h *hasher) residue(x rat.Num) uint64 {
	n, d := prime.Residue(x)
	known := &h.recent[d%61]
	if known[0] != d {
		*known = [2]uint64{d, prime.Inverse(d)}
	}
	return prime.Mul(n, known[1])
}
