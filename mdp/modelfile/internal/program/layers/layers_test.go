package layers_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/layers"
	"dmdpcert/rat"
)

// randomBudget has costs in halves. Free actions lead to later states, and the last two are the goal and the one to avoid.
func randomBudget(t *testing.T, rng *rand.Rand) layers.Budget {
	const n = 8
	lines := []string{"6 end 0 -> stop:1", "7 end 0 -> stop:1"}
	for s := range n - 2 {
		for a := range 1 + rng.IntN(4) {
			cost := []string{"0", "0", "1/2", "1/2", "1/2", "3/2"}[rng.IntN(6)]
			first := 0
			if cost == "0" {
				first = s + 1
			}
			next := rng.Perm(n - first)
			row := fmt.Sprintf("%d:1", first+next[0])
			if cost == "0" || rng.IntN(4) == 0 {
				row = fmt.Sprintf("%d:1/3 %d:2/3", first+next[0], first+next[1])
			}
			lines = append(lines, fmt.Sprintf("%d a%d %s -> %s", s, a, cost, row))
		}
	}
	m, err := oracle.Parse("1", strings.Join(lines, "; "), mdp.Options{Minimize: rng.IntN(2) == 0})
	require.NoError(t, err)
	b := layers.Budget{Model: m, Goal: make([]bool, n), Avoid: make([]bool, n), Initial: 2}
	b.Goal[n-2], b.Avoid[n-1] = true, true
	b.Bound, b.IsStrict = rat.New(int64(1+rng.IntN(9)), 4), rng.IntN(2) == 0
	return b
}

// value is the definition, by recursion on what has been paid.
func value(b layers.Budget, s int, paid rat.Num, known map[string]*big.Rat) *big.Rat {
	key := fmt.Sprint(s, paid)
	over := paid.Cmp(b.Bound)
	switch {
	case over > 0, over == 0 && b.IsStrict, b.Avoid[s]:
		return new(big.Rat)
	case b.Goal[s]:
		return big.NewRat(1, 1)
	case known[key] != nil:
		return known[key]
	}
	m := b.Model
	for a, end := m.ActionRange(s); a < end; a++ {
		q := new(big.Rat)
		for k, t := range m.Successors(a) {
			later := value(b, int(t), paid.Add(m.Reward(a)), known)
			q.Add(q, new(big.Rat).Mul(m.Probability(a, k).Rat(), later))
		}
		if known[key] == nil || q.Cmp(known[key]) < 0 == m.Minimize() {
			known[key] = q
		}
	}
	return known[key]
}

func TestStagesHaveTheValuesOfTheDefinition(t *testing.T) {
	putOff := 0
	for seed := range uint64(300) {
		b := randomBudget(t, rand.New(rand.NewPCG(seed, 0)))
		p, err := b.Problem(t.Context(), mdp.Limits{})
		require.NoError(t, err)
		if p == nil {
			continue
		}
		values := oracle.Induce(p)[0]
		for s := range b.Initial {
			want := value(b, s, rat.Num{}, map[string]*big.Rat{})
			require.Equal(t, want.RatString(), values[s].RatString(), "seed %d", seed)
		}
		for s := range p.Model().States() {
			if strings.HasPrefix(p.Model().StateName(s), "one unit after") {
				putOff++
			}
		}
	}
	assert.Greater(t, putOff, 30)
}

func TestACycleOfFreeActionsIsLeftToACounter(t *testing.T) {
	m := oracle.Must("1", "0 a 0 -> 1:1; 1 a 0 -> 0:1; 1 b 1 -> 2:1; 2 end 0 -> stop:1")
	b := layers.Budget{Model: m, Goal: []bool{false, false, true}, Avoid: make([]bool, 3), Initial: 1, Bound: rat.Int(5)}
	p, err := b.Problem(t.Context(), mdp.Limits{})
	require.NoError(t, err)
	assert.Nil(t, p)
}
