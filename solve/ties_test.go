package solve

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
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
