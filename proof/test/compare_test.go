package proof_test

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/solve"
)

func discountedModel(rng *rand.Rand) *mdp.Model {
	if rng.IntN(2) == 0 {
		return oracle.Tied(rng, oracle.OrdinaryDiscounts)
	}
	return oracle.Random(rng, oracle.OrdinaryDiscounts)
}

func undiscountedModel(rng *rand.Rand) *mdp.Model {
	if rng.IntN(4) == 0 {
		return oracle.Tied(rng, []string{"1"})
	}
	return oracle.Undiscounted(rng)
}

// compare holds both checkers together on n certificates, and on alterations of the true
// ones. It returns how often each rule was broken, with "accepted" and "unreadable".
func compare(t *testing.T, n int, next func(*rand.Rand) *certify.Certificate) map[string]int {
	needProgram(t)
	t.Parallel()
	rng := rand.New(rand.NewPCG(1, 2))
	counts := map[string]int{}
	passes := func(text []byte) bool {
		got := agree(t, text)
		counts[[]string{"accepted", got.rule, "unreadable", "limit"}[got.exit]]++
		return got.exit == accepted
	}
	for range n {
		c := next(rng)
		text := write(t, c)
		if !passes(text) {
			continue
		}
		for c.Depth > 0 && c.Version() > 1 {
			c.Depth /= 2
			if !passes(write(t, c)) {
				counts["too shallow"]++
				break
			}
		}
		for range 3 {
			if altered := alter(rng, text); passes(altered) {
				text = altered // so that changes add up
			}
		}
	}
	t.Log(counts)
	return counts
}

func write(t *testing.T, c *certify.Certificate) []byte {
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}))
	return text.Bytes()
}

// assertCommon makes sure that the checkers had each kind of outcome to agree on.
func assertCommon(t *testing.T, counts map[string]int, kinds ...string) {
	for _, kind := range append(kinds, "accepted", "unreadable", "shape", "advantage") {
		assert.GreaterOrEqual(t, counts[kind], 10, kind)
	}
}

func TestTheCheckersAgreeOnVersion1(t *testing.T) {
	counts := compare(t, 600, func(rng *rand.Rand) *certify.Certificate {
		return forge(rng, discountedModel(rng), 1)
	})
	assertCommon(t, counts, "class", "within")
}

func TestTheCheckersAgreeOnVersion2(t *testing.T) {
	counts := compare(t, 800, func(rng *rand.Rand) *certify.Certificate {
		return forge(rng, discountedModel(rng), 2)
	})
	assertCommon(t, counts, "class", "error", "too shallow")
}

func TestTheCheckersAgreeAtDiscount1(t *testing.T) {
	counts := compare(t, 1000, func(rng *rand.Rand) *certify.Certificate {
		return forge(rng, undiscountedModel(rng), 2)
	})
	assertCommon(t, counts, "class", "error", "progress", "rest", "doom")
}

func TestTheCheckersAgreeOnWhatTheSolverWrites(t *testing.T) {
	counts := compare(t, 400, func(rng *rand.Rand) *certify.Certificate {
		m := pick(rng, discountedModel, undiscountedModel)(rng)
		for !oracle.Certifiable(m) {
			m = undiscountedModel(rng)
		}
		options := solve.Options{Proof: pick(rng, solve.ProofMargin, solve.ProofMargin, solve.ProofExact)}
		result, err := solve.Solve(t.Context(), m, options)
		require.NoError(t, err)
		return result.Certificate
	})
	assertCommon(t, counts)
}
