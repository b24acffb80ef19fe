package enclose

import (
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// nearlyWholeWeights returns a model whose first action has n successors, each with a probability
// just below a whole number of units of a weight. So each weight drops nearly a unit.
func nearlyWholeWeights(t *testing.T, n int) *mdp.Model {
	units := rat.Int((1 << weightBits) / int64(n)).Sub(rat.New(1, 1000))
	p := units.Quo(rat.Int(1 << weightBits))
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.Int(1))})
	for s := range n {
		b.State(strconv.Itoa(s))
	}
	b.Action(0, "a")
	for s := range n {
		b.Next(s, p)
	}
	b.Next(mdp.Stop, rat.Int(1).Sub(p.Mul(rat.Int(int64(n)))))
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

// Random numbers stay far from the bound, and in Q the reward's radius hides a missing term.
// Here all the errors are near their limits, and on one side.
func TestEachTermOfTheRadiusOfARowIsNeeded(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for _, n := range []int{1, 15, 31, 1000} {
		m := nearlyWholeWeights(t, n)
		g, err := NewGrid(t.Context(), m, rat.NewVector(n), rat.Int(1))
		require.NoError(t, err)
		g.point = 0
		e := g.NewEvaluator()
		e.enter(g.table.Action(0), n)
		for range 200 {
			value := int64(1<<valueBits - 1 - rng.IntN(1<<(valueBits-6)))
			if rng.IntN(2) == 0 {
				value = -value
			}
			for s := range g.values {
				g.values[s] = value
			}
			for _, end := range []int64{g.Value(0).lo, g.Value(0).hi} {
				holds(t, g, e.ahead(m.Successors(0)), new(big.Rat).Mul(m.Mass(0).Rat(), big.NewRat(end, 1)))
			}
		}
	}
}
