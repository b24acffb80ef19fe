package certify

import (
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// sparseModel has 8 states, the last of which is terminal, and 2 actions in each other.
func sparseModel(t *testing.T, rng *rand.Rand) *mdp.Model {
	const states = 8
	b := mdp.NewBuilder(mdp.Options{Discount: &one})
	for s := range states {
		b.State(strconv.Itoa(s))
	}
	for a := range 2 * (states - 1) {
		b.Action(a/2, strconv.Itoa(a%2))
		parts := 1 + rng.Int64N(4)/3
		for range parts {
			b.Next(rng.IntN(states+1)+mdp.Stop, rat.New(1, parts))
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestAStateIsRecurrentIfAllThatItReachesReachesIt(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 3))
		m := sparseModel(t, rng)
		policy := slices.Repeat([]int{noAction}, m.States())
		for s := range m.States() - 1 {
			policy[s] = 2*s + rng.IntN(2)
		}
		reach := func(from int) []int {
			found := []int{from}
			for i := 0; i < len(found) && policy[found[i]] != noAction; i++ {
				for _, next := range m.Successors(policy[found[i]]) {
					if !slices.Contains(found, int(next)) {
						found = append(found, int(next))
					}
				}
			}
			return found
		}
		for s, found := range recurrent(m, policy) {
			leaves := func(other int) bool {
				return policy[other] == noAction || m.MayEnd(policy[other]) || !slices.Contains(reach(other), s)
			}
			require.Equal(t, !slices.ContainsFunc(reach(s), leaves), found, "seed %d, state %d", seed, s)
		}
	}
}

func TestTheLastingActionsAreAGreatestFixedPoint(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 4))
		m := sparseModel(t, rng)
		want := make([]bool, m.Actions())
		for a := range want {
			want[a] = rng.IntN(4) > 0
		}
		found := lasting(m, func(s, a int) bool { return s == a/2 && want[a] })
		isLeft := func(s int32) bool { return m.Terminal(int(s)) || !want[2*s] && !want[2*s+1] }
		for range m.Actions() {
			for a := range want {
				want[a] = want[a] && !slices.ContainsFunc(m.Successors(a), isLeft)
			}
		}
		require.Equal(t, want, found, "seed %d", seed)
	}
}
