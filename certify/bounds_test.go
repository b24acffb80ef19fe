package certify_test

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	stops "dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// nearby returns x on a random binary grid, moved by a few steps, mostly in the direction given.
func nearby(rng *rand.Rand, x *big.Rat, direction int) rat.Dyadic {
	places := []int{1, 4, 40, 54}[rng.IntN(4)]
	n := new(big.Int).Lsh(x.Num(), uint(places))
	n.Quo(n, x.Denom())
	if n.BitLen() > 60 {
		return rat.Dyadic{}
	}
	steps := []int{0, 0, 0, 0, 1, 1, 3, -1}[rng.IntN(8)]
	return rat.Dyadic{Mantissa: n.Int64() + int64(direction*steps), Exponent: int32(-places)}
}

// forgeBounds returns a certificate whose parts are right, nearly right or wrong.
func forgeBounds(rng *rand.Rand, m *mdp.Model, optimum []*big.Rat, policy []int) *certify.Certificate {
	n := m.States()
	e := &certify.Bounds{Lower: make([]rat.Dyadic, n), Upper: make([]rat.Dyadic, n), Relative: rng.IntN(4) == 0}
	c := &certify.Certificate{
		Claim: certify.Within, Model: m, Evidence: e, Epsilon: new(rat.New(int64(rng.IntN(9)), 2)),
		Policy: make([]int, n), Doomed: make([]bool, n), Ranks: rng.Perm(n), RestRanks: rng.Perm(n),
	}
	if rng.IntN(3) == 0 {
		c.Ranks = nil
	}
	for s, value := range optimum {
		first, end := m.ActionRange(s)
		c.Policy[s] = policy[s]
		switch {
		case value == nil || first < end && rng.IntN(30) == 0:
			c.Doomed[s], c.Policy[s] = true, -1
			continue
		case first < end && rng.IntN(6) == 0:
			c.Policy[s] = first + rng.IntN(end-first)
		}
		e.Lower[s], e.Upper[s] = nearby(rng, value, -1), nearby(rng, value, 1)
	}
	return c
}

// requireTrueBounds holds the bounds of c, and its verdict, against enumeration.
func requireTrueBounds(t *testing.T, c *certify.Certificate, verdict *certify.Verdict, optimum []*big.Rat) {
	own := oracle.Values(c.Model, c.Policy)
	for s, best := range optimum {
		require.Equal(t, best == nil, c.Infinity(s) != 0, "state %d", s)
		if best == nil {
			continue
		}
		lower, upper := c.Evidence.(*certify.Bounds).At(s)
		for _, value := range []*big.Rat{best, own[s]} {
			require.True(t, lower.Rat().Cmp(value) <= 0 && value.Cmp(upper.Rat()) <= 0, "state %d", s)
		}
		gap, allowed := upper.Sub(lower), *c.Epsilon
		if share, ok := verdict.RelativeLoss(); ok {
			allowed = share.Mul(rat.FromRat(best).Abs())
		}
		require.LessOrEqual(t, gap.Cmp(allowed), 0)
		require.LessOrEqual(t, gap.Cmp(verdict.LossBound), 0)
		distance, ok := verdict.ErrorAt(s)
		require.True(t, ok && distance.Cmp(verdict.ErrorBound) <= 0)
		require.Zero(t, c.Value(s).Sub(distance).Cmp(lower))
		require.Zero(t, c.Value(s).Add(distance).Cmp(upper))
	}
}

// breaksAStep applies the rules policy and advantage as the docs state them.
func breaksAStep(c *certify.Certificate) bool {
	m, e := c.Model, c.Evidence.(*certify.Bounds)
	attained, unbeaten := make([]*big.Rat, m.States()), make([]*big.Rat, m.States())
	for s, doomed := range c.Doomed {
		if !doomed {
			attained[s], unbeaten[s] = e.Lower[s].Num().Rat(), e.Upper[s].Num().Rat()
		}
	}
	better := 1
	if m.Minimize() {
		attained, unbeaten, better = unbeaten, attained, -1
	}
	for s, doomed := range c.Doomed {
		if m.Terminal(s) && (attained[s].Sign() == better || unbeaten[s].Sign() == -better) {
			return true
		}
		for a, end := m.ActionRange(s); a < end && !doomed; a++ {
			q := oracle.Q(m, a, unbeaten)
			isBeaten := q != nil && q.Cmp(unbeaten[s]) == better
			if isBeaten || a == c.Policy[s] && attained[s].Cmp(oracle.Q(m, a, attained)) == better {
				return true
			}
		}
	}
	return false
}

