package solve

import (
	"bytes"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/wide"
)

func tableModel(t *testing.T, discount, text string) *mdp.Model {
	t.Helper()
	input := modelfile.Input{Name: "m.csv", Reader: strings.NewReader(text)}
	options := modelfile.Options{Options: mdp.Options{Discount: new(rat.MustParse(discount))}}
	m, err := modelfile.Read(t.Context(), []modelfile.Input{input}, options)
	require.NoError(t, err)
	return m
}

// extremes draws a model whose probabilities and rewards may be as small as 1e-500.
func extremes(t *testing.T, rng *rand.Rand) *mdp.Model {
	n := 2 + rng.IntN(4)
	small := func() rat.Num { return rat.FromDigits(1+rng.Uint64N(3), []int{1, 1, 12, 100, 500}[rng.IntN(5)]) }
	return tableModel(t, []string{"1", "0.9", "1", "0.999999999999999999999999"}[rng.IntN(4)],
		table(steps, n, func(line func(...any), s int) {
			for a := range 1 + rng.IntN(3) {
				rare, end := small(), small()
				reward := small().Mul(rat.Int(rng.Int64N(3) - 1))
				usual := rng.IntN(n)
				line(s, a, usual, one.Sub(rare).Sub(end), reward)
				line(s, a, (usual+1)%n, rare, reward)
				line(s, a, "end", end, reward)
			}
		}))
}

func TestWideFloatsAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	solved, withOffsets, withTies := 0, 0, 0
	const trials = 270
	for trial := range trials {
		m := oracle.Tied(rng, []string{"1/2", "0.99", "1"})
		switch trial % 9 {
		case 0:
			m = extremes(t, rng)
		case 1, 2, 3, 4:
			m = oracle.Undiscounted(rng)
		}
		if !oracle.Certifiable(m) {
			solved++
			continue
		}
		s, err := solverFor(m, Options{})
		require.NoError(t, err)
		g := &guide{solver: s}
		_, err = g.reduce(t.Context())
		require.NoError(t, err)
		err = g.solveWidely(t.Context())
		if errors.Is(err, wide.ErrUnfit) {
			continue
		}
		require.NoError(t, err, "trial %d", trial)
		solved++
		c := s.result.Certificate
		withOffsets += count(c.Offsets != nil)
		withTies += count(c.Depth > 0)
		own := oracle.Values(m, c.Policy)
		for state, optimum := range oracle.Optimum(m) {
			require.True(t, oracle.Equal(optimum, own[state]), "trial %d", trial)
			if optimum != nil {
				bound, _ := s.result.Verdict.ErrorAt(state)
				distance := new(big.Rat).Sub(optimum, c.Value(state).Rat())
				require.LessOrEqual(t, distance.Abs(distance).Cmp(bound.Rat()), 0)
			}
		}
	}
	require.Greater(t, solved, trials*8/10)
	require.Greater(t, min(withOffsets, withTies), 5)
}

// ruinOf is a walk from 0 up to n that pays 1 at n. The other action is a little less likely to go up.
func ruinOf(n int, up, worse string) string {
	return table(steps, n-1, func(line func(...any), i int) {
		for _, chance := range []string{up, worse} {
			p := rat.MustParse(chance)
			line(i+1, chance, i+2, p, count(i+2 == n))
			line(i+1, chance, i, one.Sub(p), 0)
		}
	})
}

func TestValuesOfAnyMagnitudeTakeFewRoundsAndLittleSpace(t *testing.T) {
	const n = 1500
	for _, c := range [][2]string{{"1/10", "1/11"}, {"9/10", "8/9"}} {
		m := tableModel(t, "1", ruinOf(n, c[0], c[1]))
		r, err := Solve(t.Context(), m, Options{})
		require.NoError(t, err)
		require.Less(t, r.Rounds, 8)
		require.Empty(t, r.Fallbacks)

		// From 1, the walk gets to n with probability (ρ - 1) / (ρ^n - 1), where ρ is the odds of going down.
		up := rat.MustParse(c[0])
		odds := one.Sub(up).Quo(up)
		top, bottom := odds.Ints()
		power := rat.FromInts(new(big.Int).Exp(top, big.NewInt(n), nil), new(big.Int).Exp(bottom, big.NewInt(n), nil))
		want := odds.Sub(one).Quo(power.Sub(one))
		s, _ := m.FindState("1")
		bound, _ := r.Verdict.ErrorAt(s)
		require.LessOrEqual(t, want.Sub(r.Certificate.Value(s)).Abs().Cmp(bound), 0)
		require.Negative(t, bound.Mul(rat.Int(1e10)).Cmp(want))

		var text bytes.Buffer
		require.NoError(t, certify.Write(t.Context(), &text, r.Certificate, certify.WriteOptions{Detach: true}))
		require.Less(t, text.Len(), 300*n)

		older, err := Solve(t.Context(), m, Options{CertificateVersion: 2})
		require.NoError(t, err)
		require.Equal(t, 2, older.Certificate.Version())
	}
}

func TestAStiffChainNeedsNoExactValues(t *testing.T) {
	const seasons = 300
	text := table(steps, seasons, func(line func(...any), i int) {
		at := func(season, broken int) string { return fmt.Sprint(season%seasons, "/", broken) }
		fails := rat.New(int64(1+i%7), 1e12)
		for broken := range 3 {
			for _, mends := range []rat.Num{rat.New(1, 10), rat.New(1, 9)} {
				line(at(i, broken), mends, at(i+1, broken), one.Sub(fails).Sub(mends), 1)
				line(at(i, broken), mends, at(i, broken+1), fails, 1)
				line(at(i, broken), mends, at(i+2, max(broken-1, 0)), mends, 1)
			}
		}
	})
	m := tableModel(t, "1", text)
	r, err := Solve(t.Context(), m, Options{})
	require.NoError(t, err)
	require.False(t, r.Verdict.Exact)
	s, _ := m.FindState("7/2")
	require.Equal(t, "1/9", m.ActionName(r.Certificate.Policy[s]))
	require.Positive(t, r.Certificate.Value(s).Cmp(r.Verdict.ErrorBound.Mul(rat.Int(1e10))))
}

func TestDiscardsThatDieAwayAreNoReasonToWiden(t *testing.T) {
	const undecided = 100_000
	require.True(t, (&guide{priorDrop: 60, lastDrop: 50}).creeps(undecided))
	require.False(t, (&guide{priorDrop: 8000, lastDrop: 50}).creeps(undecided))
	require.False(t, (&guide{}).creeps(undecided))
}
