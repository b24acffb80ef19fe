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

// reaches marks the nodes that a path from one node leads to.
func reaches(g Graph, from int32) []bool {
	seen := make([]bool, g.Len())
	seen[from] = true
	for open := []int32{from}; len(open) > 0; open = open[1:] {
		for _, j := range g.Out(open[0]) {
			if !seen[j] {
				seen[j] = true
				open = append(open, j)
			}
		}
	}
	return seen
}

func TestSpreadMarksWhatTheMarkedNodesReach(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for range 300 {
		n := 1 + rng.IntN(20)
		g := random(rng, n, 1, func(i int) int { return min(max(i-1+rng.IntN(4), 0), n-1) }).Graph
		marked := make([]bool, n)
		want := make([]bool, n)
		for range rng.IntN(4) {
			from := rng.IntN(n)
			marked[from] = true
			for j, reached := range reaches(g, int32(from)) {
				want[j] = want[j] || reached
			}
		}
		g.Spread(marked)
		require.Equal(t, want, marked)
	}
}

func TestGroupListsThePlacesOfEachKeyInOrder(t *testing.T) {
	g := Group([]int32{3, 0, 3, 1, 0, 3}, 5)
	want := [][]int32{{1, 4}, {3}, {}, {0, 2, 5}, {}}
	require.Equal(t, len(want), g.Len())
	for key, places := range want {
		require.Equal(t, places, g.Out(int32(key)), "key %d", key)
	}
	require.Equal(t, []int32{1}, Group([]int32{0, 1}, 2).Out(1), "the last key")
	require.Zero(t, Group(nil, 0).Len())
}

func TestComponentsAreMutualReachabilityInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		n := 1 + rng.IntN(20)
		s := random(rng, n, 1, func(i int) int { return min(max(i-2+rng.IntN(8), 0), n-1) })
		components := s.Components()
		of := make([]int32, n)
		s.FlowOrder(components)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(components.To))), n)
		for c := range int32(components.Len()) {
			for _, i := range components.Out(c) {
				of[i] = c
			}
		}
		for i := range int32(n) {
			for j, reached := range reaches(s.Graph, i) {
				require.Equal(t, reached && reaches(s.Graph, int32(j))[i], of[i] == of[j])
				require.True(t, !reached || of[j] <= of[i])
			}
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
		order := s.MinimumDegree(b.Context(), Unlimited)
		s.factor(b.Context(), order, func(int) float64 { return Unlimited.Work })
	}
}

func TestPostorderPutsSuccessorsFirstButOnCycles(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200 {
		n := 1 + rng.IntN(30)
		g := Graph{Start: []int32{0}}
		for range n {
			for range rng.IntN(3) {
				g.To = append(g.To, rng.Int32N(int32(n)))
			}
			g.Start = append(g.Start, int32(len(g.To)))
		}
		order := g.Postorder(n)
		require.Len(t, order, n)
		place := Inverse(order)
		for i := range int32(n) {
			require.Equal(t, i, order[place[i]])
			for _, j := range g.Out(i) {
				require.True(t, place[j] < place[i] || reaches(g, j)[i], "%d → %d", i, j)
			}
		}
	}
}

func TestPostorderGivesUpOnALongPath(t *testing.T) {
	path := Graph{Start: []int32{0, 1, 2, 2}, To: []int32{1, 2}}
	require.Equal(t, []int32{2, 1, 0}, path.Postorder(3))
	require.Nil(t, path.Postorder(2))
}
