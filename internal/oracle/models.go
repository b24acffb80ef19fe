package oracle

import (
	"context"
	"math/big"
	"math/rand/v2"
	"strconv"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Parse builds a model from a line such as "0 a 1 -> 0:1/2 1:1/2; 1 a 0 -> 1:1":
// state, action, reward and successors. The successor "stop" ends the episode,
// and one without actions is terminal.
// The discount "1 must_end" is 1, in a model that must end.
func Parse(discount, text string, options mdp.Options) (*mdp.Model, error) {
	b := mdp.NewBuilder(options)
	discount, mustEnd := strings.CutSuffix(discount, " must_end")
	b.SetDiscount(rat.MustParse(discount))
	b.SetMustEnd(mustEnd)
	b.AllowImplicitTerminals()
	for i, action := range strings.Split(text, ";") {
		fields := strings.Fields(action)
		b.SetLine(i + 1)
		b.Action(b.State(fields[0]), fields[1])
		b.Reward(rat.MustParse(fields[2]))
		for _, outcome := range fields[4:] {
			name, p, _ := strings.Cut(outcome, ":")
			t := mdp.Stop
			if name != "stop" {
				t = b.Successor(name)
			}
			b.Next(t, rat.MustParse(p))
		}
	}
	return b.Build(context.Background())
}

// Must is Parse with the default options, for a model that is known to be valid.
func Must(discount, text string) *mdp.Model {
	m, err := Parse(discount, text, mdp.Options{})
	if err != nil {
		panic(err)
	}
	return m
}

// Discounts to draw from: those that float64 serves well, and all.
var (
	OrdinaryDiscounts = []string{"0", "1/10", "1/2", "2/3", "0.9", "0.95", "0.99"}
	AllDiscounts      = append([]string{"0.9999", "0.999999999", "0." + strings.Repeat("9", 40)}, OrdinaryDiscounts...)
)

// Random returns a model of at most 5 states and 3 actions in each, aimed at the
// boundaries: ties, near ties, terminal states, stops, costs, rows that miss 1,
// and numbers that overflow a word or a float.
func Random(rng *rand.Rand, discounts []string) *mdp.Model {
	for {
		// Only β ≥ 1 can fail, from a row above 1 at a discount near 1.
		m, err := randomBuilder(rng, discounts).Build(context.Background())
		if err == nil {
			return m
		}
	}
}

func randomBuilder(rng *rand.Rand, discounts []string) *mdp.Builder {
	b := mdp.NewBuilder(mdp.Options{Minimize: rng.IntN(3) == 0})
	b.SetDiscount(rat.MustParse(discounts[rng.IntN(len(discounts))]))
	n := 1 + rng.IntN(5)
	rewardStyle := rng.IntN(6)
	offOne := rng.IntN(4) == 0
	totals := [][]int64{{1}, {1, 2}, {2, 3, 4}, {10, 100}, {7, 1 << 61, 1e18}}[rng.IntN(5)]
	for s := range n {
		b.State(strconv.Itoa(s))
	}
	if rng.IntN(2) == 0 {
		b.Initial(rng.IntN(n), rat.New(1, 3))
		b.Initial(rng.IntN(n), rat.New(2, 3))
	}
	for s := range n {
		for a := range []int{0, 1, 1, 2, 2, 2, 3, 3}[rng.IntN(8)] {
			b.Action(s, string(rune('a'+a)))
			b.Reward(randomReward(rng, rewardStyle))
			addRandomRow(rng, b, n, totals[rng.IntN(len(totals))], offOne)
		}
	}
	return b
}

// addRandomRow splits total among n states and the stop. With offOne, the row misses 1 a little.
func addRandomRow(rng *rand.Rand, b *mdp.Builder, n int, total int64, offOne bool) {
	for left := total; left > 0; {
		weight := min(left, 1+total/4+rng.Int64N(total))
		left -= weight
		p := rat.New(weight, total)
		t := rng.IntN(n)
		if offOne {
			p = p.Mul(rat.New(1e7+rng.Int64N(5)-3, 1e7))
		}
		if rng.IntN(12) == 0 {
			t = mdp.Stop
		}
		b.Next(t, p)
	}
}

func randomReward(rng *rand.Rand, style int) rat.Num {
	small := rat.Int(rng.Int64N(3) - 1)
	switch style {
	case 0, 1: // ties
		return small
	case 2: // near ties
		numerator := big.NewInt(rng.Int64N(3))
		power := new(big.Int).Lsh(big.NewInt(1), uint(rng.IntN(200)))
		return small.Add(rat.FromInts(numerator, power))
	case 3: // beyond float64
		return small.Mul(rat.MustParse("1e" + strconv.Itoa(200*(rng.IntN(5)-2))))
	}
	return rat.New(rng.Int64N(2001)-1000, 1+rng.Int64N(12))
}