func TestForgedBoundsPassOnlyIfTheyAreTrue(t *testing.T) {
	rng := rand.New(rand.NewPCG(27, 1))
	outcomes := map[string]int{}
	for range 150 {
		m := oracle.Undiscounted(rng)
		if !oracle.Certifiable(m) {
			continue
		}
		optimum, policy := oracle.Optimum(m), oracle.OptimalPolicies(m)[0]
		for range 40 {
			c := forgeBounds(rng, m, optimum, policy)
			verdict, err := certify.Verify(t.Context(), c)
			_, rule := outcome(err)
			outcomes[rule]++
			if rule != "shape" {
				require.Equal(t, breaksAStep(c), rule == "policy" || rule == "advantage", "%v", err)
			}
			if err == nil {
				requireTrueBounds(t, c, verdict, optimum)
			}
		}
	}
	for _, rule := range []string{"-", "policy", "advantage", "progress", "rest", "doom", "within"} {
		assert.Greater(t, outcomes[rule], 3, rule)
	}
}

func TestBoundsOfTheWrongShapeAreRejected(t *testing.T) {
	type change func(*certify.Certificate, *certify.Bounds)
	for name, change := range map[string]change{
		"no evidence":     func(c *certify.Certificate, _ *certify.Bounds) { c.Evidence = (*certify.Bounds)(nil) },
		"audit":           func(c *certify.Certificate, _ *certify.Bounds) { c.Audit = new(certify.Audit) },
		"denominator":     func(c *certify.Certificate, _ *certify.Bounds) { c.Denominator = c.Epsilon },
		"errors":          func(c *certify.Certificate, _ *certify.Bounds) { c.Errors = rat.NewVector(1) },
		"classes":         func(c *certify.Certificate, _ *certify.Bounds) { c.Classes = []int{1, 0} },
		"leaders":         func(c *certify.Certificate, _ *certify.Bounds) { c.Leaders = []int{} },
		"depth":           func(c *certify.Certificate, _ *certify.Bounds) { c.Depth = 1 },
		"negative depth":  func(c *certify.Certificate, _ *certify.Bounds) { c.Depth = -1 },
		"short ranks":     func(c *certify.Certificate, _ *certify.Bounds) { c.Ranks = []int{0} },
		"short policy":    func(c *certify.Certificate, _ *certify.Bounds) { c.Policy = c.Policy[:1] },
		"long policy":     func(c *certify.Certificate, _ *certify.Bounds) { c.Policy = append(c.Policy, -1) },
		"short lower":     func(_ *certify.Certificate, e *certify.Bounds) { e.Lower = e.Lower[:1] },
		"long lower":      func(_ *certify.Certificate, e *certify.Bounds) { e.Lower = append(e.Lower, e.Lower...) },
		"short upper":     func(_ *certify.Certificate, e *certify.Bounds) { e.Upper = e.Upper[:1] },
		"long upper":      func(_ *certify.Certificate, e *certify.Bounds) { e.Upper = append(e.Upper, e.Upper...) },
		"long mantissa":   func(_ *certify.Certificate, e *certify.Bounds) { e.Upper[0].Mantissa = 1 << 62 },
		"long exponent":   func(_ *certify.Certificate, e *certify.Bounds) { e.Lower[0].Exponent = -1<<21 - 1 },
		"doomed, bounded": func(_ *certify.Certificate, e *certify.Bounds) { e.Lower[1].Mantissa = -1 },
		"doomed, above":   func(_ *certify.Certificate, e *certify.Bounds) { e.Upper[1].Mantissa = 1 },
	} {
		c, _, err := check(t, vector(t, "accept/bounds-doomed.json"), certify.ReadOptions{})
		require.NoError(t, err)
		change(c, c.Evidence.(*certify.Bounds))
		_, err = certify.Verify(t.Context(), c)
		_, rule := outcome(err)
		assert.Equal(t, "shape", rule, name)
		assert.NotPanics(t, func() { c.Value(1) }, name)
		if strings.HasPrefix(name, "long m") {
			assert.Zero(t, c.Value(0).Sign(), "an invalid bound is no number")
		}
	}
}

