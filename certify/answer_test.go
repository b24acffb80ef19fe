package certify_test

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/derive"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// requireTrueAnswer holds the answer of a verdict, and the one that is stated, against enumeration.
func requireTrueAnswer(t testing.TB, c *certify.Certificate, verdict *certify.Verdict) {
	want := oracle.Answer(c.Problem)
	require.NotNil(t, verdict.Answer())
	for _, got := range []*certify.Answer{verdict.Answer(), c.Answer} {
		if got != nil {
			require.Equal(t, want.Holds, got.Holds)
			require.True(t, want.Value == nil && got.Value == nil || holds(got.Value, *want.Value))
			require.True(t, want.High == nil && got.High == nil || holds(got.High, *want.High))
		}
	}
}

func holds(x *certify.Quantity, truth oracle.Extended) bool {
	return x.Infinity == truth.Infinity && x.Number.Sub(rat.FromRat(truth.Number)).Abs().Cmp(x.ErrorBound) <= 0
}

func randomRanks(rng *rand.Rand, states int) []int {
	ranks := make([]int, states)
	for s := range ranks {
		ranks[s] = rng.IntN(3)
	}
	return ranks
}

// nearly returns the truth about each state, and half the time with one fault.
func nearly(rng *rand.Rand, optima []oracle.Extended, truth func(oracle.Extended) bool) (marked []bool, isTrue bool) {
	for _, x := range optima {
		marked = append(marked, truth(x))
	}
	if rng.IntN(2) == 0 {
		return marked, true
	}
	s := rng.IntN(len(marked))
	marked[s] = !marked[s]
	return marked, false
}

func withQuery(t *testing.T, m *mdp.Model, q mdp.Query) *mdp.Problem {
	p, err := m.Problem().WithQuery(&q)
	require.NoError(t, err)
	return p
}

func TestNoRanksProveAFalseMarkOfAProbability(t *testing.T) {
	rng := rand.New(rand.NewPCG(25, 1))
	accepted := 0
	for trial := range 600 {
		p := withQuery(t, oracle.Chances(rng), mdp.Query{States: []int{0}, Filter: mdp.Single})
		level := trial % 2
		marked, isTrue := nearly(rng, oracle.Optima(p), differsFrom(level))
		for range 20 {
			_, err := certify.Verify(t.Context(), &certify.Certificate{
				Claim: certify.Answered, Model: p.Model(), Problem: p,
				Ranks: randomRanks(rng, len(marked)), Evidence: &certify.Graph{Level: level, Marked: marked},
			})
			if err == nil {
				require.True(t, isTrue, "trial %d", trial)
				accepted++
			}
		}
	}
	assert.Greater(t, accepted, 1000)
}

func TestNoRanksProveAFalseInfiniteMaximum(t *testing.T) {
	rng := rand.New(rand.NewPCG(25, 2))
	accepted := 0
	for trial := range 600 {
		m := oracle.Gainful(rng)
		p := withQuery(t, m, mdp.Query{States: []int{0}, Filter: mdp.Single, EndlessIsInfinite: true})
		optima := oracle.Optima(p)
		marked, _ := nearly(rng, optima, func(x oracle.Extended) bool { return x.Infinity != 0 })
		doomed, err := derive.Dooming(t.Context(), m, marked)
		require.NoError(t, err)
		rest, err := solve.Solve(t.Context(), doomed, solve.Options{})
		if err != nil {
			continue
		}
		c := rest.Certificate
		c.Model, c.Problem = m, p
		for range 20 {
			c.Ranks, c.RestRanks = randomRanks(rng, len(marked)), randomRanks(rng, len(marked))
			if _, err := certify.Verify(t.Context(), c); err != nil {
				continue
			}
			accepted++
			for s, truth := range optima {
				require.Equal(t, truth.Infinity, c.Infinity(s), "trial %d", trial)
			}
		}
	}
	assert.Greater(t, accepted, 500)
}

