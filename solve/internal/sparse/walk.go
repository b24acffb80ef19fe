package sparse

import "math/rand/v2"

// A Walker finds nodes that are often visited, by random walks along the weights of a matrix.
type Walker struct {
	*Matrix
	rng    *rand.Rand
	visits []int32
}

// NewWalker returns one whose walks are the same in every run.
func NewWalker(m *Matrix) *Walker {
	return &Walker{Matrix: m, rng: rand.New(rand.NewPCG(0, 0)), visits: make([]int32, m.Len())}
}

// Busiest returns the node that a walk of so many moves from i visits most in its second half.
func (w *Walker) Busiest(i int32, moves int) int32 {
	best := i
	for move := range moves {
		from := i
		i = w.move(i)
		if i == from {
			return i
		}
		if 2*move < moves {
			continue
		}
		w.visits[i]++
		if w.visits[i] > w.visits[best] {
			best = i
		}
	}
	return best
}

// move returns a random successor other than i, or i if there is none.
func (w *Walker) move(i int32) int32 {
	left := 0.0
	for e := w.Start[i]; e < w.Start[i+1]; e++ {
		if w.To[e] != i {
			left += w.Weight[e]
		}
	}
	left *= w.rng.Float64()
	next := i
	for e := w.Start[i]; e < w.Start[i+1] && left >= 0; e++ {
		if w.To[e] != i {
			next = w.To[e]
			left -= w.Weight[e]
		}
	}
	return next
}
