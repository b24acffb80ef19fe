package solve

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func boundsOf(r *Result) *certify.Bounds {
	e, _ := r.Certificate.Evidence.(*certify.Bounds)
	return e
}

// requireBounded holds the bounds of r against the optimal values, and against those of its policy.
func requireBounded(t *testing.T, r *Result, optimum []*big.Rat) {
	c := r.Certificate
	own := oracle.Values(c.Model, c.Policy)
	for s, best := range optimum {
		require.Equal(t, best == nil, c.Infinity(s) != 0, "state %d", s)
		if best == nil {
			continue
		}
		lower, upper := boundsOf(r).At(s)
		distance, ok := r.Verdict.ErrorAt(s)
		require.True(t, ok && c.Value(s).Add(distance).Cmp(upper) == 0, "state %d", s)
		for _, value := range []*big.Rat{best, own[s]} {
			require.True(t, lower.Rat().Cmp(value) <= 0 && value.Cmp(upper.Rat()) <= 0, "state %d", s)
		}
	}
}

func TestBoundsHoldTheOptimumOfRandomModels(t *testing.T) {
	rng := rand.New(rand.NewPCG(27, 3))
	const models = 800
	solved, bounded := 0, 0
	for i := range models {
		m := oracle.Undiscounted(rng)
		if i%10 == 0 {
			m = oracle.Tied(rng, []string{"1"})
		}
		r, err := Solve(t.Context(), m, Options{Epsilon: new(rat.New(1, 1e9)), Relative: i%2 == 1})
		if !oracle.Certifiable(m) {
			require.ErrorIs(t, err, ErrNoOptimum, "model %d", i)
			continue
		}
		require.NoError(t, err, "model %d", i)
		require.Empty(t, r.Fallbacks, "model %d", i)
		solved++
		if boundsOf(r) != nil {
			bounded++
			requireBounded(t, r, oracle.Optimum(m))
		}
	}
	t.Log(bounded, solved)
	assert.Greater(t, bounded, solved*95/100, "few models need the optimum")
}

// chain returns a walk on the states 1 to n - 1. It ends at 0 and at n, where it earns the prize.
// Action i goes up with the probability ups[i], and else down.
func chain(t *testing.T, n int, step, prize string, options mdp.Options, ups ...string) *mdp.Model {
	var text bytes.Buffer
	for s := 1; s < n; s++ {
		for i, up := range ups {
			fmt.Fprintf(&text, "%d a%d %s -> %d:%s %d:%s; ", s, i, step, s+1, up, s-1, one.Sub(rat.MustParse(up)))
		}
	}
	fmt.Fprintf(&text, "%d stay %s -> stop:1", n, prize)
	m, err := oracle.Parse("1", text.String(), options)
	require.NoError(t, err)
	return m
}

func TestRelativeBoundsSpanAnyMagnitudes(t *testing.T) {
	const n = 1000
	for _, minimize := range []bool{false, true} {
		m := chain(t, n, "0", "1", mdp.Options{Minimize: minimize}, "1/9", "1/10", "1/11")
		r, err := Solve(t.Context(), m, Options{Epsilon: new(rat.New(1, 1e10)), Relative: true})
		require.NoError(t, err)
		require.NotNil(t, boundsOf(r))

		// Gambler's ruin: with odds of k to 1 against, the prize is reached from 1 with the chance (k - 1)/(k^n - 1).
		odds := map[bool]int64{false: 8, true: 10}[minimize]
		power := new(big.Int).Exp(big.NewInt(odds), big.NewInt(n), nil)
		want := rat.FromInts(big.NewInt(odds-1), power.Sub(power, big.NewInt(1)))
		first, _ := m.FindState("1")
		lower, upper := boundsOf(r).At(first)
		assert.True(t, lower.Cmp(want) <= 0 && want.Cmp(upper) <= 0)

		var file bytes.Buffer
		require.NoError(t, certify.Write(t.Context(), &file, r.Certificate, certify.WriteOptions{Detach: true}))
		assert.Less(t, file.Len(), 150*n)
	}
}

func TestASlowChainWithTiesIsBounded(t *testing.T) {
	const n = 300
	m := chain(t, n, "1", "0", mdp.Options{}, "1/2", "0.5")
	r, err := Solve(t.Context(), m, Options{Epsilon: new(rat.New(1, 1e5))})
	require.NoError(t, err)
	require.NotNil(t, boundsOf(r))
	middle, _ := m.FindState(fmt.Sprint(n / 2))
	lower, upper := boundsOf(r).At(middle)
	assert.True(t, lower.Cmp(rat.Int(n*n/4)) <= 0 && rat.Int(n*n/4).Cmp(upper) <= 0)
}

func TestAnEpsilonBeyondFloatsGetsTheOptimumWithValuesAsClose(t *testing.T) {
	m := chain(t, 60, "1", "0", mdp.Options{}, "0.31", "0.47")
	epsilon := rat.MustParse("1e-40")
	for _, relative := range []bool{false, true} {
		r, err := Solve(t.Context(), m, Options{Epsilon: &epsilon, Relative: relative, Proof: ProofMargin})
		require.NoError(t, err)
		assert.Equal(t, certify.Optimal, r.Verdict.Claim)
		assert.Negative(t, r.Verdict.ErrorBound.Cmp(epsilon.Mul(rat.Int(1000))))
	}
}

func TestAStoppedSolveAtDiscountOneProvesBounds(t *testing.T) {
	m := oracle.Must("1", "0 a 1 -> 1:1/3 2:2/3; 0 b 0 -> 0:1; 1 a -1 -> 0:1/2 3:1/2; 1 b 0 -> 2:1/2 4:1/2; "+
		"2 a 0 -> 3:1/2 stop:1/2; 3 a 2 -> stop:1; 3 b 0 -> 2:1; 4 a -1 -> 4:1")
	for _, epsilon := range []*rat.Num{nil, new(rat.New(1, 1000))} {
		stops := 0
		for ctx := range countdown.Contexts(t.Context()) {
			r, err := Solve(ctx, m, Options{Epsilon: epsilon})
			if err != nil {
				stops++
				require.Equal(t, certify.Within, r.Verdict.Claim)
				requireBounded(t, r, oracle.Optimum(m))
			}
		}
		assert.Greater(t, stops, 3)
	}
}

func TestALargeModelAnswersAQueryByBounds(t *testing.T) {
	for n, claim := range map[int]certify.Claim{100: certify.Optimal, 9000: certify.Within} {
		m := chain(t, n, "0", "1", mdp.Options{}, "2/3", "3/4")
		first, _ := m.FindState("1")
		p, err := m.Problem().WithQuery(&mdp.Query{States: []int{first}, Filter: mdp.Single})
		require.NoError(t, err)
		r, err := Problem(t.Context(), p, Options{})
		require.NoError(t, err)
		assert.Equal(t, claim, r.Verdict.Claim)
		answer := r.Verdict.Answer().Value
		assert.Equal(t, "0.6666666667", answer.Number.Decimal(10, rat.Nearest))
		assert.Negative(t, answer.ErrorBound.Cmp(rat.New(1, 3e10)))
	}
}

func TestRelativeNeedsEpsilonAndDiscountOne(t *testing.T) {
	_, err := Solve(t.Context(), oracle.Must("1", "0 a 1 -> stop:1"), Options{Relative: true})
	assert.ErrorContains(t, err, "--epsilon 1e-6 --relative")
	_, err = Solve(t.Context(), oracle.Must("1/2", "0 a 1 -> stop:1"), Options{Relative: true, Epsilon: &one})
	assert.ErrorContains(t, err, "--relative is for the total reward at discount 1")
}
