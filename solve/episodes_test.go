package solve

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
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
)

// solveEpisodes checks a result of discount 1 against enumeration. It returns nil for a true refusal.
func solveEpisodes(t *testing.T, m *mdp.Model, o Options) *Result {
	r, err := Solve(t.Context(), m, o)
	if !oracle.Certifiable(m) {
		require.ErrorIs(t, err, ErrNoOptimum)
		require.Regexp(t, `loop (among )?".*" \(action ".*", (reward|cost) .*\)`, err.Error())
		if strings.Contains(err.Error(), "without bound") {
			require.True(t, oracle.Unbounded(m))
		}
		return nil
	}
	require.NoError(t, err)
	c := r.Certificate
	reached := oracle.Values(m, c.Policy)
	for s, optimum := range oracle.Optimum(m) {
		require.True(t, oracle.Equal(optimum, reached[s]), "the policy is not optimal")
		require.Equal(t, optimum == nil, c.Doomed != nil && c.Doomed[s])
		if optimum != nil {
			distance := new(big.Rat).Sub(optimum, c.Value(s).Rat())
			bound, _ := r.Verdict.ErrorAt(s)
			require.LessOrEqual(t, distance.Abs(distance).Cmp(bound.Rat()), 0)
		}
	}
	require.True(t, r.Verdict.Exact || o.Proof == ProofMargin)
	return r
}

func TestDiscountOneAgreesWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	refused, doomed, approximate, fallbacks := 0, 0, 0, 0
	for trial := range 2500 {
		m := oracle.Undiscounted(rng)
		if trial%10 == 0 {
			m = oracle.Tied(rng, []string{"1"})
		}
		solveEpisodes(t, m, Options{Proof: allProofs[trial%2], Method: []Method{Guided, Howard, Simplex}[trial%3]})
		r := solveEpisodes(t, m, Options{Proof: ProofMargin})
		if r == nil {
			refused++
			continue
		}
		if r.Certificate.Doomed != nil {
			doomed++
		}
		if !r.Verdict.Exact {
			approximate++
		}
		fallbacks += len(r.Fallbacks)
	}
	assert.Greater(t, refused, 200)
	assert.Greater(t, doomed, 200)
	assert.Greater(t, approximate, 500)
	assert.Zero(t, fallbacks)
}

// gambler bets from least up to what he has or lacks, and earns 1 on reaching 100.
func gambler(t *testing.T, least int) *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Discount: &one})
	b.State("0")
	b.State("100")
	for capital := 1; capital < 100; capital++ {
		for bet := least; bet <= min(capital, 100-capital); bet++ {
			b.Action(b.Numbered(capital), fmt.Sprint(bet))
			b.NextReward(b.Numbered(capital+bet), rat.New(2, 5), rat.Int(int64((capital+bet)/100)))
			b.Next(b.Numbered(capital-bet), rat.New(3, 5))
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestTheGamblerHasHisKnownBets(t *testing.T) {
	for least, want := range [][]string{{"0", "11", "14", "36"}, {"11", "14", "36"}} {
		m := gambler(t, least)
		r, err := Solve(t.Context(), m, Options{})
		require.NoError(t, err)
		values := valuesOf(r.Certificate)
		assert.Equal(t, "2/5", values[50].String())
		var tied []string
		for a, end := m.ActionRange(64); a < end; a++ {
			if oracle.Q(m, a, values).Cmp(values[64]) == 0 {
				tied = append(tied, m.ActionName(a))
			}
		}
		assert.Equal(t, want, tied)
		assert.NotEqual(t, "0", m.ActionName(r.Certificate.Policy[64]), "a bet of 0 ties, and never wins")
	}
}

func TestDigitsAreThoseOfTheStartAtDiscountOne(t *testing.T) {
	// Each of 60 trials is passed with probability 1/3 at best, and the last pays 1.
	b := mdp.NewBuilder(mdp.Options{Discount: &one})
	for s := range 60 {
		for name, p := range map[string]rat.Num{"good": rat.New(1, 3), "poor": rat.New(1, 4)} {
			b.Action(b.Numbered(s), name)
			b.NextReward(b.Numbered(s+1), p, rat.Int(int64(s/59)))
			b.Next(mdp.Stop, one.Sub(p))
		}
	}
	b.State("60")
	b.Initial(b.Numbered(0), one)
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	r, err := Solve(t.Context(), m, Options{Proof: ProofMargin, Digits: 12})
	require.NoError(t, err)
	want := rat.FromInts(big.NewInt(1), new(big.Int).Exp(big.NewInt(3), big.NewInt(60), nil))
	allowed := want.Quo(rat.Int(1e12))
	bound, proven := r.Verdict.ErrorAt(0)
	require.True(t, proven)
	assert.LessOrEqual(t, bound.Cmp(allowed), 0)
	assert.LessOrEqual(t, r.Certificate.Value(0).Sub(want).Abs().Cmp(allowed), 0)
}

func TestAModelWithNoOptimumIsRefusedWithItsLoop(t *testing.T) {
	for model, want := range map[string]string{
		"a go 1 -> b:1; b back 0 -> a:1; b quit 5 -> stop:1": `earns without bound by repeating the loop ` +
			`"a" (action "go", reward 1) → "b" (action "back", reward 0) → "a"`,
		"a go 3 -> b:1; b back -2 -> a:1; b quit 5 -> stop:1": `earns without bound by repeating the loop ` +
			`"a" (action "go", reward 3) → "b" (action "back", reward -2) → "a"`,
		"a try 1 -> a:1/2 b:1/2; b on 1 -> stop:1; b back 1 -> a:1": `the loop among ` +
			`"b" (action "back", reward 1), "a" (action "try", reward 1);`,
		"a go 1 -> b:1; b back -1 -> a:1": `no way out of the loop "a" (action "go", reward 1) → "b"`,
	} {
		_, err := Solve(t.Context(), oracle.Must("1", model), Options{})
		require.ErrorIs(t, err, ErrNoOptimum)
		assert.ErrorContains(t, err, want)
	}
}

func TestWhatNeedsADiscountSaysSo(t *testing.T) {
	m := oracle.Must("1", "a go 1 -> stop:1")
	for flag, o := range map[string]Options{
		"--method randomized":     {Method: Randomized},
		"--method randomized-pi":  {Method: RandomizedPI},
		"--advisor":               {Advisor: advisor.Value{}},
		"--certificate-version 1": {CertificateVersion: 1},
	} {
		_, err := Solve(t.Context(), m, o)
		assert.ErrorContains(t, err, flag+" needs a discount below 1")
	}
}
