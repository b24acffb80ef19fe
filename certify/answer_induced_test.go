package certify_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestAnInducedAnswerHoldsTheOptima(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	fine := 0
	for range 400 {
		p := oracle.RandomHorizon(rng)
		if rng.IntN(2) == 0 { // long enough for the scale to change
			p = oracle.HorizonProblem(oracle.Random(rng, []string{"1/2", "0.99"}), rng.IntN(80))
		}
		states := rng.Perm(p.Model().States())[:1+rng.IntN(min(p.Model().States(), 2))]
		slices.Sort(states)
		p, err := p.WithQuery(&mdp.Query{States: states, Filter: mdp.Range})
		require.NoError(t, err)
		c, verdict, err := certify.InduceAnswer(t.Context(), p, certify.InduceOptions{})
		require.NoError(t, err)
		if c == nil {
			continue
		}
		e, optima := c.Evidence.(*certify.Induced), oracle.Induce(p)[0]
		for i, s := range states {
			require.LessOrEqual(t, e.Values.At(i).Sub(rat.FromRat(optima[s])).Abs().Cmp(e.Error), 0)
		}
		if e.Error.Cmp(rat.New(1, 1e12)) < 0 {
			fine++
		}
		requireTrueAnswer(t, c, verdict)
		requireRoundTrip(t, c, verdict)

		c.Answer = nil
		e.Values.Set(0, e.Values.At(0).Add(e.Error.Mul(rat.Int(3))))
		_, err = certify.Verify(t.Context(), c)
		require.Equal(t, "value", brokenRule(err))
	}
	require.Greater(t, fine, 150)
}

func TestAnInducedAnswerHasNoOtherEvidence(t *testing.T) {
	for name, spoil := range map[string]func(c *certify.Certificate){
		"a policy": func(c *certify.Certificate) { c.Policy = []int{0, -1} },
		"values":   func(c *certify.Certificate) { c.Values = rat.NewVector(2) },
		"an audit": func(c *certify.Certificate) { c.Audit = new(certify.Audit) },
		"ranks":    func(c *certify.Certificate) { c.Ranks = []int{0, 0} },
	} {
		c, _, err := check(t, vector(t, "accept/query-induction-rounded.json"), certify.ReadOptions{})
		require.NoError(t, err)
		spoil(c)
		_, err = certify.Verify(t.Context(), c)
		require.Equal(t, "shape", brokenRule(err), name)
	}
}
