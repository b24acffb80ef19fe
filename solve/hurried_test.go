package solve

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/estimate"
)

// slipperyLake is a square with a hole in one cell of ten, and a prize in its last.
// A move goes ahead, left or right, each with probability 1/3.
func slipperyLake(t *testing.T, side int, seed uint64) *mdp.Model {
	rng := rand.New(rand.NewPCG(seed, 0))
	moves := [4][2]int{{0, -1}, {1, 0}, {0, 1}, {-1, 0}}
	prize := side*side - 1
	b := mdp.NewBuilder(mdp.Options{Discount: &one})
	for cell := range side * side {
		s := b.State(strconv.Itoa(cell))
		if cell == prize || rng.IntN(10) == 0 {
			continue
		}
		for aim := range moves {
			b.Action(s, strconv.Itoa(aim))
			for _, turn := range []int{3, 0, 1} {
				move := moves[(aim+turn)%4]
				row := min(max(cell/side+move[0], 0), side-1)
				column := min(max(cell%side+move[1], 0), side-1)
				next := row*side + column
				b.NextReward(b.Numbered(next), rat.New(1, 3), rat.Int(int64(next/prize)))
			}
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestNearTiesThatWanderForAgesNeedNoExactValues(t *testing.T) {
	wandering := 0
	for seed := range uint64(10) {
		m := slipperyLake(t, 24, seed)
		r, err := Solve(t.Context(), m, Options{Proof: ProofMargin})
		require.NoError(t, err)
		if r.AdviceRefused == 0 {
			continue
		}
		wandering++
		assert.Empty(t, r.Fallbacks)
		assert.False(t, r.Verdict.Exact)

		exactly, err := Solve(t.Context(), m, Options{Method: Howard})
		require.NoError(t, err)
		for s := range m.States() {
			bound, _ := r.Verdict.ErrorAt(s)
			distance := r.Certificate.Value(s).Sub(exactly.Certificate.Value(s)).Abs()
			require.LessOrEqual(t, distance.Cmp(bound), 0)
		}
	}
	assert.Positive(t, wandering, "no lake needed the second advisor")
}

// rareExits returns a model in which each action has a likely outcome, and one that may be very rare.
func rareExits(t *testing.T, rng *rand.Rand) *mdp.Model {
	const states = 4
	b := mdp.NewBuilder(mdp.Options{Discount: &one})
	for s := range states {
		b.State(strconv.Itoa(s))
	}
	for s := range states {
		for a := range 2 {
			rare := estimate.PowerOfTwo(-[]int{1, 30, 50, 70, 120}[rng.IntN(5)])
			b.Action(s, strconv.Itoa(a))
			b.Next(rng.IntN(states), one.Sub(rare))
			if rng.IntN(2) == 0 {
				b.NextReward(mdp.Stop, rare, rat.Int(rng.Int64N(5)))
			} else {
				b.Next(rng.IntN(states), rare)
			}
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestAnOptimumThatTakesAgesIsStillFound(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	hurriedSolves := 0
	for i := range 400 {
		r := solveEpisodes(t, rareExits(t, rng), Options{Proof: []Proof{ProofAuto, ProofMargin}[i%2]})
		if r.AdviceRefused > 0 {
			hurriedSolves++
		}
	}
	assert.Positive(t, hurriedSolves)
}
