package certify_test

import (
	"bytes"
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// trials cuts a count under -short.
func trials(n int) int {
	if testing.Short() {
		return n / 20
	}
	return n
}

// requireTrue holds an accepted certificate against enumeration.
func requireTrue(t testing.TB, c *certify.Certificate, verdict *certify.Verdict) {
	if c.Line() != nil {
		requireTrueRanges(t, c, verdict)
		return
	}
	if c.Problem.Query() != nil {
		requireTrueAnswer(t, c, verdict)
		return
	}
	if _, ok := c.Evidence.(*certify.Average); ok {
		requireTrueAverage(t, c, verdict)
		return
	}
	if _, ok := c.Evidence.(*certify.Stages); ok {
		requireTrueHorizon(t, c, verdict)
		return
	}
	own, stated := oracle.Values(c.Model, c.Policy), make([]*big.Rat, c.Model.States())
	for s := range stated {
		stated[s] = c.Value(s).Rat()
	}
	optimum := oracle.Optimum(c.Model)
	require.True(t, oracle.Certifiable(c.Model))
	for s := range stated {
		doomed := c.Doomed != nil && c.Doomed[s]
		require.Equal(t, doomed, optimum[s] == nil)
		require.Equal(t, doomed, own[s] == nil)
		bound, ok := verdict.ErrorAt(s)
		require.True(t, ok)
		require.LessOrEqual(t, oracle.Distance(own[s:s+1], stated[s:s+1]).Cmp(bound.Rat()), 0)
	}
	distance, loss := oracle.Distance(own, stated), oracle.Distance(own, optimum)
	require.LessOrEqual(t, distance.Cmp(verdict.ErrorBound.Rat()), 0)
	if c.Leaders == nil || verdict.Exact { // version 2 may state errors that it does not need
		require.Equal(t, distance.Sign() == 0, verdict.Exact)
	}
	require.LessOrEqual(t, loss.Cmp(verdict.LossBound.Rat()), 0)
	if c.Claim == certify.Within {
		require.LessOrEqual(t, verdict.LossBound.Cmp(*c.Epsilon), 0)
	} else {
		require.Zero(t, loss.Sign())
	}
	if c.Claim == certify.Audited {
		require.NoError(t, oracle.Judge(c.Model, c.Audit).Confirm(&c.Audit.Findings))
	}
}

// honest returns the text of a true certificate of any claim.
func honest(t testing.TB, rng *rand.Rand) []byte {
	m := oracle.Random(rng, oracle.OrdinaryDiscounts)
	o := solve.Options{Proof: []solve.Proof{solve.ProofExact, solve.ProofMargin}[rng.IntN(2)]}
	if rng.IntN(4) == 0 {
		o.Method, o.Epsilon = solve.Howard, new(rat.Int(rng.Int64N(10)))
	}
	result, err := solve.Solve(t.Context(), m, o)
	require.NoError(t, err)
	c := result.Certificate
	if given := oracle.RandomAnswer(rng, m); rng.IntN(2) == 0 && !oracle.Judge(m, given).NothingJudged {
		answer := audit.Answer{Policy: given.Policy, Values: given.Values, Q: given.Q}
		report, err := audit.Run(t.Context(), m, answer, audit.Options{Tolerance: &given.Tolerance})
		require.NoError(t, err)
		c = report.Certificate
	}
	var text bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &text, c, certify.WriteOptions{}))
	return text.Bytes()
}

// A value in JSON text that is neither an object nor an array.
var leaf = regexp.MustCompile(`: ?("[^"]*"|\d+|true|false)`)

var opposites = map[string]string{
	"true": "false", "false": "true", "max": `"min"`, "min": `"max"`, "inf": "0", "-inf": "0",
}

// alter changes one value anywhere in a certificate, to another of its kind.
func alter(rng *rand.Rand, text []byte) []byte {
	leaves := leaf.FindAllSubmatchIndex(text, -1)
	at := leaves[2+rng.IntN(len(leaves)-2)][2:]
	old := string(bytes.Trim(text[at[0]:at[1]], `"`))
	other := opposites[old]
	if x, err := rat.Parse(old); err == nil {
		step := rat.MustParse([]string{"1", "-1", "1e-6", "-1e-6", "1e-30", "-1e-30"}[rng.IntN(6)])
		near := []rat.Num{{}, x.Neg(), x.Add(step), x.Add(step), x.Add(x.Mul(step))}
		other = fmt.Sprintf("%q", near[rng.IntN(len(near))].Append(nil))
	} else if other == "" {
		other = fmt.Sprintf(`"%c"`, 'a'+rng.IntN(3))
	}
	return slices.Concat(text[:at[0]], []byte(other), text[at[1]:])
}

func TestNoAlteredCertificatePassesWithAFalseClaim(t *testing.T) {
	requireAlterationsTrue(t, trials(300), honest)
}

func requireAlterationsTrue(t *testing.T, certificates int, honest func(testing.TB, *rand.Rand) []byte) {
	rng := rand.New(rand.NewPCG(1, 1))
	accepted := map[bool]int{}
	for range certificates {
		text := honest(t, rng)
		for range 20 {
			altered := alter(rng, text)
			c, verdict, err := check(t, altered, certify.ReadOptions{})
			accepted[err == nil]++
			if err == nil {
				requireTrue(t, c, verdict)
				text = altered // so that changes add up
			}
		}
	}
	assert.Greater(t, min(accepted[true], accepted[false]), 10*certificates/3)
}

