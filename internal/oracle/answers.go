package oracle

import (
	"math/big"
	"math/rand/v2"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var noiseSizes = []rat.Num{{}, {}, rat.MustParse("1e-40"), rat.MustParse("1e-6"), rat.Int(1)}

func randomSize(rng *rand.Rand) rat.Num { return noiseSizes[rng.IntN(len(noiseSizes))] }

// RandomAnswer returns an answer whose parts are right, nearly right or wrong, and a tolerance.
func RandomAnswer(rng *rand.Rand, m *mdp.Model) *certify.Audit {
	a := &certify.Audit{Tolerance: randomSize(rng)}
	t := &Truth{m: m, Optimum: Optimum(m)}
	if m.Undiscounted() {
		a.Infinite = new(certify.Infinities)
	}
	parts := 1 + rng.IntN(7)
	if parts&1 != 0 {
		a.Values = noisy(rng, t.Optimum)
		if a.Infinite != nil {
			a.Infinite.Values = randomInfinities(rng, m, t.Optimum)
		}
	}
	if parts&2 != 0 {
		a.Q = noisy(rng, t.optimalQ())
		if a.Infinite != nil {
			a.Infinite.Q = randomInfinities(rng, m, t.optimalQ())
		}
	}
	if parts&4 != 0 {
		a.Policy = randomPolicy(rng, t)
	}
	return a
}

// noisy returns numbers near these, and near 0 for nil.
func noisy(rng *rand.Rand, numbers []*big.Rat) *rat.Vector {
	v := new(rat.Vector)
	size := randomSize(rng)
	for _, x := range numbers {
		near := size.Mul(rat.Int(rng.Int64N(3) - 1))
		if x != nil {
			near = rat.FromRat(x).Add(near)
		}
		v.Append(near)
	}
	return v
}

// randomInfinities marks the entries that are infinite, and sometimes errs.
func randomInfinities(rng *rand.Rand, m *mdp.Model, numbers []*big.Rat) []int8 {
	marks := make([]int8, len(numbers))
	careless := rng.IntN(4) == 0
	for i, x := range numbers {
		if careless && rng.IntN(2) == 0 {
			marks[i] = int8(rng.IntN(3) - 1)
		} else if x == nil {
			marks[i] = int8(-better(m))
		}
	}
	return marks
}

func randomPolicy(rng *rand.Rand, t *Truth) *rat.Vector {
	shares := rat.NewVector(t.m.Actions())
	careful := rng.IntN(3) == 0
	draws := 1 + 2*rng.Int64N(2)
	for s := range t.m.States() {
		first, end := t.m.ActionRange(s)
		if first == end || rng.IntN(10) == 0 {
			continue
		}
		for left := draws; left > 0; {
			a := first + rng.IntN(end-first)
			if !careful || t.optimal(a) {
				shares.Set(a, shares.At(a).Add(rat.New(1, draws)))
				left--
			}
		}
	}
	return shares
}
