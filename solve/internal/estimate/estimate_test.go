package estimate

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/process"
)

func TestFloatBoundsHoldTheExactResidualAndGaps(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	bounded := 0
	for range 1000 {
		m := oracle.Random(rng, oracle.AllDiscounts)
		e, err := Zero(t.Context(), process.All(m), nil, Contraction(m.Beta()))
		require.NoError(t, err)
		for round := 0; round < 3 && e.Residual().Sign() != 0; round++ {
			p, err := e.Shifted(t.Context())
			require.NoError(t, err)
			p.Bits = 10 + rng.IntN(45)
			advice, _ := advisor.Policy{}.Advise(t.Context(), p)
			rough, err := e.Plus(t.Context(), p, advice)
			if err != nil {
				break
			}
			e, err = rough.Measured(t.Context())
			require.NoError(t, err)
			if rough.Rough() {
				bounded++
				requireBounds(t, rough, e)
			}
		}
	}
	assert.Greater(t, bounded, 1000)
}

func requireBounds(t *testing.T, rough, exact *Estimate) {
	require.LessOrEqual(t, exact.residual.Cmp(rough.residual), 0)
	r := exact.registers()
	for s, chosen := range rough.Policy {
		for slot, end := rough.Set.Slots(s); slot < end; slot++ {
			own := r.advantage(new(rat.Frac), s, chosen).Num()
			require.LessOrEqual(t, own.Abs().Cmp(rough.residual), 0)
			if gap := rough.gaps[slot]; gap != noGap {
				other := r.advantage(new(rat.Frac), s, int(rough.Set.Action[slot])).Num()
				require.Positive(t, own.Sub(other).Cmp(PowerOfTwo(int(gap))))
			}
		}
	}
}

func TestGroupsPartOnlyValuesThatAreApart(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range 300 {
		// Values of up to 300 bits, in clusters at every scale.
		values := []*big.Int{new(big.Int)}
		for range 60 {
			step := new(big.Int).Lsh(big.NewInt(rng.Int64N(41)-20), uint(rng.IntN(300)*rng.IntN(2)))
			values = append(values, step.Add(step, values[rng.IntN(len(values))]))
		}
		e := &Estimate{
			Set:      &process.Actions{First: make([]int32, len(values)+1)},
			Limits:   Limits{Horizon: one},
			residual: PowerOfTwo(rng.IntN(100) * rng.IntN(2)),
			values:   rat.NewVector(len(values)),
		}
		for s, x := range values {
			e.set(s, x)
		}
		groups := e.Groups().Of
		order := rng.Perm(len(values))
		slices.SortFunc(order, func(s, t int) int { return values[s].Cmp(values[t]) })
		for k := 1; k < len(order); k++ {
			distance := e.Scaled(order[k]).Sub(e.Scaled(order[k-1]))
			together := groups[order[k]] == groups[order[k-1]]
			if distance.Cmp(e.residual.Mul(rat.Int(2))) <= 0 {
				require.True(t, together)
			} else if distance.Cmp(e.residual.Mul(rat.Int(4))) > 0 {
				require.False(t, together)
			}
		}
	}
}
