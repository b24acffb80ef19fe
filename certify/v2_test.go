package certify_test

import (
	"bytes"
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

var background = context.Background()

// tiedOrUndiscounted draws a model for version 2. It may have no certificate.
func tiedOrUndiscounted(rng *rand.Rand) *mdp.Model {
	if rng.IntN(3) == 0 {
		return oracle.Tied(rng, []string{"0", "1/2", "0.9", "0.99", "1", "1"})
	}
	return oracle.Undiscounted(rng)
}

// trueProof returns a certificate with exact values for an optimal policy of some model.
func trueProof(rng *rand.Rand) *prover {
	m := tiedOrUndiscounted(rng)
	for !oracle.Certifiable(m) {
		m = tiedOrUndiscounted(rng)
	}
	policies := oracle.OptimalPolicies(m)
	policy := policies[rng.IntN(len(policies))]
	return prove(m, policy, oracle.Values(m, policy), rng.IntN(4) > 0)
}

func TestEveryModelWithAnOptimumHasAnExactCertificate(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for range trials(600) {
		c := trueProof(rng).Certificate
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		require.True(t, verdict.Exact)
		requireRoundTrip(t, c, verdict)
	}
}

func TestSubstitutionProvesTiesWithoutExactValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	leastDepths := map[int]int{}
	for range trials(400) {
		m := oracle.Tied(rng, []string{"0.9"})
		policy := oracle.OptimalPolicies(m)[0]
		p := prove(m, policy, oracle.Values(m, policy), true)
		p.blur(rng, rat.MustParse("1e-12"))
		least := -1
		for p.Depth = 0; p.Depth <= 6; p.Depth++ {
			verdict, err := certify.Verify(t.Context(), p.Certificate)
			if least >= 0 {
				require.NoError(t, err, "a greater depth proves no less")
			} else if err == nil {
				least = p.Depth
				requireTrue(t, p.Certificate, verdict)
			}
		}
		leastDepths[least]++
	}
	assert.GreaterOrEqual(t, min(leastDepths[0], leastDepths[1], leastDepths[2]), trials(15), leastDepths)
}

func TestAuditsOnExactProofsFindTheTruth(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 3))
	for range trials(1000) {
		c := trueProof(rng).Certificate
		truth := addAudit(rng, c)
		j, err := certify.Judge(t.Context(), c)
		if truth.NothingJudged {
			require.ErrorContains(t, err, "nothing can be judged")
			continue
		}
		require.NoError(t, err)
		require.NoError(t, truth.Confirm(&j.Findings))
		c.Audit.Findings = j.Findings
		verdict, err := certify.Verify(t.Context(), c)
		require.NoError(t, err)
		requireRoundTrip(t, c, verdict)
		if c.Audit.Policy != nil {
			fates, err := certify.Fates(t.Context(), c)
			require.NoError(t, err)
			for s, fate := range fates {
				require.Equal(t, truth.PolicyValues[s] != nil, fate == certify.Valued || fate == certify.Resting)
			}
		}
	}
}

// honestVersion2 returns the text of a true certificate, with errors if they prove enough.
func honestVersion2(t testing.TB, rng *rand.Rand) []byte {
	for {
		p := trueProof(rng)
		p.blur(rng, rat.New(rng.Int64N(2), 1<<(4+rng.IntN(20))))
		p.rescale(rat.Int(1 + rng.Int64N(3)))
		c := p.Certificate
		if rng.IntN(2) == 0 {
			addAudit(rng, c)
			if j, err := certify.Judge(t.Context(), c); err == nil {
				c.Audit.Findings = j.Findings
			}
		}
		if _, err := certify.Verify(t.Context(), c); err == nil && c.Version() == 2 {
			var text bytes.Buffer
			require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}))
			return text.Bytes()
		}
	}
}

func TestNoAlteredCertificateOfVersion2PassesWithAFalseClaim(t *testing.T) {
	requireAlterationsTrue(t, trials(120), honestVersion2)
}

// solvedVersion2 returns the text of a certificate from the solver.
func solvedVersion2(t testing.TB, rng *rand.Rand) []byte {
	result, err := solve.Solve(t.Context(), trueProof(rng).Model, solve.Options{})
	require.NoError(t, err)
	requireTrue(t, result.Certificate, result.Verdict)
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, result.Certificate, certify.WriteOptions{}))
	return text.Bytes()
}

func TestNoAlteredCertificateOfTheSolverPassesWithAFalseClaim(t *testing.T) {
	requireAlterationsTrue(t, trials(120), solvedVersion2)
}

// forgeVersion2 makes a plausible certificate for any policy of any model, right or wrong.
func forgeVersion2(rng *rand.Rand) *certify.Certificate {
	m := tiedOrUndiscounted(rng)
	var policies [][]int
	for policy := range oracle.Policies(m) {
		policies = append(policies, slices.Clone(policy))
	}
	policy := policies[rng.IntN(len(policies))]
	values := oracle.Values(m, policy)
	if rng.IntN(3) == 0 { // a policy that is greedy on these may still loop
		values = oracle.Optimum(m)
	}
	for s := range values {
		if values[s] == nil && rng.IntN(4) == 0 {
			values[s] = big.NewRat(rng.Int64N(3)-1, 1)
		}
	}
	p := prove(m, policy, values, rng.IntN(2) == 0)
	if !slices.ContainsFunc(p.Leaders, m.Terminal) {
		p.blur(rng, rat.New(rng.Int64N(2), 1<<rng.IntN(12)))
	}
	p.rescale(rat.Int(1 + rng.Int64N(3)))
	p.Depth = rng.IntN(4)
	if m.Undiscounted() && rng.IntN(3) == 0 {
		for s := range m.States() {
			p.Ranks[s], p.RestRanks[s] = rng.IntN(3), rng.IntN(3)
		}
	}
	return p.Certificate
}

// forgeAuditOnVersion2 adds an audit whose policy values and errors are rough.
func forgeAuditOnVersion2(rng *rand.Rand, c *certify.Certificate) {
	addAudit(rng, c)
	u, noise := c.Audit.PolicyValues, rat.New(rng.Int64N(2), 1<<rng.IntN(12))
	errors := new(rat.Vector)
	for s := range u.Len() {
		u.Set(s, u.At(s).Add(noise.Mul(rat.Int(rng.Int64N(3)-1))))
		errors.Append(noise.Mul(rat.Int(1<<rng.IntN(6) - 1)))
	}
	if c.Model.Undiscounted() {
		c.Audit.PolicyErrors = errors
	}
	if j, err := certify.Judge(background, c); err == nil {
		c.Audit.Findings = j.Findings
	}
}

func forgeryOfVersion2Passes(t *testing.T, seed uint64) bool {
	rng := rand.New(rand.NewPCG(seed, 3))
	c := forgeVersion2(rng)
	verdict, err := certify.Verify(t.Context(), c)
	if err == nil && seed%2 == 0 {
		forgeAuditOnVersion2(rng, c)
		verdict, err = certify.Verify(t.Context(), c)
	}
	if err == nil {
		requireTrue(t, c, verdict)
	}
	return err == nil
}

func TestNoForgedCertificateOfVersion2PassesWithAFalseClaim(t *testing.T) {
	accepted := map[bool]int{}
	for seed := range uint64(trials(3000)) {
		accepted[forgeryOfVersion2Passes(t, seed)]++
	}
	assert.Greater(t, min(accepted[true], accepted[false]), trials(600))
}
