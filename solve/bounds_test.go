package solve

import (
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

func traced(t *testing.T, m *mdp.Model, o Options) []Round {
	var rounds []Round
	o.Trace = func(r Round) {
		r.Elapsed = 0
		rounds = append(rounds, r)
	}
	r, err := Solve(t.Context(), m, o)
	require.NoError(t, err)
	require.Len(t, rounds, r.Rounds)
	left := m.Actions()
	for _, round := range rounds {
		left -= round.Discarded
		require.Equal(t, left, round.ActionsLeft)
	}
	return rounds
}

func TestDeterministicRoundsAreAtMostAMinusSPlusOne(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 1000 {
		m := oracle.Random(rng, oracle.AllDiscounts)
		bound := m.Actions() + 1
		for s := range m.States() {
			if !m.Terminal(s) {
				bound--
			}
		}
		require.LessOrEqual(t, len(traced(t, m, Options{Method: Deterministic})), bound)
	}
	assert.Len(t, traced(t, generate(t, "staircase", 4, 32, "9/10"), Options{Method: Deterministic}), 4*32-4+1,
		"the bound is tight")
}

func TestRandomizedRoundsAreWithinLog2PhiPlusThreeOnAverage(t *testing.T) {
	for _, m := range []*mdp.Model{generate(t, "staircase", 4, 32, "9/10"), generate(t, "staircase", 1, 64, "9/10"),
		generate(t, "garnet", 5, 16, "9/10")} {
		potential := float64(m.States()) * math.Log2(float64(m.Actions()/m.States()))
		require.InDelta(t, potential, log2Phi(process.All(m)), 1e-9)
		for _, method := range []Method{Randomized, RandomizedPI} {
			const seeds = 50
			total := 0
			for seed := range uint64(seeds) {
				total += len(traced(t, m, Options{Method: method, Seed: seed}))
			}
			assert.LessOrEqual(t, float64(total)/seeds, potential+3)
		}
	}
}

// lengthBound is a polynomial in the input alone. With L the bits of the longest
// row (its reward, its probabilities and the discount), every policy's values are
// ratios of determinants of at most S(L+1) bits. An advantage adds a row, and ε and
// the fixed point of the advice add β and 1-β a few times.
func lengthBound(m *mdp.Model) int {
	row := 0
	for a := range m.Actions() {
		length := m.Discount().BitLen() + 2*m.Reward(a).BitLen()
		for k := range m.Successors(a) {
			length += m.Probability(a, k).BitLen()
		}
		row = max(row, length)
	}
	return (m.States()+8)*(row+1) + 128
}

func TestNumbersDoNotGrowFromRoundToRound(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	models := []*mdp.Model{generate(t, "staircase", 4, 32, "9/10"), generate(t, "garnet", 30, 8, "0.99")}
	for range 200 {
		models = append(models, oracle.Random(rng, oracle.AllDiscounts))
	}
	for _, m := range models {
		for _, method := range []Method{Deterministic, Randomized, RandomizedPI, Howard, Simplex} {
			for _, round := range traced(t, m, Options{Method: method}) {
				require.LessOrEqual(t, round.LongestBits, lengthBound(m))
			}
		}
	}
	// Over 125 rounds, growth of even a bit a round would show.
	rounds := traced(t, models[0], Options{Method: Deterministic})
	for _, round := range rounds {
		require.LessOrEqual(t, round.LongestBits, rounds[0].LongestBits+8)
	}
}

func TestASeedRepeatsARunOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	small, large := generate(t, "staircase", 4, 16, "9/10"), generate(t, "garnet", 5000, 0, "0.9")
	run := func(cores int, seed uint64) [][]Round {
		runtime.GOMAXPROCS(cores)
		all := [][]Round{traced(t, large, Options{Proof: ProofMargin})}
		for _, o := range everyVariant() {
			o.Seed = seed
			all = append(all, traced(t, small, o))
		}
		return all
	}
	first := run(1, 7)
	assert.Equal(t, first, run(4, 7))
	assert.NotEqual(t, first, run(4, 8))
}

func TestHowardStepsFollowTheFormula(t *testing.T) {
	assert.EqualValues(t, 64+1, howardSteps(rat.New(9, 10))) // ln(570)/0.1 = 63.46
	assert.EqualValues(t, 2+1, howardSteps(rat.Num{}))       // ln(3) = 1.10
	assert.EqualValues(t, math.MaxInt64, howardSteps(one.Sub(rat.MustParse("1e-30"))))
}
