package induction

import (
	"context"
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/rat"
)

// Two states have the same value if their best actions have the same reward and the same spread: the
// same probability into each class of the next stage, class 0 apart. So the classes of one stage
// give those of the one before, with no fixed point to find. Two actions tie for the same reason.
//
// A hash proposes a leader for each state, and exact arithmetic decides whether it joins that class.

// A classifier is the memory in which classes are found.
type classifier struct {
	hashes  []uint64 // by state; 0 if its value is 0
	leaders []int32
	index   index // of the leaders
}

// classify sets the classes of the stage in hand, whose best actions are settled. A class is 1 + its leader.
func (p *pass) classify(ctx context.Context) error {
	c := &p.classes
	c.hashes = resized(c.hashes, p.states)
	p.now.class = resized(p.now.class, p.states)
	err := p.sweepStates(ctx, func(w *worker, lo, hi int) error {
		for s := lo; s < hi; s++ {
			c.hashes[s] = w.hash(s)
		}
		return nil
	})
	if err != nil {
		return err
	}
	return p.joinClasses(ctx)
}

// joinClasses puts each state into the class that its hash proposes, if that is proven, and else into its own.
func (p *pass) joinClasses(ctx context.Context) error {
	p.classes.propose(p.now.class)
	return p.sweepStates(ctx, func(w *worker, lo, hi int) error {
		for s := lo; s < hi; s++ {
			leader := int(p.now.class[s]) - 1
			if leader >= 0 && leader != s && !w.sameValue(s, leader) {
				p.now.class[s] = int32(s + 1)
			}
		}
		return nil
	})
}

// propose gives each state the class of the first with the same hash.
func (c *classifier) propose(class []int32) {
	c.index.reset()
	c.leaders = c.leaders[:0]
	for s, hash := range c.hashes {
		class[s] = 0
		if hash == 0 {
			continue
		}
		i, found := c.index.find(hash, func(i int32) bool { return c.hashes[c.leaders[i]] == hash })
		if !found {
			c.leaders = append(c.leaders, int32(s))
		}
		class[s] = c.leaders[i] + 1
	}
}

// leadingAction returns the first of the best actions of state s, which has one.
func (p *pass) leadingAction(s int) int { return int(p.best[p.layout.table.FirstAction[s]]) }

// sameValue reports whether two states that are not in class 0 are proven to have the same value.
func (w *worker) sameValue(s, t int) bool {
	switch {
	case w.unit != nil && w.now.longs[s].equal(&w.now.longs[t]):
		return true
	case w.layout == nil:
		return w.problem.TerminalValue(s).Cmp(w.problem.TerminalValue(t)) == 0
	}
	return w.tie(w.leadingAction(s), w.leadingAction(t))
}

// sameSpread reports whether actions a and b give each class other than 0 the same probability.
func (w *worker) sameSpread(a, b int) bool {
	rowA, rowB := w.longRowOf(a), w.longRowOf(b)
	w.spreads[0] = w.byClass(w.spreads[0], a)
	w.spreads[1] = w.byClass(w.spreads[1], b)
	ofA, ofB := w.spreads[0], w.spreads[1]
	w.worked += callCost * (len(ofA) + len(ofB)) * len(rowA.denominator.Bits())
	for len(ofA) > 0 && len(ofB) > 0 && ofA[0]>>32 == ofB[0]>>32 {
		ofA = rowA.firstShare(&w.sum, ofA)
		ofB = rowB.firstShare(&w.term, ofB)
		if rowA.denominator.Cmp(&rowB.denominator) != 0 {
			w.sum.Set(w.rest.Mul(&w.sum, &rowB.denominator))
			w.term.Set(w.rest.Mul(&w.term, &rowA.denominator))
		}
		if w.sum.Cmp(&w.term) != 0 {
			return false
		}
	}
	return len(ofA)+len(ofB) == 0
}

// byClass returns class<<32 + k for each successor k of action a that is not in class 0, in increasing order.
func (w *worker) byClass(entries []uint64, a int) []uint64 {
	entries = entries[:0]
	for k, t := range w.layout.successors(a) {
		if class := w.later.class[t]; class != 0 {
			entries = append(entries, uint64(class)<<32|uint64(k))
		}
	}
	slices.Sort(entries)
	return entries
}

// firstShare sets z to the weight of the first class among the entries, and returns those of the others.
func (r *longRow) firstShare(z *big.Int, entries []uint64) []uint64 {
	class := entries[0] >> 32
	z.SetInt64(0)
	for len(entries) > 0 && entries[0]>>32 == class {
		z.Add(z, &r.weights[uint32(entries[0])])
		entries = entries[1:]
	}
	return entries
}

// hash returns 0 if the value of state s is proven to be 0, and else an odd
// number that tends to be the same for just those states that sameValue joins.
func (w *worker) hash(s int) uint64 {
	exact := w.unit != nil && w.now.longs[s].exact()
	switch {
	case w.now.balls[s].IsZero(), exact && w.now.longs[s].lo.Sign() == 0:
		return 0
	case exact:
		return scramble(residue(&w.now.longs[s].lo, &w.rest)) | 1
	case w.layout == nil:
		return w.hashOf(w.problem.TerminalValue(s)) | 1
	}
	a := w.leadingAction(s)
	row, next := w.longRowOf(a), w.layout.successors(a)
	w.worked += callCost + 4*len(next)
	sum := uint64(0) // Σ γ × p × the hash of its class, which is 0 for class 0
	for k, weight := range row.residues {
		sum = (sum + timesResidue(weight, scramble(uint64(w.later.class[next[k]]))>>3)) % prime
	}
	return scramble(sum^w.hashOf(w.layout.model.Reward(a))) | 1
}

func (w *worker) hashOf(x rat.Num) uint64 {
	if x.Sign() == 0 {
		return 0
	}
	w.frac.SetNum(x.Reduce())
	return scramble(scramble(residue(&w.frac.N, &w.rest)) + residue(&w.frac.D, &w.rest))
}

// Residues are modulo this prime.
const prime = 1<<61 - 1

var bigPrime = big.NewInt(prime)

func residue(n, scratch *big.Int) uint64 {
	if n.IsUint64() {
		return n.Uint64() % prime
	}
	return scratch.Mod(n, bigPrime).Uint64()
}

func timesResidue(x, y uint64) uint64 {
	high, low := bits.Mul64(x, y)
	return ((high<<3 | low>>61) + low&prime) % prime
}

// inverseResidue returns that of 1/n, or 0 if there is none.
func inverseResidue(n *big.Int) uint64 {
	var inverse big.Int
	inverse.ModInverse(n, bigPrime)
	return inverse.Uint64()
}
