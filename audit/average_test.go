package audit_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func auditAverage(t *testing.T, m *mdp.Model, answer audit.Answer, options audit.Options) *audit.Report {
	r, err := audit.Problem(t.Context(), oracle.AverageProblem(m), answer, options)
	require.NoError(t, err)
	return r
}

// averageCase returns a model, and options that take the path of a large one every other time.
func averageCase(rng *rand.Rand) (*mdp.Model, audit.Options) {
	options := audit.Options{Tolerance: new(rat.MustParse([]string{"0", "1e-6", "1/2", "1"}[rng.IntN(4)]))}
	if rng.IntN(2) == 0 {
		options = audit.WithMarginProofs(options)
	}
	if rng.IntN(8) == 0 {
		return oracle.AverageTied(rng), options
	}
	return oracle.AverageModel(rng), options
}

// drawPolicy gives each state one action, or two at even odds.
func drawPolicy(rng *rand.Rand, m *mdp.Model) *rat.Vector {
	policy := rat.NewVector(m.Actions())
	draws := 1 + rng.Int64N(2)
	for s := range m.States() {
		first, end := m.ActionRange(s)
		for k := int64(0); k < draws && first < end; k++ {
			a := first + rng.IntN(end-first)
			policy.Set(a, policy.At(a).Add(rat.New(1, draws)))
		}
	}
	return policy
}

func requireHolds(t *testing.T, bounds certify.Interval, x *big.Rat) {
	t.Helper()
	require.LessOrEqual(t, bounds.Lo.Rat().Cmp(x), 0, "%v should hold %v", bounds, x)
	require.GreaterOrEqual(t, bounds.Hi.Rat().Cmp(x), 0, "%v should hold %v", bounds, x)
}

// isWithin reports whether each given number is within the tolerance of the true one.
func isWithin(given, truth []*big.Rat, options audit.Options) bool {
	for s := range truth {
		allowed := options.Tolerance.Rat()
		if options.Relative {
			allowed.Abs(allowed.Mul(allowed, truth[s]))
		}
		if oracle.Distance(given[s:s+1], truth[s:s+1]).Cmp(allowed) > 0 {
			return false
		}
	}
	return true
}

func TestTheLostGainAgreesWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 11))
	passed, detours := map[bool]int{}, 0
	for range 600 {
		m, options := averageCase(rng)
		options.Relative = rng.IntN(3) == 0
		policy := drawPolicy(rng, m)
		r := auditAverage(t, m, audit.Answer{Policy: policy}, options)

		own, best := oracle.MixedGains(m, policy), oracle.BestGains(m)
		f, loss := r.Findings(), oracle.Distance(own, best)
		requireHolds(t, f.Policy.MaxLoss, loss)
		require.Equal(t, loss.Sign() == 0, f.Policy.Optimal())
		require.Equal(t, isWithin(own, best, options), f.Passed)
		start := m.Initial()[0].State
		requireHolds(t, *f.Policy.InitialLoss, oracle.Distance(own[start:start+1], best[start:start+1]))
		for s := range own {
			value, _ := r.PolicyValue(s)
			require.LessOrEqual(t, value.Sub(rat.FromRat(own[s])).Abs().Cmp(r.ErrorBound), 0)
		}
		passed[f.Passed]++
		if f.Policy.Optimal() && r.Average.Detours != nil {
			detours++
		}
	}
	assert.Greater(t, min(passed[true], passed[false]), 100)
	assert.Greater(t, detours, 20)
}

func TestAGapIsFilledOnlyIfNoChoiceThereLosesGain(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 12))
	outcomes := map[bool]int{}
	for range 600 {
		m := oracle.AverageModel(rng)
		chosen, best, _ := oracle.AverageOptimum(m)
		gap := rng.IntN(m.States())
		first, end := m.ActionRange(gap)
		if end-first < 2 {
			continue
		}
		policy := rat.NewVector(m.Actions())
		for s, a := range chosen {
			if a >= 0 && s != gap {
				policy.Set(a, rat.Int(1))
			}
		}
		matters := false
		for chosen[gap] = first; chosen[gap] < end; chosen[gap]++ {
			gains, _ := oracle.Gains(m, chosen)
			matters = matters || !slices.EqualFunc(gains, best, oracle.Equal)
		}
		r, err := audit.Problem(t.Context(), oracle.AverageProblem(m), audit.Answer{Policy: policy}, audit.Options{})
		if err != nil {
			require.ErrorContains(t, err, "nothing can be judged")
		}
		require.Equal(t, !matters, r.Findings().Passed)
		outcomes[matters]++
	}
	assert.Greater(t, min(outcomes[true], outcomes[false]), 50)
}

