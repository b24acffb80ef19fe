package certify_test

import (
	"bytes"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// requireTrueAverage holds an accepted certificate of an average against enumeration.
func requireTrueAverage(t testing.TB, c *certify.Certificate, verdict *certify.Verdict) {
	gains, bias := oracle.Gains(c.Model, c.Policy)
	for s, gain := range gains {
		bound, ok := verdict.ErrorAt(s)
		require.True(t, ok)
		require.LessOrEqual(t, rat.FromRat(gain).Sub(c.Value(s)).Abs().Cmp(bound), 0)
		require.LessOrEqual(t, bound.Cmp(verdict.ErrorBound), 0)
	}
	require.LessOrEqual(t, oracle.Distance(gains, oracle.BestGains(c.Model)).Cmp(verdict.LossBound.Rat()), 0)
	if c.Claim == certify.Within {
		require.LessOrEqual(t, verdict.LossBound.Cmp(*c.Epsilon), 0)
		_, _, ok := verdict.BiasAt(0)
		require.False(t, ok)
		return
	}
	require.Zero(t, verdict.LossBound.Sign())
	if oracle.Shares(c.Model, c.Policy) != nil {
		requireBiasUpToAConstant(t, c, verdict, gains, bias)
	}
}

// With one recurrent class, the policy's equations fix the bias up to a constant.
func requireBiasUpToAConstant(t testing.TB, c *certify.Certificate, verdict *certify.Verdict, gains, bias []*big.Rat) {
	require.True(t, oracle.SolvesOptimality(c.Model, gains, bias))
	optimal, _ := certify.OptimalActions(t.Context(), c) // none, if one is still open
	for a, found := range optimal {
		drift, advantage := oracle.Advantage(c.Model, a, gains, bias)
		require.Equal(t, drift.Sign() == 0 && advantage.Sign() == 0, found)
	}
	var lows, highs []rat.Num
	for s := range bias {
		stated, bound, ok := verdict.BiasAt(s)
		require.True(t, ok)
		require.Zero(t, stated.Cmp(c.Bias(s)))
		offset := stated.Sub(rat.FromRat(bias[s]))
		lows, highs = append(lows, offset.Sub(bound)), append(highs, offset.Add(bound))
	}
	require.LessOrEqual(t, slices.MaxFunc(lows, rat.Num.Cmp).Cmp(slices.MinFunc(highs, rat.Num.Cmp)), 0)
}

func randomAverageModel(rng *rand.Rand) *mdp.Model {
	if rng.IntN(4) == 0 {
		return oracle.AverageTied(rng)
	}
	return oracle.AverageModel(rng)
}

func anyPolicy(rng *rand.Rand, m *mdp.Model) []int {
	policy := slices.Repeat([]int{-1}, m.States())
	for s := range policy {
		if first, end := m.ActionRange(s); first < end {
			policy[s] = first + rng.IntN(end-first)
		}
	}
	return policy
}

func TestExactAveragesPassJustIfTheySolveTheOptimalityEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 1))
	outcomes := map[string]int{}
	for range trials(1000) {
		m := oracle.AverageModel(rng)
		p := proveAverage(m, anyPolicy(rng, m))
		verdict, err := certify.Verify(t.Context(), p.Certificate)
		gains, bias := oracle.Gains(m, p.Policy)
		require.Equal(t, oracle.SolvesOptimality(m, gains, bias), err == nil, "%v", err)
		if err == nil {
			require.True(t, verdict.Exact)
			requireTrueAverage(t, p.Certificate, verdict)
		}
		_, rule := outcome(err)
		outcomes[rule]++
	}
	for _, rule := range []string{"-", "gain", "advantage"} {
		assert.Greater(t, outcomes[rule], trials(50), rule)
	}
}

// marginProof returns a certificate by margins, which may be false.
func marginProof(rng *rand.Rand, m *mdp.Model, policy []int, noise string) averageProver {
	p := proveAverage(m, policy)
	p.classify(rng.IntN(3) > 0)
	p.blur(rng, rat.MustParse(noise))
	if rng.IntN(2) == 0 {
		p.rescale(rat.New(1+rng.Int64N(20), 3))
	}
	return p
}

