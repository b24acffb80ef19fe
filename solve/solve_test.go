package solve

import (
	"cmp"
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/family"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/process"
)

var (
	allProofs   = []Proof{ProofAuto, ProofExact, ProofMargin}
	allAdvisors = []advisor.Advisor{advisor.Policy{}, advisor.Value{}, advisor.Interior{}, advisor.Sampled{},
		advisor.Precise{}}
)

// everyVariant returns each method, with each advisor if it asks one.
func everyVariant() []Options {
	all := []Options{{Method: RandomizedPI}, {Method: Howard}, {Method: Simplex}}
	for _, method := range []Method{Guided, Deterministic, Randomized} {
		for _, a := range allAdvisors {
			all = append(all, Options{Method: method, Advisor: a})
		}
	}
	return all
}

func generate(t testing.TB, name string, size, actions int, discount string) *mdp.Model {
	m, err := family.Model(t.Context(), name, size, family.Options{Seed: 1, Actions: actions}, rat.MustParse(discount))
	require.NoError(t, err)
	return m
}

func valuesOf(c *certify.Certificate) []*big.Rat {
	values := make([]*big.Rat, c.Model.States())
	for s := range values {
		values[s] = c.Value(s).Rat()
	}
	return values
}

// solveAgainstOracle checks the result, and each discard on the way, against enumeration.
func solveAgainstOracle(t *testing.T, m *mdp.Model, o Options, adjust ...func(*solver)) *Result {
	optimum := oracle.Optimum(m)
	s, err := solverFor(m, o)
	require.NoError(t, err)
	s.observe = func(live *process.Actions) {
		for state := range m.States() {
			for a, end := m.ActionRange(state); a < end; a++ {
				if oracle.Q(m, a, optimum).Cmp(optimum[state]) == 0 {
					require.Contains(t, live.Action, int32(a), "an optimal action is discarded")
				}
			}
		}
	}
	for _, f := range adjust {
		f(s)
	}
	r, err := s.run(t.Context())
	require.NoError(t, err)
	require.Zero(t, oracle.Distance(optimum, oracle.Values(m, r.Certificate.Policy)).Sign(),
		"the policy is not optimal")
	distance := oracle.Distance(optimum, valuesOf(r.Certificate))
	require.LessOrEqual(t, distance.Cmp(r.Verdict.ErrorBound.Rat()), 0)
	require.Equal(t, distance.Sign() == 0, r.Verdict.Exact)
	require.True(t, r.Verdict.Exact || o.Proof == ProofMargin)
	largest := oracle.Distance(optimum, valuesOf(&certify.Certificate{Model: m, Values: rat.NewVector(m.States())}))
	require.LessOrEqual(t, r.Verdict.ErrorBound.Mul(rat.Int(1e10)).Rat().Cmp(largest), 0, "fewer than 10 digits")
	return r
}

func TestBothProofsAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	approximate, withClasses := 0, 0
	for range 2000 {
		m := oracle.Random(rng, oracle.AllDiscounts)
		solveAgainstOracle(t, m,
			Options{Proof: allProofs[rng.IntN(2)],
				Evaluate: []Evaluation{EvaluateBareiss, EvaluateLifting}[rng.IntN(2)]})
		if r := solveAgainstOracle(t, m, Options{Proof: ProofMargin}); !r.Verdict.Exact {
			if approximate++; r.Certificate.Classes != nil {
				withClasses++
			}
		}
	}
	assert.Greater(t, approximate, 800)
	assert.Greater(t, withClasses, 10)
}

func TestEveryMethodWithEveryAdvisorAgreesWithEnumeration(t *testing.T) {
	for _, o := range everyVariant() {
		t.Run(fmt.Sprintf("%s %T", o.Method, o.Advisor), func(t *testing.T) {
			t.Parallel()
			rng := rand.New(rand.NewPCG(2, 2))
			for trial := range 150 {
				o.Proof, o.Seed = allProofs[trial%3], uint64(trial)
				if trial%10 == 0 {
					solveAgainstOracle(t, oracle.Random(rng, oracle.AllDiscounts[1:3]), o)
					continue
				}
				r := solveAgainstOracle(t, oracle.Random(rng, oracle.OrdinaryDiscounts), o)
				require.Empty(t, r.Fallbacks, "trial %d", trial)
			}
		})
	}
}

func TestEachAdvisorNeedsNoFallbackOnOrdinaryModels(t *testing.T) {
	for name, size := range map[string]int{"garnet": 40, "floaty": 25, "dense": 15, "grid": 6, "forest": 30,
		"inventory": 25, "ring": 30, "queue": 30} {
		m := generate(t, name, size, 0, "0.95")
		want, err := Solve(t.Context(), m, Options{Method: Howard})
		require.NoError(t, err)
		for _, o := range everyVariant() {
			r, err := Solve(t.Context(), m, o)
			require.NoError(t, err)
			assert.Empty(t, r.Fallbacks, "%s %s %T", name, o.Method, o.Advisor)
			assert.Zero(t, oracle.Distance(valuesOf(want.Certificate), valuesOf(r.Certificate)).Sign())
			if o.Method == Guided {
				assert.Positive(t, r.AdvisorCalls)
			}
		}
	}
}

