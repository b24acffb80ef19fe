package solve_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A census is the ties and the least margin of some stages, in fractions.
type census struct {
	ties  int
	least *big.Rat
}

// add takes the loss of each action against its state's value, or nil if that is infinite.
func (c *census) add(m *mdp.Model, loss func(s, a int) *big.Rat) {
	for s := range m.States() {
		optimal := 0
		for a, end := m.ActionRange(s); a < end; a++ {
			switch x := loss(s, a); {
			case x == nil:
			case x.Sign() == 0:
				optimal++
			case c.least == nil || x.Cmp(c.least) < 0:
				c.least = x
			}
		}
		if optimal > 1 {
			c.ties++
		}
	}
}

func apart(x, y *big.Rat) *big.Rat {
	if x == nil || y == nil {
		return nil
	}
	difference := new(big.Rat).Sub(x, y)
	return difference.Abs(difference)
}

func censusOf(p *mdp.Problem, r *solve.Result) (c census) {
	m := p.Model()
	switch p.Criterion() {
	case mdp.Horizon:
		best := oracle.Induce(p)
		for t := range p.Horizon() {
			c.add(p.Stage(t), func(s, a int) *big.Rat { return apart(oracle.StageQ(p.Stage(t), a, best[t+1]), best[t][s]) })
		}
	case mdp.Average:
		var gains, bias []*big.Rat
		for s := range m.States() {
			h, _, _ := r.Verdict.BiasAt(s)
			gains, bias = append(gains, r.Certificate.Value(s).Rat()), append(bias, h.Rat())
		}
		c.add(m, func(_, a int) *big.Rat {
			if drift, advantage := oracle.Advantage(m, a, gains, bias); drift.Sign() == 0 {
				return advantage.Abs(advantage)
			}
			return nil
		})
	default:
		best := oracle.Optimum(m)
		c.add(m, func(s, a int) *big.Rat { return apart(oracle.Q(m, a, best), best[s]) })
	}
	return c
}

func TestDecisionsAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(26, 2))
	problems := []func() *mdp.Problem{
		func() *mdp.Problem { return oracle.Random(rng, oracle.OrdinaryDiscounts).Problem() },
		func() *mdp.Problem { return oracle.Tied(rng, oracle.OrdinaryDiscounts).Problem() },
		func() *mdp.Problem { return oracle.Undiscounted(rng).Problem() },
		func() *mdp.Problem { return oracle.RandomHorizon(rng) },
		func() *mdp.Problem { return oracle.AverageProblem(oracle.AverageModel(rng)) },
	}
	tied, closest := 0, 0
	for i := range 800 {
		p := problems[i%len(problems)]()
		if p.Criterion() == mdp.Total && !oracle.Certifiable(p.Model()) {
			continue
		}
		proof := solve.ProofExact
		if i%2 == 0 && p.Criterion() != mdp.Average { // whose census takes the bias as exact
			proof = solve.ProofMargin
		}
		r, err := solve.Problem(t.Context(), p, solve.Options{Proof: proof})
		require.NoError(t, err)
		d, err := r.Decisions(t.Context())
		require.NoError(t, err)
		want := censusOf(p, r)
		if !d.TiesProven {
			continue
		}
		require.Equal(t, want.ties, d.Ties, i)
		require.Equal(t, want.least == nil, d.Closest == nil, i)
		tied += min(d.Ties, 1)
		if d.Closest != nil && !d.Closest.Approximate {
			closest++
			slack := d.Closest.Margin.Quo(rat.Int(100))
			requireNear(t, want.least, d.Closest.Margin, d.Closest.ErrorBound.Add(slack), i)
		}
	}
	assert.Greater(t, tied, 100)
	assert.Greater(t, closest, 300)
}

func TestAMarginBelowFloatsIsExactAndTwoAreApproximate(t *testing.T) {
	const near = "0 a 1 -> 0:1; 0 b 0.999999999999999999999999999999 -> 0:1"
	const another = "; 0 c 0.9999999999999999999999999999 -> 0:1"
	for text, isApproximate := range map[string]bool{near: false, near + another: true} {
		r, err := solve.Solve(t.Context(), oracle.Must("1/2", text), solve.Options{Proof: solve.ProofExact})
		require.NoError(t, err)
		d, err := r.Decisions(t.Context())
		require.NoError(t, err)
		assert.Zero(t, d.Ties)
		assert.Zero(t, d.Closest.Margin.Cmp(rat.MustParse("1e-30")))
		assert.Equal(t, isApproximate, d.Closest.Approximate)
	}
	_, err := (&solve.Result{Verdict: &certify.Verdict{Claim: certify.Within}}).Decisions(t.Context())
	assert.Error(t, err)
}