func TestTheVerdictOnBounds(t *testing.T) {
	for name, want := range map[string]string{
		"plain":    "within: the policy loses at most 0.125, values to ±0.063 (max, discount 1,",
		"relative": "within: the policy loses at most 0.2 of each value, values to ±0.063 (",
		"last-bit": "within: the policy loses at most 1, values to ±",
		"doomed":   "within: the policy loses at most 0, values exact (",
	} {
		c, verdict, err := check(t, vector(t, "accept/bounds-"+name+".json"), certify.ReadOptions{})
		require.NoError(t, err)
		line, err := verdict.Summary(t.Context(), c)
		require.NoError(t, err)
		assert.Contains(t, line, want)
		assert.Equal(t, name == "doomed", verdict.Exact)

		strongest, err := certify.Bound(t.Context(), c)
		require.NoError(t, err)
		assert.InDelta(t, verdict.LossBound.Float64(), strongest.LossBound.Float64(), 2e-6)
	}
	_, _, err := check(t, vector(t, "reject/bounds-min-upper.json"), certify.ReadOptions{})
	assert.EqualError(t, err, `state "s", action "try": its reward and the upper bounds of its successors `+
		"add up to 1/48 above its own, 5/8")
	_, _, err = check(t, vector(t, "reject/bounds-min-lower.json"), certify.ReadOptions{})
	assert.ErrorContains(t, err, "the lower bounds of its successors add up to 1/24 below its own, 3/4")
}

func TestAVerdictOnBoundsKeepsToWhatWasChecked(t *testing.T) {
	c, _, err := check(t, vector(t, "accept/bounds-plain.json"), certify.ReadOptions{})
	require.NoError(t, err)
	for ctx := range stops.Contexts(t.Context()) {
		fresh, _ := certify.Read(t.Context(), strings.NewReader(string(vector(t, "accept/bounds-plain.json"))), certify.ReadOptions{})
		line := ""
		fresh.Epsilon = nil
		verdict, err := certify.Bound(ctx, fresh)
		if err == nil {
			require.Positive(t, verdict.LossBound.Sign())
			line, err = verdict.Summary(ctx, fresh)
		}
		if err != nil {
			require.ErrorIs(t, err, context.Canceled)
			continue
		}
		require.Regexp(t, `loses at most 0.125001, .*sha256:`, line)
	}

	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	c.Policy[0]++
	_, err = verdict.Summary(t.Context(), c)
	assert.ErrorContains(t, err, "not the one that was checked")
	for _, empty := range []*certify.Verdict{nil, {}} {
		_, ok := empty.RelativeLoss()
		assert.False(t, ok)
	}
}

// Each case sets 1 against 2^-2,000,000 more than once, where only exact arithmetic can decide.
func TestFarApartBoundsRunIntoTheBudget(t *testing.T) {
	whole, tiny := rat.Dyadic{Mantissa: 1}, rat.Dyadic{Mantissa: 1, Exponent: -1 << 21}
	justOverOne := rat.MustParse("1.000000000000000000000000000001")
	const ends = "0 go 0 -> 1:1/3 2:1/3 3:1/3"
	for name, c := range map[string]struct {
		model        string
		lower, upper [2]rat.Dyadic // of state 0, and of the others
		epsilon      rat.Num
	}{
		"step":    {model: "0 go 1 -> 1:1/3 2:1/3 3:1/3", upper: [2]rat.Dyadic{whole, tiny}, epsilon: rat.Int(9)},
		"own":     {model: "0 go 1 -> 1:1; 2 go 0 -> 3:1", lower: [2]rat.Dyadic{tiny.Neg(), whole.Neg()}, epsilon: rat.Int(9)},
		"lower":   {model: ends, lower: [2]rat.Dyadic{tiny.Neg(), tiny.Neg()}, upper: [2]rat.Dyadic{whole, whole}, epsilon: justOverOne},
		"upper":   {model: ends, lower: [2]rat.Dyadic{whole.Neg(), whole.Neg()}, upper: [2]rat.Dyadic{tiny, tiny}, epsilon: justOverOne},
		"epsilon": {model: ends, upper: [2]rat.Dyadic{whole, whole}, epsilon: tiny.Num().Add(rat.Int(1))},
	} {
		byState := func(x [2]rat.Dyadic) []rat.Dyadic { return append(x[:1:1], slices.Repeat(x[1:], 3)...) }
		m := oracle.Must("1", c.model)
		_, err := certify.Verify(t.Context(), &certify.Certificate{
			Claim: certify.Within, Model: m, Epsilon: &c.epsilon,
			Policy: oracle.OptimalPolicies(m)[0], Ranks: []int{1, 0, 0, 0},
			Evidence: &certify.Bounds{Lower: byState(c.lower), Upper: byState(c.upper)},
		})
		assert.ErrorIs(t, err, rat.ErrLimit, name)
	}
}
