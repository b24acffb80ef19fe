package compact_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// drawTable returns blocks of two actions, each with a row of two. Its cells are
// few, so the same one stands for other numbers in other rows and blocks.
func drawTable(rng *rand.Rand, blocks int) *compact.Table {
	long := rat.MustParse("7e25")
	numbers := []rat.Num{{}, rat.MustParse("0.5"), rat.New(1, 3), rat.Int(1).Quo(long), rat.Int(2).Quo(long)}
	table := &compact.Table{BlockBits: 1}
	var w compact.BlockWriter
	for range blocks {
		for range 2 {
			row := compact.Treated{Miss: rat.New(rng.Int64N(3), 100), Rescaled: rng.IntN(2) == 0}
			row.Probabilities.Append(numbers[1+rng.IntN(4)])
			row.Probabilities.Append(numbers[1+rng.IntN(4)])
			w.AddAction(w.AddRow(&row), numbers[rng.IntN(5)], rng.IntN(2) == 0)
		}
		table.Blocks = append(table.Blocks, w.Take())
	}
	return table
}

// The digest is made of these texts, so a wrong one lets a certificate pass for another model.
func TestARememberedSpellingIsThatOfItsNumber(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	spell := func(buf []byte, x rat.Num) []byte { return append(buf, x.String()...) }
	for range 100 {
		const blocks = 5
		table := drawTable(rng, blocks)
		speller := compact.NewSpeller(table, spell) // it has one place for rewards, and one for probabilities
		for i := range 2 * blocks {
			a := table.Action(i)
			require.Equal(t, a.Reward().String(), string(speller.AppendReward(nil, a)))
			for k := range 2 {
				require.Equal(t, a.Probability(k).String(), string(speller.AppendProbability(nil, a, k)))
			}
		}
	}
}
