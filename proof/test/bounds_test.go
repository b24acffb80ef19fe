package proof_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func TestTheCheckersAgreeOnBounds(t *testing.T) {
	counts := compare(t, 420, forgeBounds)
	assertCommon(t, counts, "policy", "progress", "rest", "doom", "within")
}

func TestTheCheckersAgreeOnSolvedBounds(t *testing.T) {
	counts := compare(t, 100, func(rng *rand.Rand) *certify.Certificate {
		m := undiscountedModel(rng)
		for !oracle.Certifiable(m) {
			m = undiscountedModel(rng)
		}
		epsilon := rat.MustParse(pick(rng, "1/4", "1e-6"))
		result, err := solve.Solve(t.Context(), m, solve.Options{Epsilon: &epsilon, Relative: rng.IntN(2) == 0})
		require.NoError(t, err)
		return result.Certificate
	})
	assertCommon(t, counts, "policy")
}

// withUpperBound is a true certificate if its upper bound is from 1/4 to 100.
func withUpperBound(bound string) []byte {
	return fmt.Appendf(nil, `{"format": "dmdpcert-certificate", "version": 3, "kind": "bounds",
		"claim": "within", "epsilon": 100, "model": {"discount": 1, "states": {"s": {"a": {"reward": 0.25, "stop": 1}}}},
		"policy": {"s": "a"}, "lower": {"s": 0}, "upper": {"s": %s}}`, bound)
}

func TestBoundsAreReadExactlyOrRefused(t *testing.T) {
	needProgram(t)
	for exit, bounds := range map[int][]string{
		accepted: {`"0x1p-2"`, `"0x010p-06"`, `"0x1p-0"`, `"0x3fffffffffffffffp-63"`, `0.25`, `"3/12"`, `"0x10"`},
		rejected: {`"0x1p-3"`, `"-0x1p-2"`, `"0x0p2097152"`, `"0x3fffffffffffffffp-64"`, `"0x1p7"`, `"inf"`, `"-inf"`},
		unreadable: {
			`"0X1p0"`, `"0xAp0"`, `"0x1P0"`, `"+0x1p0"`, `"0x1p+0"`, `"0x-1p0"`, `"0xp0"`, `"0x1p"`, `"0x1p-"`, `"1p0"`,
			`"0x1.8p0"`, `"0x1_0p0"`, `"0x1p0p0"`, `"0x4000000000000000p-62"`, `"0x0p2097153"`, `"0x0p-2097153"`,
			`0.3`, `"1/3"`, `"0x4000000000000001"`, `true`,
		},
	} {
		for _, bound := range bounds {
			assert.Equal(t, exit, agree(t, withUpperBound(bound)).exit, bound)
		}
	}
}

func TestAPowerOfTwoHasALimitThatAFlagRaises(t *testing.T) {
	needProgram(t)
	text := withUpperBound(`"0x1p40001"`)
	got := runProof(t, text, "-")
	assert.Equal(t, overLimit, got.exit)
	assert.Contains(t, got.message, "--max-exponent")
	assert.Equal(t, "within", runProof(t, text, "--max-exponent", "10001", "-").rule)
}

// forgeBounds rounds the values of a policy that is often optimal outward, and guesses the rest.
func forgeBounds(rng *rand.Rand) *certify.Certificate {
	m := undiscountedModel(rng)
	bounds := &certify.Bounds{Relative: rng.IntN(3) == 0}
	c := &certify.Certificate{
		Claim:    certify.Within,
		Epsilon:  new(rat.New(pick[int64](rng, 0, 1, 2, 8, 64), 8)),
		Model:    m,
		Policy:   guessPolicy(rng, m),
		Evidence: bounds,
	}
	truth := oracle.Values(m, c.Policy)
	below, above := pick[int64](rng, 0, 0, 1, 8), pick[int64](rng, 0, 0, 1, 8)
	for _, v := range truth {
		var lower, upper rat.Dyadic
		if v != nil {
			lower = eighthsBelow(v, below)
			upper = eighthsBelow(new(big.Rat).Neg(v), above).Neg()
		}
		bounds.Lower = append(bounds.Lower, lower)
		bounds.Upper = append(bounds.Upper, upper)
	}
	guessEpisodes(rng, c, truth)
	for s, v := range truth {
		if v != nil && v.Sign() == 0 && rng.IntN(4) > 0 { // a loop rests only within one rank
			c.Ranks[s] = 0
		}
	}
	return c
}

// eighthsBelow rounds x down to eighths, and takes n more away.
func eighthsBelow(x *big.Rat, n int64) rat.Dyadic {
	eighths := new(big.Int).Lsh(x.Num(), 3)
	return rat.Dyadic{Mantissa: eighths.Div(eighths, x.Denom()).Int64() - n, Exponent: -3}
}