// The paper's Algorithm 1, as printed, returns v(a) = 40 here.
func TestCounterexampleToThePrintedAlgorithm(t *testing.T) {
	m := oracle.Must("9/10",
		"a stay 4 -> a:1; a leave 6 -> b:1; b back -1 -> a:1; b on 1 -> c:1; c idle -1 -> c:1; c work 6 -> c:1")
	for _, o := range everyVariant() {
		assert.Equal(t, "[111/2 55/1 60/1]", fmt.Sprint(valuesOf(solveAgainstOracle(t, m, o).Certificate)))
	}
}

func TestTroublesThatUsersOfOtherSolversReported(t *testing.T) {
	const p = "0.3333333333333333"
	const direction = "0 a 1 -> 0:1; 0 b 3 -> 1:1; 1 a 0 -> 1:1"
	for name, c := range map[string]struct {
		discount, model, want string
		options               mdp.Options
	}{
		"cycling on a tie": {"9/10", "0 a 0 -> 1:1; 0 b 0 -> 2:1; 1 a 1 -> 1:1; 2 a 1 -> 1:3/10 2:7/10",
			"[9/1 10/1 10/1]", mdp.Options{}},
		"values far off": {"99/100", "0 a 1 -> 0:1/2 1:1/2; 1 a 3 -> 0:1/2 1:1/2", "[199/1 201/1]", mdp.Options{}},
		"an iteration cap": {"999/1000", "0 a 500 -> 2:1; 0 b 0 -> 1:1; 1 a 1 -> 1:1; 2 a 0 -> 2:1",
			"[999/1 1000/1 0/1]", mdp.Options{}},
		"a long fraction": {"9/10", "0 a 1 -> 0:1/3 1:2/3; 1 a 0 -> 1:1", "[10/7 0/1]", mdp.Options{}},
		"maximum":         {"3/4", direction, "[4/1 0/1]", mdp.Options{}},
		"minimum":         {"3/4", direction, "[3/1 0/1]", mdp.Options{Minimize: true}},
		"a valid row": {"1/2", "0 a 1 -> 0:0.7 1:0.2 2:0.1; 1 a 0 -> 1:1; 2 a 0 -> 2:1", "[20/13 0/1 0/1]",
			mdp.Options{}},
		"a rescaled row": {"1/2", "0 a 1 -> 0:2/5 1:2/5; 1 a 0 -> 1:1", "[4/3 0/1]",
			mdp.Options{Rows: mdp.Rescale}},
		"thirds as written": {"9/10", "0 a 0 -> 0:" + p + " 0:" + p + " 1:" + p + "; 1 a 1 -> 1:1",
			"[149999999999999985/20000000000000003 10/1]", mdp.Options{}},
		"thirds snapped": {"9/10", "0 a 0 -> 0:" + p + " 0:" + p + " 1:" + p + "; 1 a 1 -> 1:1", "[15/2 10/1]",
			mdp.Options{Rows: mdp.Snap}},
		"different actions":   {"1/2", "0 a -1 -> 1:1; 1 a -1 -> 1:1; 1 b -3 -> 0:1", "[-2/1 -2/1]", mdp.Options{}},
		"discount 0":          {"0", "0 a -1 -> 0:1", "[-1/1]", mdp.Options{}},
		"constant rewards":    {"9/10", "0 a 2 -> 1:1; 1 a 2 -> 0:1", "[20/1 20/1]", mdp.Options{}},
		"no rewards anywhere": {"9/10", "0 a 0 -> 1:1; 1 a 0 -> 0:1", "[0/1 0/1]", mdp.Options{}},
	} {
		m, err := oracle.Parse(c.discount, c.model, c.options)
		require.NoError(t, err)
		assert.Equal(t, c.want, fmt.Sprint(valuesOf(solveAgainstOracle(t, m, Options{}).Certificate)), name)
		solveAgainstOracle(t, m, Options{Proof: ProofMargin})
	}
}

func TestALargeRingStaysSparseAndExact(t *testing.T) {
	const n = 100_000
	b := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(1, 2))})
	for s := range n {
		b.Action(b.Numbered(s), "on")
		b.NextReward(b.Numbered((s+1)%n), one, one)
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	for _, o := range []Options{{}, {Proof: ProofExact}, {Method: Howard}} {
		o.Memory = 1000 * n
		r, err := Solve(t.Context(), m, o)
		require.NoError(t, err)
		require.True(t, r.Verdict.Exact)
		for s := range n {
			require.Zero(t, r.Certificate.Value(s).Cmp(rat.Int(2)))
		}
	}
}

