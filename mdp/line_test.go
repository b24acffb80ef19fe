package mdp_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func digestOfProblem(t *testing.T, p *mdp.Problem) string {
	digest, err := p.Digest(t.Context())
	require.NoError(t, err)
	return digest
}

func TestALineHasTheProblemsThatABuilderMakes(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 5))
		m, staged := oracle.Random(rng, oracle.OrdinaryDiscounts), oracle.RandomHorizon(rng)
		for _, line := range []oracle.Line{
			oracle.DiscountLine(m),
			oracle.TowardsLine(m, oracle.Shaken(rng, m)),
			oracle.ActionLine(oracle.Small(rng).Problem(), "1"),
			oracle.WeightLine(rng, staged),
			oracle.WeightLine(rng, oracle.AverageProblem(oracle.AverageModel(rng))),
		} {
			theta := rat.New(rng.Int64N(7), 7)
			p, err := line.At(t.Context(), theta)
			require.NoError(t, err)
			want := line.Build(theta)
			require.Equal(t, digestOfProblem(t, want), digestOfProblem(t, p), "seed %d, %s", seed, line.Vary())
			require.LessOrEqual(t, want.Model().Beta().Cmp(line.Beta(theta)), 0)
		}
	}
}

func TestTheSecondProblemOfALineMayHaveAnotherOrder(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "x a 1 -> y:1/3 x:2/3; x b 2 -> stop:1; y a 3 -> x:1"), 2, "5", "6")
	other := oracle.HorizonProblem(oracle.Must("1", "y a 5 -> x:1; x b 4 -> stop:1; x a 3 -> y:1/3 x:2/3"), 2, "8", "7")
	middle := oracle.HorizonProblem(oracle.Must("1", "x a 2 -> y:1/3 x:2/3; x b 3 -> stop:1; y a 4 -> x:1"), 2, "6", "7")
	line, err := mdp.TowardsLine(t.Context(), p, other)
	require.NoError(t, err)
	assert.Equal(t, digestOfProblem(t, other), digestOfProblem(t, line.Other()))
	found, err := line.At(t.Context(), rat.New(1, 2))
	require.NoError(t, err)
	assert.Equal(t, digestOfProblem(t, middle), digestOfProblem(t, found))
}

func TestTheDigestOfALineCoversAllOfIt(t *testing.T) {
	model := func(reward string) *mdp.Problem {
		return oracle.Must("1/2", "x a "+reward+" -> x:1; x b 0 -> x:1").Problem()
	}
	seen := map[string]bool{}
	note := func(line *mdp.Line, err error) {
		require.NoError(t, err)
		digest, err := line.Digest(t.Context())
		require.NoError(t, err)
		assert.False(t, seen[digest])
		seen[digest] = true
	}
	for _, p := range []*mdp.Problem{model("1"), model("2")} {
		note(mdp.DiscountLine(p))
		note(mdp.ActionLine(t.Context(), p, "a"))
		note(mdp.ActionLine(t.Context(), p, "b"))
		for _, other := range []*mdp.Problem{model("3"), model("4")} {
			note(mdp.TowardsLine(t.Context(), p, other))
			note(mdp.WeightLine(t.Context(), p, other, rat.Num{}))
			note(mdp.WeightLine(t.Context(), p, other, rat.Int(1)))
		}
	}
}

func TestALineEndsWhereItsModelsDo(t *testing.T) {
	for _, discount := range []string{"0", "1/2"} {
		heavy := oracle.DiscountLine(oracle.Must(discount, "x a 1 -> x:1.000005"))
		assert.True(t, heavy.Has(rat.MustParse("0.99999")))
		_, err := heavy.At(t.Context(), rat.MustParse("0.999996"))
		assert.ErrorContains(t, err, "no model at")
	}
	var none *mdp.Line
	assert.False(t, none.Has(rat.Num{}))
	_, err := mdp.DiscountLine(none.Problem())
	assert.ErrorContains(t, err, "no problem")
}
