package exact

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/family"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/modular"
)

func firstActions(m *mdp.Model) []int {
	for policy := range oracle.Policies(m) {
		return policy
	}
	return nil
}

func evaluate(t testing.TB, m *mdp.Model, o Options) []*big.Rat {
	v, err := NewPlan(m, firstActions(m)).Evaluate(t.Context(), o)
	require.NoError(t, err)
	values := make([]*big.Rat, m.States())
	for s := range values {
		values[s] = v.Numbers.At(s).Quo(v.Denominator).Rat()
	}
	return values
}

// chain returns a random chain of n states whose successors are at most back
// states behind, with probabilities over total.
func chain(rng *rand.Rand, discount string, n, back int, total string, reward func() string) *mdp.Model {
	var rows []string
	unit := rat.MustParse("1/" + total)
	for s := range n {
		row := fmt.Sprintf("%d a %s ->", s, reward())
		left := rat.Int(1)
		for k := range 3 {
			p := left
			if k < 2 {
				p = rat.New(1+rng.Int64N(3), 10).Add(unit.Mul(rat.Int(rng.Int64N(2))))
			}
			left = left.Sub(p)
			row += fmt.Sprintf(" %d:%v", min(max(s-back, 0)+rng.IntN(back+4), n-1), p)
		}
		rows = append(rows, row)
	}
	return oracle.Must(discount, strings.Join(rows, ";"))
}

func TestEveryMethodAgreesWithTheOracle(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 1500 {
		m := oracle.Random(rng, oracle.AllDiscounts)
		want := oracle.Values(m, firstActions(m))
		for _, method := range []Method{Auto, Bareiss, Lifting, PAdic} {
			require.Zero(t, oracle.Distance(want, evaluate(t, m, Options{Method: method})).Sign())
		}
	}
}

func TestLargerChainsSatisfyTheirEquations(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	totals := []string{"100", "1000003", "10000000000000000000", "0x1" + strings.Repeat("0", 50)}
	for trial := range 60 {
		reward := func() string { return fmt.Sprintf("%d/%d", rng.IntN(200)-100, 1+rng.IntN(30)) }
		if trial%5 == 0 {
			reward = func() string { return fmt.Sprintf("%de%d", rng.IntN(19)-9, rng.IntN(600)-300) }
		}
		n := 20 + rng.IntN(30)
		total := totals[trial%len(totals)]
		discount := oracle.AllDiscounts[trial%len(oracle.AllDiscounts)]
		back := []int{1, 2, n}[trial%3]
		m := chain(rng, discount, n, back, total, reward)
		values := evaluate(t, m, Options{})
		for s, a := range firstActions(m) {
			require.Zero(t, oracle.Q(m, a, values).Cmp(values[s]))
		}
		require.Zero(t, oracle.Distance(values, evaluate(t, m, Options{Method: PAdic})).Sign())
	}
}

// largestBlock returns the system of the largest component, with nothing else solved.
func largestBlock(t testing.TB, m *mdp.Model) *block {
	p := NewPlan(m, firstActions(m))
	e := &evaluation{Plan: p, values: rat.NewVector(m.States()), place: make([]int32, m.States())}
	e.gamma.SetNum(m.Discount())
	var largest []int32
	for c := range int32(p.components.Len()) {
		if len(p.components.Out(c)) > len(largest) {
			largest = p.components.Out(c)
		}
	}
	b, _, err := e.block(t.Context(), largest)
	require.NoError(t, err)
	return b
}

func TestNumericLiftingNeedsNoHelpWhereFloatsCope(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, discount := range []string{"1/2", "0.99", "0.999999999"} {
		for _, total := range []string{"100", "10000000000000000000", "0x1" + strings.Repeat("0", 50)} {
			reward := func() string { return fmt.Sprint(rng.IntN(99)-50, "e", rng.IntN(40)) }
			b := largestBlock(t, chain(rng, discount, 120, 120, total, reward))
			x, err := b.liftNumerically(t.Context(), Options{})
			require.NoError(t, err)
			require.NotNil(t, x, "%s %s", discount, total)
			x.n[7].Add(x.n[7], big.NewInt(1))
			require.False(t, b.solves(t.Context(), x))
			require.False(t, b.seemsToSolve(t.Context(), x))
		}
	}
}

func TestNumericLiftingOfADenseBlock(t *testing.T) {
	m, err := family.Model(t.Context(), "dense", 23, family.Options{}, rat.New(99, 100))
	require.NoError(t, err)
	b := largestBlock(t, m)
	require.NotNil(t, newResidual(b).dense)
	x, err := b.liftNumerically(t.Context(), Options{})
	require.NoError(t, err)
	require.NotNil(t, x)
}

func TestLimitsStopLongValuesAndSpareShortOnes(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	for _, method := range []Method{Lifting, PAdic} {
		long := chain(rng, "0.99", 200, 200, "100", func() string { return fmt.Sprint(rng.IntN(100)) })
		limited := Options{Method: method, MaxBits: 100}
		_, err := NewPlan(long, firstActions(long)).Evaluate(t.Context(), limited)
		require.ErrorIs(t, err, ErrTooLong)
		short := chain(rng, "0.99", 200, 200, "100", func() string { return "1/7" })
		require.Equal(t, "100/7", evaluate(t, short, limited)[3].String())

		ctx, cancel := context.WithCancel(t.Context())
		interrupted := Options{Method: method, Progress: func(float64) { cancel() }}
		_, err = NewPlan(long, firstActions(long)).Evaluate(ctx, interrupted)
		require.ErrorIs(t, err, context.Canceled)
	}
}

func TestAPrimeThatDividesAPivotIsPassedOver(t *testing.T) {
	m := oracle.Must(fmt.Sprintf("1/%d", modular.Largest), "0 a 1 -> 1:1; 1 a 2 -> 0:1")
	want := oracle.Values(m, firstActions(m))
	require.Zero(t, oracle.Distance(want, evaluate(t, m, Options{Method: PAdic})).Sign())
}

func BenchmarkEvaluate(b *testing.B) {
	rng := rand.New(rand.NewPCG(9, 9))
	for name, c := range map[string]struct {
		method Method
		n      int
	}{
		"bareiss-50":  {Bareiss, 50},
		"numeric-500": {Lifting, 500},
		"p-adic-500":  {PAdic, 500},
	} {
		m := chain(rng, "0.99", c.n, c.n, "100", func() string { return fmt.Sprint(rng.IntN(100)) })
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				plan := NewPlan(m, firstActions(m))
				if _, err := plan.Evaluate(b.Context(), Options{Method: c.method}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