func TestGainsAndAResultAgreeWithEnumeration(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 13))
	passed := map[bool]int{}
	for range 400 {
		m, options := averageCase(rng)
		options.Relative = rng.IntN(3) == 0
		best := oracle.BestGains(m)
		given, gains := slices.Clone(best), new(rat.Vector)
		noise := rat.MustParse([]string{"0", "1e-40", "1e-6", "1"}[rng.IntN(4)])
		for s := range given {
			gains.Append(rat.FromRat(best[s]).Add(noise.Mul(rat.Int(rng.Int64N(3) - 1))))
			given[s] = gains.At(s).Rat()
		}
		r := auditAverage(t, m, audit.Answer{Gains: gains}, options)
		requireHolds(t, *r.Average.GainError, oracle.Distance(given, best))
		require.Equal(t, isWithin(given, best, options), r.Findings().Passed)
		passed[r.Findings().Passed]++

		s := m.Initial()[0].State
		r = auditAverage(t, m, audit.Answer{Result: new(gains.At(s))}, options)
		requireHolds(t, r.Findings().Result.Error, oracle.Distance(given[s:s+1], best[s:s+1]))
		require.Equal(t, isWithin(given[s:s+1], best[s:s+1], options), r.Findings().Passed)
	}
	assert.Greater(t, min(passed[true], passed[false]), 80)
}

func mayStop(m *mdp.Model) bool {
	for a := range m.Actions() {
		if m.MayEnd(a) {
			return true
		}
	}
	return false
}

func differByAConstant(x, y []*big.Rat) bool {
	offset := new(big.Rat).Sub(x[0], y[0])
	return slices.EqualFunc(x, y, func(x, y *big.Rat) bool { return new(big.Rat).Sub(x, y).Cmp(offset) == 0 })
}

// The biases of the policies that have the best gain are tried, whichever solution the solver finds.
func TestEverySolutionOfTheEquationsPassesAsRelativeValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 14))
	outcomes := map[[2]bool]int{}
	for range 300 {
		m, options := averageCase(rng)
		options.Tolerance = new(rat.Num{})
		_, best, solution := oracle.AverageOptimum(m)
		var shift rat.Num
		if !mayStop(m) {
			shift = rat.Int(rng.Int64N(21) - 10)
		}
		tried := 0
		for policy := range oracle.Policies(m) {
			gains, bias := oracle.Gains(m, policy)
			if tried == 4 || !slices.EqualFunc(gains, best, oracle.Equal) {
				continue
			}
			tried++
			values := new(rat.Vector)
			for _, h := range bias {
				values.Append(rat.FromRat(h).Add(shift))
			}
			r := auditAverage(t, m, audit.Answer{Values: values}, options)
			solves := oracle.SolvesOptimality(m, gains, bias)
			isShifted := !r.Average.ByResidual && differByAConstant(bias, solution) // no solution, if a stop is worth 0
			require.Equal(t, solves || isShifted, r.Findings().Passed)
			require.True(t, !solves || r.Findings().Values.GreedyOptimal)
			outcomes[[2]bool{solves, r.Average.ByResidual}]++
		}
	}
	for _, kind := range [][2]bool{{true, true}, {true, false}, {false, true}, {false, false}} {
		assert.Greater(t, outcomes[kind], 20, kind)
	}
}

func TestAStopThatKeepsTheGainLeavesTheOffsetOfALoopFree(t *testing.T) {
	m := oracle.Must("1", "0 a 0 -> 1:1; 0 b -1 -> stop:1; 1 a 0 -> 1:1")
	for values, passes := range map[string]bool{"0 0": true, "-1 -5": true, "3 3": true, "-2 -5": false} {
		r := auditAverage(t, m, audit.Answer{Values: vector(values)}, audit.Options{})
		assert.Equal(t, passes, r.Findings().Passed, values)
	}
}

func TestOnlyTheGainFromTheStartCountsIfThatIsAsked(t *testing.T) {
	rng := rand.New(rand.NewPCG(24, 15))
	excused := 0
	for range 300 {
		m := oracle.AverageModel(rng)
		policy := drawPolicy(rng, m)
		part, answer, err := audit.ReachableProblem(t.Context(), oracle.AverageProblem(m), audit.Answer{Policy: policy})
		require.NoError(t, err)
		require.Equal(t, mdp.Average, part.Criterion())
		r, err := audit.Problem(t.Context(), part, answer, audit.Options{Tolerance: new(rat.Num{})})
		require.NoError(t, err)

		own, best, s := oracle.MixedGains(m, policy), oracle.BestGains(m), m.Initial()[0].State
		require.Equal(t, oracle.Equal(own[s], best[s]), r.Findings().Passed)
		if r.Findings().Passed && oracle.Distance(own, best).Sign() > 0 {
			excused++
		}
	}
	assert.Greater(t, excused, 10)
}
