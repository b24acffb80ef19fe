package proof_test

import (
	"math/big"
	"math/rand/v2"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func pick[T any](rng *rand.Rand, options ...T) T { return options[rng.IntN(len(options))] }

// forge guesses a certificate for a policy that is often optimal. Its values are near
// the truth, and the rest is drawn from so few options that many guesses are proofs.
func forge(rng *rand.Rand, m *mdp.Model, version int) *certify.Certificate {
	policy := guessPolicy(rng, m)
	truth := oracle.Values(m, policy)
	c := &certify.Certificate{
		Claim:       certify.Optimal,
		Model:       m,
		Policy:      policy,
		Values:      rat.NewVector(m.States()),
		Denominator: new(pick(rng, rat.Int(1), rat.Int(3), rat.New(1, 2))),
	}
	first := firstOfEqualValue(truth)
	if rng.IntN(3) > 0 {
		c.Classes = guessClasses(rng, truth, first)
	}
	noise := pick(rng, rat.Num{}, rat.New(1, 8), rat.New(1, 1<<30))
	for s, v := range truth {
		switch {
		case v == nil || c.Classes != nil && c.Classes[s] == 0:
		case c.Classes != nil && first[s] < s:
			c.Values.Set(s, c.Values.At(first[s]))
		default:
			blur := noise.Mul(rat.Int(pick[int64](rng, -1, 0, 0, 1)))
			c.Values.Set(s, rat.FromRat(v).Mul(*c.Denominator).Add(blur))
		}
	}
	if version == 2 {
		guessLeaders(rng, c, truth, noise)
	} else if rng.IntN(3) == 0 {
		c.Claim = certify.Within
		c.Epsilon = new(rat.New(rng.Int64N(12), 4))
	}
	if m.Undiscounted() {
		guessEpisodes(rng, c, truth)
	}
	return c
}

func guessPolicy(rng *rand.Rand, m *mdp.Model) []int {
	if rng.IntN(4) > 0 {
		if optimal := oracle.OptimalPolicies(m); len(optimal) > 0 {
			return pick(rng, optimal...)
		}
	}
	return randomPolicy(rng, m)
}

func randomPolicy(rng *rand.Rand, m *mdp.Model) []int {
	policy := slices.Repeat([]int{-1}, m.States())
	for s := range policy {
		if first, end := m.ActionRange(s); first < end {
			policy[s] = first + rng.IntN(end-first)
		}
	}
	return policy
}

func firstOfEqualValue(values []*big.Rat) []int {
	first := make([]int, len(values))
	for s, v := range values {
		first[s] = slices.IndexFunc(values, func(w *big.Rat) bool { return oracle.Equal(v, w) })
	}
	return first
}

// guessClasses groups the states by value, and mostly calls those worth 0 class 0.
func guessClasses(rng *rand.Rand, values []*big.Rat, first []int) []int {
	withClassZero := rng.IntN(4) > 0
	classes := make([]int, len(values))
	for s, v := range values {
		if v != nil && (v.Sign() != 0 || !withClassZero) {
			classes[s] = 1 + first[s]
		}
	}
	return classes
}

// guessLeaders gives each class a leader. The errors are all equal, which serves below
// discount 1, or fall from class to class, which may serve at discount 1.
func guessLeaders(rng *rand.Rand, c *certify.Certificate, values []*big.Rat, noise rat.Num) {
	c.Leaders = []int{}
	c.Errors = new(rat.Vector)
	c.Depth = rng.IntN(4)
	e := noise.Mul(rat.Int(pick[int64](rng, 1, 2, 4, 20, 200)))
	decay := pick(rng, rat.Int(1), rat.Int(1), rat.New(3, 4))
	led := map[int]bool{0: true}
	for _, s := range rng.Perm(len(values)) {
		class := s + 1
		if c.Classes != nil {
			class = c.Classes[s]
		}
		if values[s] != nil && !led[class] {
			led[class] = true
			c.Leaders = append(c.Leaders, s)
			c.Errors.Append(e)
			e = e.Mul(decay)
		}
	}
}

// guessEpisodes marks the states where the policy has no value, and draws the ranks.
func guessEpisodes(rng *rand.Rand, c *certify.Certificate, values []*big.Rat) {
	c.Doomed = make([]bool, len(values))
	c.Ranks = rng.Perm(len(values))
	c.RestRanks = rng.Perm(len(values))
	for s, v := range values {
		if v == nil {
			c.Doomed[s] = true
			c.Policy[s] = -1
			c.Ranks[s] = pick(rng, 0, 0, 0, 1)
		}
	}
}