func TestTheDigestOfAQueryIsThatOfItsCanonicalForm(t *testing.T) {
	m := oracle.Must("1", "b go 1 -> aa:1; aa go 1 -> stop:1")
	model, err := m.Digest(t.Context())
	require.NoError(t, err)
	threshold := &mdp.Threshold{Relation: mdp.AtLeast, Bound: rat.New(2, 20)}
	for form, q := range map[string]mdp.Query{
		"q state\ns 2:aa\n": {States: []int{1}, Filter: mdp.Single},
		"q count complement endless_is_infinite >= 1/a\ns 1:b\ns 2:aa\n": {
			States: []int{0, 1}, Filter: mdp.Count, Complement: true, EndlessIsInfinite: true, Threshold: threshold,
		},
	} {
		digest, err := withQuery(t, m, q).Digest(t.Context())
		require.NoError(t, err)
		assert.Equal(t, fmt.Sprintf("sha256:%x", sha256.Sum256([]byte("dmdpcert-problem 1 query\n"+model+"\n"+form))), digest)
	}
}

func TestAGivenProblemMustHaveTheQueryOfTheCertificate(t *testing.T) {
	text := vector(t, "accept/query-at-least.json")
	c, _, err := check(t, text, certify.ReadOptions{})
	require.NoError(t, err)
	other := *c.Problem.Query()
	other.Threshold = &mdp.Threshold{Relation: mdp.AtLeast, Bound: rat.Int(1)}
	for _, q := range []*mdp.Query{nil, &other} {
		given, err := c.Problem.WithQuery(q)
		require.NoError(t, err)
		_, _, err = check(t, text, certify.ReadOptions{Problem: given})
		assert.ErrorContains(t, err, `query v >= 19/10 at state "a"`)
		_, rule := outcome(err)
		assert.Equal(t, "model", rule)
	}
}

func TestAnAuditFitsAGivenQueryThatLeavesItsValuesAlone(t *testing.T) {
	const text = `{"format": "dmdpcert-certificate", "version": 2, "claim": "audit",
		"model": {"discount": 1, "must_end": true, "states": {"a": {}, "b": {"go": {"next": {%q: 1}}}}},
		"policy": {%s}, "values": {"a": 0, "b": %q}, "leaders": {"a": 0 %s}, "ranks": {"b": 1},
		"audit": {"tolerance": 0, "values": {"a": 0, "b": %[3]q},
			"findings": {"passed": true, "values": {"max_error": {"lo": 0, "hi": 0}, "greedy_optimal": true}}}}`
	finite, doomed := fmt.Sprintf(text, "a", `"b": "go"`, "0", `, "b": 0`), fmt.Sprintf(text, "b", "", "-inf", "")
	for _, c := range []struct {
		model, text string
		endless     bool
		rule        string
	}{
		{finite, finite, true, "-"},
		{doomed, doomed, false, "-"},
		{doomed, strings.Replace(doomed, "-inf", "inf", 1), true, "model"},
	} {
		own, _, err := check(t, []byte(c.model), certify.ReadOptions{})
		require.NoError(t, err)
		given := withQuery(t, own.Model, mdp.Query{States: []int{0}, Filter: mdp.Single, EndlessIsInfinite: c.endless})
		_, verdict, err := check(t, []byte(c.text), certify.ReadOptions{Problem: given})
		_, rule := outcome(err)
		assert.Equal(t, c.rule, rule, err)
		assert.Nil(t, verdict.Answer())
	}
}

func TestGraphEvidenceHasItsShapeInGoToo(t *testing.T) {
	assert.Zero(t, (*certify.Certificate)(nil).Infinity(0))
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for name, damage := range map[string]func(*certify.Certificate){
		"no evidence":  func(c *certify.Certificate) { c.Evidence = (*certify.Graph)(nil) },
		"few marks":    func(c *certify.Certificate) { c.Evidence = &certify.Graph{Level: 1} },
		"many marks":   func(c *certify.Certificate) { c.Evidence = &certify.Graph{Level: 1, Marked: make([]bool, 5)} },
		"few ranks":    func(c *certify.Certificate) { c.Ranks = c.Ranks[:1] },
		"policy":       func(c *certify.Certificate) { c.Policy = []int{} },
		"values":       func(c *certify.Certificate) { c.Values = rat.NewVector(4) },
		"audit":        func(c *certify.Certificate) { c.Audit = new(certify.Audit) },
		"doomed":       func(c *certify.Certificate) { c.Doomed = make([]bool, 4) },
		"empty answer": func(c *certify.Certificate) { c.Answer = new(certify.Answer) },
	} {
		c, verdict, err := check(t, vector(t, "accept/query-graph-max-one.json"), certify.ReadOptions{})
		require.NoError(t, err)
		_, hasValue := verdict.ErrorAt(0)
		require.False(t, hasValue)
		_, err = verdict.Summary(stopped, c)
		require.ErrorIs(t, err, context.Canceled)
		require.Equal(t, "values not checked", verdict.Accuracy())
		_, err = certify.Bound(t.Context(), c)
		require.Error(t, err)
		damage(c)
		_, err = certify.Verify(t.Context(), c)
		_, rule := outcome(err)
		assert.Equal(t, "shape", rule, name)
	}
}