func TestMarginProofsOfLargerModelsAgreeWithExactOnes(t *testing.T) {
	for _, f := range family.All {
		for _, discount := range []string{"0.5", "0.99", "0.999999999"} {
			m := generate(t, f.Name,
				cmp.Or(map[string]int{"grid": 20, "staircase": 3, "dense": 40, "floaty": 60}[f.Name], 200), 0, discount)
			exact, err := Solve(t.Context(), m, Options{Proof: ProofExact})
			require.NoError(t, err)
			margin, err := Solve(t.Context(), m, Options{Proof: ProofMargin, Digits: 30})
			require.NoError(t, err)
			assert.Empty(t, margin.Fallbacks, "%s %s", f.Name, discount)
			for s := range m.States() {
				require.LessOrEqual(t,
					exact.Certificate.Value(s).Sub(margin.Certificate.Value(s)).Abs().Cmp(margin.Verdict.ErrorBound), 0)
			}
			if f.Name == "grid" && discount != "0.5" { // the diagonal ties, by symmetry
				assert.NotNil(t, margin.Certificate.Classes)
			}
		}
	}
}

func TestEpsilonGivesATrueWithinClaim(t *testing.T) {
	rng, variants := rand.New(rand.NewPCG(3, 3)), everyVariant()
	losses := 0
	for trial := range 600 {
		m, o := oracle.Random(rng, oracle.OrdinaryDiscounts), variants[trial%len(variants)]
		o.Proof, o.Epsilon = allProofs[rng.IntN(3)], new(rat.MustParse([]string{"0", "1e-20", "1",
			"1000"}[rng.IntN(4)]))
		r, err := Solve(t.Context(), m, o)
		require.NoError(t, err)
		require.Equal(t, certify.Within, r.Verdict.Claim)
		loss := oracle.Distance(oracle.Optimum(m), oracle.Values(m, r.Certificate.Policy))
		require.LessOrEqual(t, loss.Cmp(r.Verdict.LossBound.Rat()), 0)
		require.LessOrEqual(t, r.Verdict.LossBound.Cmp(*o.Epsilon), 0)
		losses += loss.Sign()
	}
	assert.Positive(t, losses, "it never stopped early")
}

func TestWorkThatCannotFitIsRefusedWithItsSize(t *testing.T) {
	m := generate(t, "garnet", 4000, 0, "0.99")
	_, err := Solve(t.Context(), m, Options{Proof: ProofExact, Memory: 10e6})
	require.ErrorIs(t, err, rat.ErrLimit)
	assert.Regexp(t, `about \d\d(\.\d)? MB.*--proof margin`, err)
	_, err = Solve(t.Context(), m, Options{Advisor: advisor.Interior{}})
	require.ErrorIs(t, err, rat.ErrLimit)
	assert.ErrorContains(t, err, "--advisor policy")
}

func BenchmarkSolve(b *testing.B) {
	for _, c := range []struct {
		family string
		size   int
		proof  Proof
	}{{"garnet", 1000, ProofExact}, {"dense", 200, ProofExact}, {"garnet", 100_000, ProofMargin},
		{"grid", 100, ProofMargin}} {
		b.Run(fmt.Sprintf("%s-%d-%s", c.family, c.size, c.proof), func(b *testing.B) {
			m := generate(b, c.family, c.size, 0, "0.99")
			for b.Loop() {
				if _, err := Solve(b.Context(), m, Options{Proof: c.proof}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// solverFor returns the solver that Solve would run.
func solverFor(m *mdp.Model, o Options) (*solver, error) {
	o, err := o.withDefaults()
	if err != nil {
		return nil, err
	}
	if m.Problem().Criterion() == mdp.Total {
		return newSolver(m, o, newEpisodic)
	}
	return newSolver(m, o, newDiscounted)
}

func TestACriterionIsRefusedUnlessItsRowServesIt(t *testing.T) {
	m := oracle.Must("1/2", "0 a 1 -> 0:1")
	row := treatments[mdp.Discounted]
	defer func() { treatments[mdp.Discounted] = row }()

	treatments[mdp.Discounted] = treatment{solve: row.solve}
	r, err := Solve(t.Context(), m, Options{})
	require.NoError(t, err)
	_, err = r.QValues(t.Context(), Options{})
	assert.ErrorContains(t, err, `the criterion "discounted" has no Q-values`)

	delete(treatments, mdp.Discounted)
	_, err = Solve(t.Context(), m, Options{})
	assert.ErrorContains(t, err, `no method for the criterion "discounted"`)
}
