package lump

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// redundant returns a random model in which many states are alike and many have one way on.
func redundant(t *testing.T, rng *rand.Rand) *mdp.Model {
	kinds, copies := 2+rng.IntN(12), 1+rng.IntN(4)
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(9, 10))})
	for kind := range kinds {
		for a := range max(1, rng.IntN(6)-3) {
			reward := rat.Int(int64(rng.IntN(2)))
			next := rng.Perm(kinds)[:max(1, rng.IntN(5)-2)]
			for k := range copies {
				b.Action(b.Numbered(kind*copies+k), fmt.Sprint(a))
				b.Reward(reward)
				for _, to := range next {
					b.Next(b.Numbered(to*copies+rng.IntN(copies)), rat.New(1, int64(len(next))))
				}
			}
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

// offers spells the set of equations of state s in exact numbers.
func offers(m *mdp.Model, s int, classOf []int32) string {
	var equations []string
	for a, end := m.ActionRange(s); a < end; a++ {
		spread := map[int32]*big.Rat{}
		for k, t := range m.Successors(a) {
			if spread[classOf[t]] == nil {
				spread[classOf[t]] = new(big.Rat)
			}
			spread[classOf[t]].Add(spread[classOf[t]], m.Probability(a, k).Rat())
		}
		delete(spread, 0)
		equations = append(equations, fmt.Sprint(m.Reward(a), spread))
	}
	slices.Sort(equations)
	return strings.Join(slices.Compact(equations), ";")
}

// refined splits every class but 0 by what its states offer, once.
func refined(m *mdp.Model, classOf []int32) []int32 {
	numbers := map[string]int32{}
	next := make([]int32, len(classOf))
	for s, class := range classOf {
		key := fmt.Sprint(class, offers(m, s, classOf))
		if class != 0 && numbers[key] == 0 {
			numbers[key] = int32(len(numbers) + 1)
		}
		next[s] = numbers[key]
	}
	return next
}

func earningGroups(r *Residues) []int32 {
	groups := make([]int32, r.set.States())
	for s, earns := range r.MayEarn() {
		if earns {
			groups[s] = 1
		}
	}
	return groups
}

func TestBisimulationIsTheCoarsestStablePartition(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	merged := 0
	for range 500 {
		m := redundant(t, rng)
		r, err := Reduce(t.Context(), process.All(m))
		require.NoError(t, err)
		want := earningGroups(r)
		for !slices.Equal(want, refined(m, want)) {
			want = refined(m, want)
		}
		found, err := r.Bisimulation(t.Context(), earningGroups(r))
		require.NoError(t, err)
		require.Equal(t, want, found.ClassOf)

		quick, err := r.QuickBisimulation(t.Context(), earningGroups(r))
		require.NoError(t, err)
		classOf := InOrder(slices.Clone(quick.ClassOf))
		require.Equal(t, classOf, refined(m, classOf), "its classes are stable too")
		merged += m.States() - quick.Classes()
	}
	assert.Greater(t, merged, 3000)
}

func TestDerivationsFollowOrNameWhatMustBeExact(t *testing.T) {
	// At 0, the two orders of two moves tie. At 5, two loops are worth 10 by chance.
	m := oracle.Must("9/10", "0 a 0 -> 1:1/2 2:1/2; 0 b 0 -> 9:1; 1 b 0 -> 3:1; 2 b 0 -> 4:1; 9 a 0 -> 3:1/2 4:1/2;"+
		"3 a 1 -> 0:1; 4 a 2 -> 0:1; 5 a 0 -> 6:1; 5 b 0 -> 7:1; 6 a 1 -> 6:1; 7 a 10 -> 8:1; 8 a -9 -> 7:1")
	r, err := Reduce(t.Context(), process.All(m))
	require.NoError(t, err)
	own := make([]int32, m.States())
	for s := range own {
		own[s] = int32(s + 1)
	}
	equations, err := r.Equations(t.Context(), own)
	require.NoError(t, err)
	d, err := equations.Derive(t.Context(), equations.First(), Effort{Total: 1000, PerTie: 100})
	require.NoError(t, err)
	assert.Equal(t, 1, d.Depth)
	require.Len(t, d.Open, 1)
	assert.Equal(t, 5, m.StateOf(d.Open[0].Slot))
	exact := map[int]bool{}
	for class, is := range d.Exact {
		if is {
			exact[class-1] = true
		}
	}
	assert.Equal(t, []int{6, 7, 8}, slices.Sorted(maps.Keys(exact)))
}

func TestScoutingManyTiesChangesNoDerivation(t *testing.T) {
	// In each copy, two paths of 1 + copy%5 steps meet again, but for one in which they earn differently.
	const copies, spoiled = 1500, 1100
	var lines []string
	for c := range copies {
		steps := 1 + c%5
		for path := range 2 {
			lines = append(lines, fmt.Sprintf("s%d %d 0 -> p%[1]d_%[2]d_0:1", c, path))
			for k := range steps - 1 {
				lines = append(lines, fmt.Sprintf("p%d_%d_%d on 1 -> p%[1]d_%[2]d_%[4]d:1", c, path, k, k+1))
			}
			reward := 1
			if c == spoiled {
				reward += path
			}
			lines = append(lines, fmt.Sprintf("p%d_%d_%d on %d -> stop:1", c, path, steps-1, reward))
		}
	}
	m := oracle.Must("9/10", strings.Join(lines, "; "))
	r, err := Reduce(t.Context(), process.All(m))
	require.NoError(t, err)
	own := make([]int32, m.States())
	for s := range own {
		own[s] = int32(s + 1)
	}
	equations, err := r.Equations(t.Context(), own)
	require.NoError(t, err)
	require.Greater(t, equations.Len(), 2*batchSize)

	d, err := equations.Derive(t.Context(), equations.First(), Effort{Total: 1 << 20, PerTie: 100})
	require.NoError(t, err)
	assert.Equal(t, 5, d.Depth)
	require.Len(t, d.Open, 1)
	assert.Equal(t, fmt.Sprint("s", spoiled), m.StateName(m.StateOf(d.Open[0].Slot)))

	// Five copies cost 4 + 10 + 16 + 22 + 28, and a tie is followed only while some effort is left.
	d, err = equations.Derive(t.Context(), equations.First(), Effort{Total: 100*80 + 1, PerTie: 100})
	require.NoError(t, err)
	assert.Len(t, d.Open, copies-100*5)
}