func TestNoAverageByMarginsPassesWithAFalseClaim(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 2))
	outcomes, anchored := map[string]int{}, map[int]int{}
	for range trials(1500) {
		m := randomAverageModel(rng)
		p := marginProof(rng, m, anyPolicy(rng, m), []string{"1e-30", "1e-3", "0.1", "2"}[rng.IntN(4)])
		for _, errors := range []*rat.Vector{p.Errors, p.GainErrors} {
			if errors.Len() > 0 && rng.IntN(8) == 0 {
				i := rng.IntN(errors.Len())
				errors.Set(i, errors.At(i).Mul(rat.New(1, 50)))
			}
		}
		verdict, err := certify.Verify(t.Context(), p.Certificate)
		if err == nil {
			requireTrueAverage(t, p.Certificate, verdict)
			anchored[len(p.Anchors)]++
		}
		_, rule := outcome(err)
		outcomes[rule]++
	}
	t.Log(outcomes, anchored)
	for _, rule := range []string{"-", "gain", "anchor", "error", "advantage"} {
		assert.Greater(t, outcomes[rule], trials(19), rule)
	}
	assert.Greater(t, anchored[1], trials(100))
}

func TestMarginsProveMostTiedAverages(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 3))
	proven := 0
	for range trials(200) {
		m := oracle.AverageTied(rng)
		policy, _, _ := oracle.AverageOptimum(m)
		p := marginProof(rng, m, policy, "1e-9")
		if verdict, err := certify.Verify(t.Context(), p.Certificate); err == nil {
			requireRoundTrip(t, p.Certificate, verdict)
			proven++
		}
	}
	t.Log(proven)
	assert.Greater(t, proven, trials(100))
}

func TestABoundOnTheLostGainHolds(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 4))
	losing := 0
	for range trials(600) {
		m := oracle.AverageModel(rng)
		p := proveAverage(m, anyPolicy(rng, m))
		level := rat.New(rng.Int64N(9)-4, 2)
		for s, flat := 0, rng.IntN(2) == 0; flat && s < m.States(); s++ {
			p.Values.Set(s, level)
			p.Average.Bias.Set(s, p.Average.Bias.At(s).Add(rat.New(rng.Int64N(3), 7)))
		}
		p.rescale(rat.Int(1 + rng.Int64N(3)))
		bound, err := certify.Bound(t.Context(), p.Certificate)
		if _, rule := outcome(err); rule == "gain" {
			continue
		}
		require.NoError(t, err)
		p.Claim, p.Epsilon = certify.Within, &bound.LossBound
		requireTrueAverage(t, p.Certificate, bound)
		verdict, err := certify.Verify(t.Context(), p.Certificate)
		require.NoError(t, err)
		requireRoundTrip(t, p.Certificate, verdict)
		p.Epsilon = new(bound.LossBound.Sub(rat.MustParse("1e-40")))
		_, err = certify.Verify(t.Context(), p.Certificate)
		_, rule := outcome(err)
		require.Equal(t, "within", rule)
		losing += bound.LossBound.Sign()
	}
	assert.Greater(t, losing, trials(200))
}

func TestNoAlteredAveragePassesWithAFalseClaim(t *testing.T) {
	requireAlterationsTrue(t, trials(120), func(t testing.TB, rng *rand.Rand) []byte {
		m := oracle.AverageModel(rng)
		policy, _, _ := oracle.AverageOptimum(m)
		p := proveAverage(m, policy)
		switch rng.IntN(4) {
		case 0:
			p.Claim, p.Epsilon = certify.Within, new(rat.New(1, 2))
		case 1, 2:
			p = marginProof(rng, m, policy, "1e-4")
		}
		var text bytes.Buffer
		require.NoError(t, certify.Write(t.Context(), &text, p.Certificate, certify.WriteOptions{}))
		return text.Bytes()
	})
}

func TestOnlyTheTrueSharesAreConfirmed(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 5))
	confirmed := map[bool]int{}
	for range trials(400) {
		m := oracle.AverageModel(rng)
		c := proveAverage(m, anyPolicy(rng, m)).Certificate
		if truth := oracle.Shares(m, c.Policy); truth != nil {
			require.NoError(t, certify.ConfirmShares(t.Context(), c, vectorOf(truth)))
		}
		guess := make([]*big.Rat, m.States())
		total := new(big.Rat)
		for s := range guess {
			guess[s] = big.NewRat(rng.Int64N(2), 1)
			total.Add(total, guess[s])
		}
		err := certify.ConfirmShares(t.Context(), c, vectorOf(guess))
		confirmed[err == nil]++
		for s := 0; err == nil && s < m.States(); s++ {
			require.Equal(t, oracle.Shares(m, c.Policy)[s].String(), guess[s].Quo(guess[s], total).String())
		}
	}
	assert.Greater(t, confirmed[true], trials(20))
	assert.Greater(t, confirmed[false], trials(100))
}
