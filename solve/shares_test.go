package solve_test

import (
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
	"dmdpcert/solve/internal/shares"
)

func TestSharesAgreeWithTheLimitingMatrix(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 1))
	found := 0
	for range 600 {
		m := oracle.AverageModel(rng)
		r, err := solve.Problem(t.Context(), oracle.AverageProblem(m), solve.Options{})
		require.NoError(t, err)
		want := oracle.Shares(m, r.Certificate.Policy)
		got, err := r.Shares(t.Context(), solve.Options{})
		if want == nil {
			require.ErrorIs(t, err, solve.ErrNoShares)
			continue
		}
		require.NoError(t, err)
		require.True(t, got.Proven)
		for s, share := range want {
			require.Zero(t, share.Cmp(got.Of.At(s).Rat()))
		}
		if class := shares.OnlyClass(m, r.Certificate.Policy); !class.IsOneState() {
			found++
			require.InDeltaSlice(t, floatsOf(want), class.Approximate(t.Context()), 1e-14)
		}
	}
	assert.Greater(t, found, 50)
}

func floatsOf(numbers []*big.Rat) []float64 {
	floats := make([]float64, len(numbers))
	for i, x := range numbers {
		floats[i], _ = x.Float64()
	}
	return floats
}

// chainOfRates returns the result for a model with one action, whose moves call next.
func chainOfRates(t *testing.T, states int, moves func(s int, next func(to int, rate int64))) *solve.Result {
	b := mdp.NewBuilder(mdp.Options{Criterion: mdp.Average})
	b.SetRates()
	for s := range states {
		b.State(strconv.Itoa(s))
	}
	for s := range states {
		b.Action(s, "go")
		moves(s, func(to int, rate int64) { b.Next(to, rat.Int(rate)) })
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	r, err := solve.Problem(t.Context(), m.Problem(), solve.Options{})
	require.NoError(t, err)
	return r
}

func TestSharesOfALongQueueSpanMoreThanAFloatDoes(t *testing.T) {
	const states = 5000
	r := chainOfRates(t, states, func(s int, next func(int, int64)) {
		next(max(s-1, 0), 1)
		next(min(s+1, states-1), 2)
	})
	got, err := r.Shares(t.Context(), solve.Options{})
	require.NoError(t, err)
	assert.False(t, got.Proven)
	assert.InDelta(t, 0.5, got.Of.At(states-1).Float64(), 1e-11)
	assert.InDelta(t, 0.125, got.Of.At(states-3).Float64(), 1e-11)
}

func TestSharesOfAChainThatIsTooTangledToEliminate(t *testing.T) {
	const states = 8000
	rng := rand.New(rand.NewPCG(24, 2))
	left, right := rng.Perm(states), rng.Perm(states)
	// Each state is entered at the rate 3, and left at that rate times its speed.
	speed := func(s int) int64 { return int64(1 + s%2) }
	r := chainOfRates(t, states, func(s int, next func(int, int64)) {
		for _, to := range []int{left[s], right[s], (s + 1) % states} {
			next(to, speed(s))
		}
	})
	got, err := r.Shares(t.Context(), solve.Options{})
	require.NoError(t, err)
	assert.InEpsilon(t, 4.0/3/states, got.Of.At(10).Float64(), 1e-9)
	assert.InEpsilon(t, 2.0/3/states, got.Of.At(11).Float64(), 1e-9)
}

func TestQValuesOfAnAverageAreTheBiasPlusTheAdvantage(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 3))
	infinite := 0
	for range 300 {
		m := oracle.AverageModel(rng)
		options := solve.Options{Proof: solve.ProofExact}
		r, err := solve.Problem(t.Context(), oracle.AverageProblem(m), options)
		require.NoError(t, err)
		q, err := r.QValues(t.Context(), options)
		require.NoError(t, err)
		var gains, bias []*big.Rat
		for s := range m.States() {
			gains = append(gains, r.Certificate.Value(s).Rat())
			bias = append(bias, r.Certificate.Bias(s).Rat())
		}
		for a := range m.Actions() {
			drift, advantage := oracle.Advantage(m, a, gains, bias)
			value, _, finite := q.At(a)
			require.Equal(t, drift.Sign() == 0, finite)
			require.Equal(t, finite && advantage.Sign() == 0, q.Optimal[a])
			if !finite {
				infinite++
				continue
			}
			lost := value.Sub(r.Certificate.Bias(m.StateOf(a))).Abs()
			require.Zero(t, advantage.Abs(advantage).Cmp(lost.Rat()))
		}
	}
	assert.Greater(t, infinite, 20)
}
