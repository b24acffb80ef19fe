package advisor

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"dmdpcert/rat"
)

// denseProblem returns n states of two actions, which may lead anywhere, at the discount 9/10.
func denseProblem(rng *rand.Rand, n int) *Problem {
	const gamma = 0.9
	p := &Problem{FirstAction: []int32{0}, FirstNext: []int32{0}, Beta: rat.New(9, 10), Bits: 30}
	for range n {
		for range 2 {
			weights := make([]float64, n)
			for t := range weights {
				weights[t] = rng.ExpFloat64()
				p.Next = append(p.Next, int32(t))
			}
			floats.Scale(gamma/floats.Sum(weights), weights)
			p.Weight = append(p.Weight, weights...)
			p.Reward = append(p.Reward, rng.Float64())
			p.Leak = append(p.Leak, 1-gamma)
			p.FirstNext = append(p.FirstNext, int32(len(p.Next)))
		}
		p.FirstAction = append(p.FirstAction, int32(len(p.Reward)))
	}
	return p
}

func valuesBy(ctx context.Context, t *testing.T, a Advisor, p *Problem) []float64 {
	advice, err := a.Advise(ctx, p)
	require.NoError(t, err)
	return advice.Values
}

func TestADrawIsUnbiased(t *testing.T) {
	const (
		states = 7
		trials = 20_000
	)
	w := newSampler(denseProblem(rand.New(rand.NewPCG(1, 2)), states))
	w.change = []float64{3, -1, 4, 1, -5, 9, 2}
	draws := make([]float64, trials)
	for a := range int32(len(w.Reward)) {
		for i := range draws {
			draws[i] = w.draw(a)
		}
		want := floats.Dot(w.Weight[w.FirstNext[a]:w.FirstNext[a+1]], w.change)
		mean, deviation := stat.MeanStdDev(draws, nil)
		require.InDelta(t, want, mean, 5*deviation/math.Sqrt(trials), "action %d", a)
		require.Greater(t, deviation, 0.01, "a draw is a sample, not the full product")
	}
}

func TestAnEpochGainsMoreThanAStepOfValueIteration(t *testing.T) {
	const states = 50
	p := denseProblem(rand.New(rand.NewPCG(3, 4)), states)
	optimal := valuesBy(t.Context(), t, Policy{}, p)
	w := newSampler(p)
	w.anchor(make([]float64, states))
	afterStep := floats.Distance(optimal, w.change, math.Inf(1))
	w.epoch(t.Context())
	afterEpoch := floats.Distance(optimal, w.change, math.Inf(1))
	// One step leaves γ = 0.9 of the error. Eight at the discount h ≈ 0.77 leave about
	// 1 - (1-γ) Σ h^k ≈ 0.62 of it, which is 0.7 times as much.
	require.Less(t, afterEpoch, 0.8*afterStep)
}

func TestSampledReachesTheOptimumByAPathThatItsSeedDecides(t *testing.T) {
	p := denseProblem(rand.New(rand.NewPCG(5, 6)), 20)
	optimal := valuesBy(t.Context(), t, Policy{}, p)
	sampled := func(seed uint64) []float64 {
		p.Seed = seed
		values := valuesBy(t.Context(), t, Sampled{}, p)
		require.InDeltaSlice(t, optimal, values, 1e-7)
		return values
	}
	first := sampled(1)
	require.Equal(t, first, sampled(1))
	require.False(t, slices.Equal(first, sampled(2)), "the seed had no effect")
}
