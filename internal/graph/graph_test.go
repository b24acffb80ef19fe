package graph

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// random returns a graph whose nodes have a few successors, from next.
func random(rng *rand.Rand, n int, next func(i int) int) Graph {
	g := Graph{Start: []int32{0}}
	for i := range n {
		for range 1 + rng.IntN(4) {
			g.To = append(g.To, int32(next(i)))
		}
		g.Start = append(g.Start, int32(len(g.To)))
	}
	return g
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
		g := random(rng, n, func(i int) int { return min(max(i-1+rng.IntN(4), 0), n-1) })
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
		g := random(rng, n, func(i int) int { return min(max(i-2+rng.IntN(8), 0), n-1) })
		components := g.Components()
		of := make([]int32, n)
		require.Len(t, slices.Compact(slices.Sorted(slices.Values(components.To))), n)
		for c := range int32(components.Len()) {
			for _, i := range components.Out(c) {
				of[i] = c
			}
		}
		for i := range int32(n) {
			for j, reached := range reaches(g, i) {
				require.Equal(t, reached && reaches(g, int32(j))[i], of[i] == of[j])
				require.True(t, !reached || of[j] <= of[i])
			}
		}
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