// forge makes a plausible certificate for any policy, right or wrong.
func forge(rng *rand.Rand) *certify.Certificate {
	m := oracle.Random(rng, oracle.OrdinaryDiscounts)
	c := &certify.Certificate{
		Claim:       certify.Optimal,
		Model:       m,
		Policy:      make([]int, m.States()),
		Values:      new(rat.Vector),
		Denominator: new(rat.Int(1 + rng.Int64N(3))),
	}
	for s := range c.Policy {
		if first, end := m.ActionRange(s); first < end {
			c.Policy[s] = first + rng.IntN(end-first)
		} else {
			c.Policy[s] = -1
		}
	}
	values := [][]*big.Rat{oracle.Values(m, c.Policy), oracle.Optimum(m)}[rng.IntN(2)]
	noise := rat.New(rng.Int64N(2), 1<<rng.IntN(12))
	for _, v := range values {
		c.Values.Append(rat.FromRat(v).Add(noise.Mul(rat.Int(rng.Int64N(3) - 1))).Mul(*c.Denominator))
	}
	if rng.IntN(2) == 0 {
		for range values {
			c.Classes = append(c.Classes, rng.IntN(3))
		}
	}
	if rng.IntN(4) == 0 {
		c.Claim, c.Epsilon = certify.Within, new(rat.New(rng.Int64N(40), 4))
	}
	return c
}

// forgeAudit gives c an audit with rough evidence, and whatever findings Judge draws from it.
func forgeAudit(ctx context.Context, rng *rand.Rand, c *certify.Certificate) {
	c.Claim, c.Epsilon, c.Audit = certify.Audited, nil, oracle.RandomAnswer(rng, c.Model)
	c.Audit.PolicyValues, c.Audit.PolicyDenominator = new(rat.Vector), new(rat.Int(1+rng.Int64N(3)))
	truth, noise := oracle.Judge(c.Model, c.Audit), rat.New(rng.Int64N(2), 1<<rng.IntN(12))
	for s := range c.Model.States() {
		v := noise.Mul(rat.Int(rng.Int64N(3) - 1))
		if truth.PolicyValues != nil && truth.PolicyValues[s] != nil {
			v = v.Add(rat.FromRat(truth.PolicyValues[s]))
		}
		c.Audit.PolicyValues.Append(v.Mul(*c.Audit.PolicyDenominator))
	}
	if j, err := certify.Judge(ctx, c); err == nil {
		c.Audit.Findings = j.Findings
	}
}

func forgeryPasses(t *testing.T, seed uint64) bool {
	rng := rand.New(rand.NewPCG(seed, 2))
	c := forge(rng)
	if seed%2 == 0 {
		forgeAudit(t.Context(), rng, c)
	}
	verdict, err := certify.Verify(t.Context(), c)
	if err == nil {
		requireTrue(t, c, verdict)
	}
	return err == nil
}

func TestAVerdictJudgesAsItsCertificateDoes(t *testing.T) {
	judged := 0
	for seed := range uint64(trials(2000)) {
		rng := rand.New(rand.NewPCG(seed, 3))
		c := forge(rng)
		verdict, err := certify.Verify(t.Context(), c)
		if err != nil || c.Claim == certify.Within {
			continue
		}
		for range 2 { // the first must leave no trace
			forgeAudit(t.Context(), rng, c)
			want, wantErr := certify.Judge(t.Context(), c)
			got, err := verdict.Judge(t.Context(), c.Audit)
			require.Equal(t, wantErr, err)
			require.Equal(t, want, got)
			if err == nil {
				judged++
			}
		}
	}
	assert.Greater(t, judged, trials(200))
}

func TestNoForgedCertificatePassesWithAFalseClaim(t *testing.T) {
	accepted := map[bool]int{}
	for seed := range uint64(trials(5000)) {
		accepted[forgeryPasses(t, seed)]++
	}
	assert.Greater(t, min(accepted[true], accepted[false]), trials(1000))
}

func FuzzForgeries(f *testing.F) {
	f.Add(uint64(1 << 40))
	f.Fuzz(func(t *testing.T, seed uint64) {
		forgeryPasses(t, seed)
		forgeryOfVersion2Passes(t, seed)
	})
}

// FuzzVerify reads any text, and holds whatever passes against enumeration.
func FuzzVerify(f *testing.F) {
	names, _ := filepath.Glob(vectors + "/[ar]*/*.json")
	for _, name := range names {
		f.Add(vector(f, name[len(vectors):]))
	}
	limits := mdp.Limits{States: 8, Transitions: 24, Bytes: 1 << 20, Numbers: rat.Limits{Digits: 100, Exponent: 100}}
	f.Fuzz(func(t *testing.T, text []byte) {
		if c, verdict, err := check(t, text, certify.ReadOptions{Limits: limits}); err == nil {
			requireTrue(t, c, verdict)
		}
	})
}