func differsFrom(level int) func(oracle.Extended) bool {
	return func(x oracle.Extended) bool { return x.Number.Cmp(rat.Int(int64(level)).Rat()) != 0 }
}

func TestAFalseMarkIsNamedWithItsEvent(t *testing.T) {
	const open = "it is not marked, and the ranks leave open that an episode from there may "
	const unshown = "it is marked, and the ranks do not show that an episode from there may "
	for name, want := range map[string]string{
		"graph-not-zero":        `state "w", action "win": ` + open + "win",
		"graph-is-one":          `state "a", action "safe": ` + unshown + "fail to win",
		"endless-unmarked-loop": `state "b", action "stay": ` + open + "go on for ever",
		"endless-sign":          `state "a": its value is "-inf", and under this query only "inf" can be proven`,
		"total-rest-rank":       `state "a": ` + unshown + "gain for ever",
	} {
		_, _, err := check(t, vector(t, "reject/query-"+name+".json"), certify.ReadOptions{})
		assert.EqualError(t, err, want)
	}
}

func TestAskGivesWhatVerifyWould(t *testing.T) {
	c, verdict, err := check(t, vector(t, "accept/query-state.json"), certify.ReadOptions{})
	require.NoError(t, err)
	for _, q := range []*mdp.Query{nil, {States: []int{1}, Filter: mdp.Single}} {
		asked, got, err := verdict.Ask(t.Context(), c, q)
		require.NoError(t, err)
		require.Equal(t, asked.Answer, got.Answer())
		want, err := certify.Verify(t.Context(), asked)
		require.NoError(t, err)
		require.Equal(t, want.Answer(), got.Answer())
		requireRoundTrip(t, asked, got)
	}
	assert.Equal(t, "2 ± 0.1", verdict.Answer().String())

	for _, nothing := range []*certify.Verdict{nil, {}, verdict} {
		_, _, err = nothing.Ask(t.Context(), new(certify.Certificate), nil)
		assert.ErrorContains(t, err, "not about this certificate")
		assert.Equal(t, nothing != verdict, nothing.Answer() == nil)
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	for _, q := range []*mdp.Query{
		c.Problem.Query(),
		{States: []int{0, 1}, Filter: mdp.Range},
		{States: []int{0, 1}, Filter: mdp.Count, Threshold: &mdp.Threshold{Relation: mdp.Above}},
	} {
		_, _, err = verdict.Ask(stopped, c, q)
		assert.ErrorIs(t, err, context.Canceled)
	}
}

func TestAskChecksWhatAQueryClaimsAnew(t *testing.T) {
	plain := &mdp.Query{States: []int{0}, Filter: mdp.Single}
	endless := &mdp.Query{States: []int{0}, Filter: mdp.Single, EndlessIsInfinite: true}
	const changed = "what an infinite value means"
	for _, c := range []struct {
		file   string
		query  *mdp.Query
		damage func(*certify.Certificate)
		want   string
	}{
		{"query-state", new(mdp.Query), nil, "no filter"},
		{"audit-optimal", plain, nil, "an audit is about all values"},
		{"query-may-loop", endless, nil, "may go on for ever"},
		{"query-may-loop", endless, func(c *certify.Certificate) { c.Doomed = []bool{true} }, changed},
		{"query-may-loop", endless, func(c *certify.Certificate) { c.Ranks = []int{} }, changed},
		{"query-doomed-max", endless, func(c *certify.Certificate) { c.Doomed = nil }, changed},
		{"query-endless", plain, nil, changed},
	} {
		read, verdict, err := check(t, vector(t, "accept/"+c.file+".json"), certify.ReadOptions{})
		require.NoError(t, err)
		_, _, err = verdict.Ask(t.Context(), read, read.Problem.Query())
		require.NoError(t, err)
		if c.damage != nil {
			c.damage(read)
		}
		_, _, err = verdict.Ask(t.Context(), read, c.query)
		assert.ErrorContains(t, err, c.want, c.file)
	}
}
