package solve

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/lump"
)

func TestTiesAreProvenAsEnumerationFindsThem(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	substituted, partlyExact := 0, 0
	for trial := range 600 {
		m := oracle.Tied(rng, oracle.OrdinaryDiscounts)
		solveAgainstOracle(t, m, Options{Proof: allProofs[trial%2]})

		old := solveAgainstOracle(t, m, Options{Proof: ProofMargin, CertificateVersion: 1})
		require.Nil(t, old.Certificate.Leaders)

		r := solveAgainstOracle(t, m, Options{Proof: ProofMargin})
		require.Empty(t, r.Fallbacks)
		c := r.Certificate
		if !old.Verdict.Exact {
			require.Equal(t, 1, c.Version(), "version 1 has a margin proof")
		}
		if c.Version() == 1 {
			continue
		}
		if c.Depth > 0 {
			substituted++
		}
		for i := range c.Leaders {
			if c.Errors.At(i).Sign() == 0 {
				partlyExact++
				break
			}
		}
	}
	assert.Greater(t, substituted, 20)
	assert.Greater(t, partlyExact, 5)
}

func TestLargeTiesNeedNoExactValuesWhereNothingLumps(t *testing.T) {
	m := generate(t, "jobs", 20_000, 0, "0.99")
	r, err := Solve(t.Context(), m, Options{Memory: 10e6}) // exact values would take 500 MB
	require.NoError(t, err)
	assert.Equal(t, 2, r.Certificate.Version())
	assert.Equal(t, 1, r.Certificate.Depth)
	assert.Greater(t, len(r.Certificate.Leaders), 19_900)

	_, err = Solve(t.Context(), m, Options{Memory: 10e6, CertificateVersion: 1})
	assert.ErrorContains(t, err, "leave out --certificate-version 1")
}

// workers builds so many alike workers who each walk a ring of some length at random, and of
// whom one moves in each step. The reward is the number who stand at the ring's start.
func workers(t *testing.T, count, length int, discount string) *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.MustParse(discount))})
	states := int(math.Pow(float64(length), float64(count)))
	for s := range states {
		idle := 0
		for weight := 1; weight < states; weight *= length {
			if s/weight%length == 0 {
				idle++
			}
		}
		for weight := 1; weight < states; weight *= length {
			place := s / weight % length
			b.Action(b.Numbered(s), fmt.Sprint(weight))
			b.Reward(rat.Int(int64(idle)))
			b.Next(b.Numbered(s+((place+1)%length-place)*weight), rat.New(2, 3))
			b.Next(b.Numbered(s+((place+2)%length-place)*weight), rat.New(1, 3))
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestLargeComposedModelsAreSolvedOnTheirClasses(t *testing.T) {
	m := workers(t, 6, 5, "0.9")
	require.True(t, lump.Promising(m))
	require.False(t, lump.Promising(generate(t, "garnet", 20_000, 0, "0.9")))
	require.False(t, lump.Promising(generate(t, "forest", 50_000, 0, "0.9")))

	exact, err := Solve(t.Context(), m, Options{Proof: ProofExact})
	require.NoError(t, err)
	assert.Equal(t, 1, exact.Certificate.Version())
	assert.LessOrEqual(t, len(exact.Certificate.Leaders), 210, "there are 210 ways to place 6 alike workers")

	// The plain rule of version 1 confirms the values, with no help from the classes.
	plain := *exact.Certificate
	plain.Classes, plain.Leaders, plain.Errors = nil, nil, nil
	verdict, err := certify.Verify(t.Context(), &plain)
	require.NoError(t, err)
	require.True(t, verdict.Exact)

	margin, err := Solve(t.Context(), m, Options{Proof: ProofMargin})
	require.NoError(t, err)
	for s := range m.States() {
		distance := plain.Value(s).Sub(margin.Certificate.Value(s)).Abs()
		require.LessOrEqual(t, distance.Cmp(margin.Verdict.ErrorBound), 0)
	}
}
