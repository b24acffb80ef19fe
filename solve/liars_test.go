package solve

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/solve/advisor"
)

// liar gives honest advice with one of many faults.
func liar(ctx context.Context, p *advisor.Problem) (advisor.Advice, error) {
	rng := rand.New(rand.NewPCG(p.Seed, 0))
	advice, _ := advisor.Policy{}.Advise(ctx, p)
	v := append(advice.Values, make([]float64, p.States()-len(advice.Values))...)
	s := rng.IntN(len(v))
	switch rng.IntN(12) {
	case 0:
		v[s] = math.NaN()
	case 1:
		v[s] = math.Inf(-1)
	case 2:
		v[s] = 1e300
	case 3:
		v = v[1:]
	case 4:
		clear(v)
	case 5:
		panic("on purpose")
	case 6:
		return advisor.Advice{}, errors.New("no advice today")
	case 7:
		clear(p.FirstAction)
		clear(p.Next)
		clear(p.Reward)
	case 8:
		return advisor.Advice{Precise: make([]*big.Float, len(v))}, nil
	default:
		v[s] += math.Ldexp(rng.NormFloat64(), -rng.IntN(30))
	}
	return advisor.Advice{Values: v}, nil
}

func TestAdvisorsThatLieCostOnlyTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	refused, exhausted := 0, 0
	for trial := range 1500 {
		o := Options{Method: []Method{Guided, Deterministic, Randomized}[trial%3], Advisor: advisor.Func(liar),
			Proof: allProofs[rng.IntN(3)], Seed: uint64(trial)}
		r := solveAgainstOracle(t, oracle.Random(rng, oracle.AllDiscounts), o, func(s *solver) {
			if trial%2 == 0 { // with no honest advisor to fall back on
				s.advisors = s.advisors[:1]
			}
		})
		refused += r.AdviceRefused
		exhausted += strings.Count(strings.Join(r.Fallbacks, ""), "exact policy iteration took over")
	}
	assert.Greater(t, refused, 500)
	assert.Greater(t, exhausted, 50)
}

func TestAHangingAdvisorIsAbandoned(t *testing.T) {
	hang := advisor.Func(func(context.Context, *advisor.Problem) (advisor.Advice, error) {
		<-t.Context().Done()
		return advisor.Advice{}, nil
	})
	r := solveAgainstOracle(t, oracle.Must("0.9", "0 a 1 -> 0:1; 0 b 3 -> 1:1"),
		Options{Advisor: hang, AdvisorTimeout: time.Millisecond})
	require.Len(t, r.Fallbacks, 1)
	assert.Contains(t, r.Fallbacks[0], "did not answer in time")
}

func TestPolicyEscalatesToPreciseNearDiscountOne(t *testing.T) {
	for name, size := range map[string]int{"garnet": 400, "queue": 50} { // by iteration, and by elimination
		r, err := Solve(t.Context(), generate(t, name, size, 0, "0."+strings.Repeat("9", 40)),
			Options{Proof: ProofMargin})
		require.NoError(t, err)
		require.Len(t, r.Fallbacks, 1)
		assert.Contains(t, r.Fallbacks[0], "the precise advisor took over")
	}
	r, err := Solve(t.Context(), generate(t, "grid", 12, 0, "0."+strings.Repeat("9", 40)), Options{Proof: ProofMargin})
	require.NoError(t, err)
	assert.Empty(t, r.Fallbacks, "floats serve a model whose every path ends")
}
