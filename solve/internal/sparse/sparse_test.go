package sparse

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// random returns a system whose rows have a few successors, from next.
func random(rng *rand.Rand, n int, leak float64, next func(i int) int) *System {
	s := new(System)
	s.Reset()
	for i := range n {
		for range 1 + rng.IntN(4) {
			if j := next(i); j != i {
				s.Add(int32(j), rng.Float64())
			}
		}
		s.EndRow(leak)
	}
	return s
}

func TestFlowOrderKeepsEachComponent(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n := 1 + rng.IntN(20)
		s := random(rng, n, 1, func(i int) int { return min(max(i-2+rng.IntN(8), 0), n-1) })
		sorted, ordered := s.Components(), s.Components()
		s.FlowOrder(ordered)
		for c := range int32(sorted.Len()) {
			require.Equal(t, sorted.Out(c), slices.Sorted(slices.Values(ordered.Out(c))))
		}
	}
}

func TestSolverLeavesASmallResidual(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	const n = 2500
	mixed := rng.Perm(n)
	place := make([]int, n)
	for k, i := range mixed {
		place[i] = k
	}
	for name, next := range map[string]func(int) int{
		"well mixed":    func(int) int { return rng.IntN(n) },
		"band":          func(i int) int { return (i + n + rng.IntN(5) - 2) % n },
		"shuffled grid": func(i int) int { return mixed[(place[i]+n+[]int{-50, -1, 1, 50}[rng.IntN(4)])%n] },
	} {
		for _, leak := range []float64{0.5, 1e-2, 1e-9} {
			s := random(rng, n, leak, next)
			x, b := make([]float64, n), make([]float64, n)
			solver := NewSolver(t.Context(), s, new(Krylov), 100)
			for range 2 { // the second may use factors
				for i := range b {
					b[i] = rng.NormFloat64()
				}
				require.True(t, solver.Solve(t.Context(), x, b, 1e-10))
				for i := range b {
					allowed := 1e-9 + 1e-13*MaxAbs(x[i:i+1]) + 1e-14/leak
					require.InDelta(t, b[i], x[i]-s.Dot(i, x), allowed, "%s %v", name, leak)
				}
			}
		}
	}
}

func TestMixSolvesALargeWellMixedChainAndGivesUpOnARing(t *testing.T) {
	const n = 50_000
	rng := rand.New(rand.NewPCG(5, 5))
	for mixed, next := range map[bool]func(int) int{
		true:  func(int) int { return rng.IntN(n) },
		false: func(i int) int { return (i + 1) % n },
	} {
		x, b := make([]float64, n), make([]float64, n)
		s := new(System)
		s.Reset()
		for i := range b {
			for range 6 {
				s.Add(int32(next(i)), 1)
			}
			s.EndRow(0.01)
			b[i] = rng.Float64()
		}
		require.Equal(t, mixed, new(Krylov).Mix(t.Context(), s, x, b, 1e-9))
		for i := range b {
			b[i] += s.Dot(i, x) - x[i]
		}
		if mixed {
			require.Less(t, MaxAbs(b), 1e-9)
		} else {
			require.Zero(t, MaxAbs(x))
		}
	}
}

func BenchmarkSweep(b *testing.B) {
	const n = 100_000
	rng := rand.New(rand.NewPCG(3, 3))
	s := random(rng, n, 0.01, func(int) int { return rng.IntN(n) })
	x := slices.Repeat([]float64{1}, n)
	out, y := make([]float64, n), make([]float64, n)
	for b.Loop() {
		s.sweep(out, x, y, x)
	}
}

func BenchmarkOrderAndFactor(b *testing.B) {
	const side = 100
	rng := rand.New(rand.NewPCG(4, 4))
	moves := []int{-side, -1, 1, side}
	neighbour := func(i int) int { return min(max(i+moves[rng.IntN(4)], 0), side*side-1) }
	s := random(rng, side*side, 0.01, neighbour)
	for b.Loop() {
		order := MinimumDegree(b.Context(), s.Graph, Unlimited)
		s.factor(b.Context(), order, 0, func(int) float64 { return Unlimited.Work })
	}
}
