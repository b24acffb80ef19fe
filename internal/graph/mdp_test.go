package graph

import (
	"context"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

// A toy is a model of a few states, so that a set of them is the bits of a word.
type toy struct {
	owner  []int // by action
	next   [][]int32
	usable []bool
	first  []int // by state, and one more
}

func (m *toy) States() int                        { return len(m.first) - 1 }
func (m *toy) Actions() int                       { return len(m.next) }
func (m *toy) ActionRange(s int) (first, end int) { return m.first[s], m.first[s+1] }
func (m *toy) Successors(a int) []int32           { return m.next[a] }
func (m *toy) uses(_, a int) bool                 { return m.usable[a] }

func (m *toy) leadsTo(a int) (set uint) {
	for _, t := range m.next[a] {
		set |= 1 << t
	}
	return set
}

func has(set uint, s int) bool { return set>>s&1 == 1 }

func (m *toy) marks(set uint) []bool {
	marked := make([]bool, m.States())
	for s := range marked {
		marked[s] = has(set, s)
	}
	return marked
}

// forToys calls check on random models, each with a random set of its states.
func forToys(check func(m *toy, set uint)) {
	rng := rand.New(rand.NewPCG(3, 3))
	for range 2000 {
		n := 1 + rng.IntN(6)
		m := &toy{first: []int{0}}
		for s := range n {
			for range rng.IntN(4) {
				next := []int32{rng.Int32N(int32(n)), rng.Int32N(int32(n))}
				m.owner = append(m.owner, s)
				m.next = append(m.next, slices.Compact(next[:1+rng.IntN(2)]))
				m.usable = append(m.usable, rng.IntN(5) > 0)
			}
			m.first = append(m.first, len(m.next))
		}
		check(m, rng.UintN(1<<n))
	}
}

// within returns the states that a set has a path to, of at most so many steps by actions that pass.
func (m *toy) within(steps int, set uint, pass func(a int) bool) uint {
	for range steps {
		before := set
		for a, s := range m.owner {
			if m.usable[a] && pass(a) && has(before, s) {
				set |= m.leadsTo(a)
			}
		}
	}
	return set
}

func TestPathsAreTheShortest(t *testing.T) {
	forToys(func(m *toy, set uint) {
		n, marked := m.States(), m.marks(set)
		require.Equal(t, m.marks(m.within(n, set, Every)), Reachable(m, marked, m.uses))
		action, distance := ShortestPaths(m, marked, m.uses)
		for s, reaching := range Reaching(m, marked, m.uses) {
			want := None
			for steps := n; steps >= 0 && m.within(steps, 1<<s, Every)&set != 0; steps-- {
				want = steps
			}
			require.EqualValues(t, want, distance[s])
			require.Equal(t, want != None, reaching)
			require.Equal(t, want > 0, action[s] != None)
			if a := action[s]; a != None {
				require.True(t, m.usable[a] && m.owner[a] == s)
				require.True(t, slices.ContainsFunc(m.next[a], func(u int32) bool { return distance[u] == distance[s]-1 }))
			}
		}
		require.Equal(t, m.marks(set), marked, "the caller's set is changed")
	})
}

// ranksByRounds adds in each round the eligible nodes with no counted action that avoids those added before.
func (m *toy) ranksByRounds(nodeOf []int32, eligible func(int) bool, counted func(a int) bool) []int32 {
	ranks := make([]int32, 1+slices.Max(nodeOf))
	for round := range int32(len(ranks)) {
		escapes := make([]bool, len(ranks))
		for a, s := range m.owner {
			if counted(a) && !slices.ContainsFunc(m.next[a], func(t int32) bool { return ranks[nodeOf[t]] > 0 }) {
				escapes[nodeOf[s]] = true
			}
		}
		for node, rank := range ranks {
			if rank == 0 && eligible(node) && !escapes[node] {
				ranks[node] = round + 1
			}
		}
	}
	return ranks
}

func TestAttractorsAreLeastFixedPoints(t *testing.T) {
	forToys(func(m *toy, set uint) {
		eligible := func(node int) bool { return has(set|set>>1, node) }
		own := []int32{0, 1, 2, 3, 4, 5}[:m.States()]
		require.Equal(t, m.ranksByRounds(own, eligible, func(a int) bool { return m.usable[a] }), Attractor(m, eligible, m.uses))

		c, err := MaximalEndComponents(t.Context(), m, m.uses)
		require.NoError(t, err)
		require.Equal(t, m.ranksByRounds(c.Of, eligible, func(a int) bool { return !c.Inside[a] }), c.Attractor(eligible))
	})
}

// isEndComponent reports whether each state of a set can go on to the whole of it, by actions that stay in it.
func (m *toy) isEndComponent(set uint) bool {
	stays := func(a int) bool { return m.leadsTo(a)&^set == 0 }
	var connected uint
	for a, s := range m.owner {
		if m.usable[a] && stays(a) && m.within(m.States(), m.leadsTo(a), stays) == set {
			connected |= 1 << s
		}
	}
	return connected&set == set
}

func TestEndComponentsAreTheLargestOfAllSubsets(t *testing.T) {
	forToys(func(m *toy, _ uint) {
		largest := make([]uint, m.States())
		for set := range uint(1) << m.States() {
			for s, best := range largest {
				if has(set, s) && bits.OnesCount(set) > bits.OnesCount(best) && m.isEndComponent(set) {
					largest[s] = set
				}
			}
		}
		c, err := MaximalEndComponents(t.Context(), m, m.uses)
		require.NoError(t, err)
		for s, set := range largest {
			require.Equal(t, set != 0, c.Contains(s))
			require.Contains(t, c.Members.Out(c.Of[s]), int32(s))
			for u := range largest {
				require.Equal(t, u == s || has(set, u), c.Of[u] == c.Of[s])
			}
		}
		for a, s := range m.owner {
			require.Equal(t, m.usable[a] && m.leadsTo(a)&^largest[s] == 0, c.Inside[a])
		}
	})
}

func TestEndComponentsOfAPolicyAreItsRecurrentClasses(t *testing.T) {
	forToys(func(m *toy, _ uint) {
		policy := slices.Repeat([]int{None}, m.States())
		for a, s := range m.owner {
			policy[s] = a
		}
		c, err := MaximalEndComponents(t.Context(), m, func(s, a int) bool { return policy[s] == a })
		require.NoError(t, err)
		chain := Chain(m, policy)
		for s, a := range policy {
			recurrent := a != None
			for u, reached := range reaches(chain, int32(s)) {
				recurrent = recurrent && (!reached || reaches(chain, int32(u))[s])
			}
			require.Equal(t, recurrent, c.Contains(s))
		}
	})
}

func TestEndComponentsStopWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := MaximalEndComponents(ctx, &toy{first: []int{0, 0}}, Any)
	require.ErrorIs(t, err, context.Canceled)
}
