package solve

import (
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
)

func smallAverage(seed int) *mdp.Model {
	rng := rand.New(rand.NewPCG(uint64(seed), 24))
	if seed%3 == 0 {
		return oracle.AverageTied(rng)
	}
	return oracle.AverageModel(rng)
}

// requireTrueOfGains checks all that a verdict says of the gains against the best ones.
func requireTrueOfGains(t *testing.T, r *Result, best []*big.Rat, about string) {
	t.Helper()
	c := r.Certificate
	own, _ := oracle.Gains(c.Model, c.Policy)
	require.LessOrEqual(t, oracle.Distance(best, own).Cmp(r.Verdict.LossBound.Rat()), 0, about)
	for s, gain := range own {
		bound, _ := r.Verdict.ErrorAt(s)
		require.LessOrEqual(t, c.Value(s).Sub(rat.FromRat(gain)).Abs().Cmp(bound), 0, about)
	}
}

func TestAveragesAgreeWithEnumeration(t *testing.T) {
	t.Parallel()
	const models = 2000
	epsilon := rat.New(1, 1000)
	var margins, classes, levels, bounds int
	for seed := range models {
		m := smallAverage(seed)
		best := oracle.BestGains(m)
		for i, o := range []Options{{}, {Proof: ProofExact}, {Proof: ProofMargin}, {Epsilon: &epsilon}} {
			about := fmt.Sprintf("seed %d, options %d", seed, i)
			r, err := Problem(t.Context(), oracle.AverageProblem(m), o)
			require.NoError(t, err, about)
			require.Empty(t, r.Fallbacks, about)
			requireTrueOfGains(t, r, best, about)
			c := r.Certificate
			switch {
			case o.Epsilon != nil:
				require.Equal(t, certify.Within, r.Verdict.Claim, about)
				require.LessOrEqual(t, r.Verdict.LossBound.Cmp(epsilon), 0, about)
				bounds += count(!r.Verdict.Exact)
			case c.Leaders == nil:
				require.True(t, oracle.SolvesOptimality(m, valuesOf(c), biasesOf(c)), about)
			default:
				require.Equal(t, ProofMargin, o.Proof, about)
				margins++
				classes += count(c.Classes != nil)
				levels += count(c.Value(0).Cmp(c.Value(m.States()-1)) != 0)
			}
		}
	}
	assert.Greater(t, margins, models/3)
	assert.Greater(t, classes, models/10)
	assert.Greater(t, levels, models/100)
	assert.Greater(t, bounds, models/3)
}

func count(is bool) int {
	if is {
		return 1
	}
	return 0
}

func biasesOf(c *certify.Certificate) []*big.Rat {
	biases := make([]*big.Rat, c.Model.States())
	for s := range biases {
		biases[s] = c.Bias(s).Rat()
	}
	return biases
}

func TestEveryStopOfAnAverageProvesABound(t *testing.T) {
	t.Parallel()
	stops := 0
	for seed := range 25 {
		m := smallAverage(seed)
		best := oracle.BestGains(m)
		for _, o := range []Options{{}, {Proof: ProofMargin}} {
			for ctx := range countdown.Contexts(t.Context()) {
				about := fmt.Sprintf("seed %d, stop %d", seed, stops)
				r, err := Problem(ctx, oracle.AverageProblem(m), o)
				if err != nil {
					require.ErrorIs(t, err, context.Canceled, about)
					stops++
				}
				require.NotNil(t, r, about)
				require.Empty(t, r.Fallbacks, about)
				_, err = certify.Verify(t.Context(), r.Certificate)
				require.NoError(t, err, about)
				requireTrueOfGains(t, r, best, about)
			}
		}
	}
	assert.Greater(t, stops, 1000)
}

// averageOf returns the problem of a table with a header.
func averageOf(t *testing.T, table string) *mdp.Problem {
	t.Helper()
	input := modelfile.Input{Name: "m.csv", Reader: strings.NewReader(table)}
	question := modelfile.Question{Average: true}
	p, err := modelfile.ReadProblem(t.Context(), []modelfile.Input{input}, question, modelfile.Options{})
	require.NoError(t, err)
	return p
}

// table returns the lines that write gives for each number below n, under a header.
func table(header string, n int, write func(line func(cells ...any), i int)) string {
	text := []string{header}
	for i := range n {
		write(func(cells ...any) { text = append(text, strings.Join(strings.Fields(fmt.Sprintln(cells...)), ",")) }, i)
	}
	return strings.Join(text, "\n") + "\n"
}

const (
	steps = "state,action,next,probability,reward"
	rates = "state,action,next,rate,reward_rate"
)

// walks returns copies of a walk on n states. With bonus, each copy earns 1 more than the one before.
func walks(n, copies, bonus int) string {
	return table(steps, n*copies, func(line func(...any), s int) {
		first, i := s/n*n, s%n
		for a, up := range []string{"3/7", "5/11"} {
			reward := (i*i+3*a)%7 + bonus*(s/n)
			line(s, a, first+min(i+1, n-1), up, reward)
			line(s, a, first+max(i-1, 0), one.Sub(rat.MustParse(up)), reward)
		}
	})
}

// twoQueues sends each arrival to one of two like servers. The choice ties where their queues are equal.
func twoQueues(n int) string {
	return table(rates, n*n, func(line func(...any), s int) {
		i, j := s/n, s%n
		for a, next := range []int{min(i+1, n-1)*n + j, i*n + min(j+1, n-1)} {
			cost := -i*i - j*j - 50*n*count(next == s)
			line(s, a, next, "1.7", cost)
			line(s, a, max(i-1, 0)*n+j, 1, cost)
			line(s, a, i*n+max(j-1, 0), 1, cost)
		}
	})
}

// corridor pays a little for staying anywhere, and more at its far end, which no short horizon sees.
func corridor(n int) string {
	return table(steps, n, func(line func(...any), s int) {
		line(s, "stay", s, 1, 1+count(s == n-1))
		line(s, "go", min(s+1, n-1), "2/3", 0)
		line(s, "go", max(s-1, 0), "1/3", 0)
	})
}

// rotation has the period n.
func rotation(n int) string {
	return table(steps, 2*n, func(line func(...any), s int) {
		for a, stay := range []string{"1/3", "3/7"} {
			next := (s/2 + 1) % n * 2
			line(s, a, next, stay, s*s%5+a)
			line(s, a, next+1, one.Sub(rat.MustParse(stay)), s*s%5+a)
		}
	})
}

// rareFailures has rates from 1e-9 to 1000.
func rareFailures(n int) string {
	return table(rates, n, func(line func(...any), s int) {
		for a, repair := range []string{"10", "1000"} {
			line(s, a, min(s+1, n-1), "1e-9", -s*s-4*a)
			if s > 0 {
				line(s, a, s-1, repair, -s*s-4*a)
			}
		}
	})
}

func largerAverages() map[string]string {
	const n = 60
	return map[string]string{
		"walk":          walks(n, 1, 0),
		"twins":         walks(n, 2, 0),
		"three gains":   walks(n, 3, 1),
		"a way out":     walks(n, 1, 0) + "7,quit,done,1,1000\n",
		"a poorer trap": walks(n, 1, 0) + "7,quit,trap,1,1000\ntrap,stay,trap,1,1/3\n",
		"a richer goal": walks(n, 1, 0) + "7,quit,goal,1,-1000\ngoal,stay,goal,1,22/3\n",
		"two queues":    twoQueues(9),
		"long corridor": corridor(5 * n),
		"a long period": rotation(n),
		"rare failures": rareFailures(12),
		"a narrow gap": walks(n, 1, 0) + "0,near,0,4/7,1e-40\n0,near,1,3/7,1e-40\n" +
			"0,nearer,0,4/7,3e-60\n0,nearer,1,3/7,3e-60\n",
		"a poor corner": walks(n, 1, 0) + "corner,stay,corner,1,-9\n",
	}
}

func TestMarginsAloneProveLargerAverages(t *testing.T) {
	for name, text := range largerAverages() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			p := averageOf(t, text)
			exact, err := Problem(t.Context(), p, Options{Proof: ProofExact})
			require.NoError(t, err)
			require.Nil(t, exact.Certificate.Leaders)

			noFractions := func(work string) { assert.NotContains(t, work, "exact values") }
			r, err := Problem(t.Context(), p, Options{Proof: ProofMargin, Digits: 30, Progress: noFractions})
			require.NoError(t, err)
			assert.Empty(t, r.Fallbacks)
			var largest rat.Num
			for s := range p.Model().States() {
				gain := exact.Certificate.Value(s)
				assert.LessOrEqual(t, r.Certificate.Value(s).Sub(gain).Abs().Cmp(r.Verdict.ErrorBound), 0)
				largest = slices.MaxFunc([]rat.Num{largest, gain.Abs()}, rat.Num.Cmp)
			}
			assert.LessOrEqual(t, r.Verdict.ErrorBound.Cmp(largest.Mul(rat.MustParse("1e-30"))), 0)
		})
	}
}

// scatteredQueues is two queues in a row, with their states in no useful order. It is too slow to mix for plain sweeps.
func scatteredQueues(n int) string {
	name := rand.New(rand.NewPCG(1, 24)).Perm(n * n)
	return table(rates, n*n, func(line func(...any), s int) {
		i, j := s/n, s%n
		for a, speed := range []string{"0.9", "1.3"} {
			cost := -i - 2*j - 7*a
			line(name[s], a, name[min(i+1, n-1)*n+j], 1, cost)
			line(name[s], a, name[i*n+max(j-1, 0)], speed, cost)
			if i > 0 && j+1 < n {
				line(name[s], a, name[s-n+1], speed, cost)
			}
		}
	})
}

func TestTheFirstMarginProofOfAWideAveragePasses(t *testing.T) {
	for n := 40; n <= 70; n += 10 {
		checks := 0
		progress := func(work string) { checks += count(work == "checking the proof") }
		p := averageOf(t, scatteredQueues(n))
		r, err := Problem(t.Context(), p, Options{Proof: ProofMargin, Progress: progress})
		require.NoError(t, err)
		assert.NotNil(t, r.Certificate.Leaders)
		require.Equal(t, 1, checks)
	}
}

// sparseAverage returns a random model beyond enumeration, whose actions lead to one or two states nearby.
func sparseAverage(rng *rand.Rand) string {
	n, rewards := 10+rng.IntN(60), []int{2, 5, 1000}[rng.IntN(3)]
	return table("state,action,next,probability,reward,duration", n, func(line func(...any), s int) {
		for a := range 1 + rng.IntN(3) {
			reward, duration := rng.IntN(rewards)-1, 1+rng.IntN(min(rewards-1, 3))
			p := []rat.Num{one, rat.New(1, 3), rat.New(1, 1000)}[rng.IntN(3)]
			next := (s + rng.IntN(5) + n - 2) % n
			line(s, a, next, p, reward, duration)
			line(s, a, (next+1)%n, one.Sub(p), reward, duration)
		}
	})
}

func TestBothProofsGiveTheSameGains(t *testing.T) {
	t.Parallel()
	const models = 200
	margins, fallbacks := 0, 0
	for seed := range uint64(models) {
		p := averageOf(t, sparseAverage(rand.New(rand.NewPCG(seed, 24))))
		exact, err := Problem(t.Context(), p, Options{Proof: ProofExact})
		require.NoError(t, err, "seed %d", seed)
		r, err := Problem(t.Context(), p, Options{Proof: ProofMargin})
		require.NoError(t, err, "seed %d", seed)
		for s := range p.Model().States() {
			distance := r.Certificate.Value(s).Sub(exact.Certificate.Value(s)).Abs()
			require.LessOrEqual(t, distance.Cmp(r.Verdict.ErrorBound), 0, "seed %d", seed)
		}
		margins += count(r.Certificate.Leaders != nil)
		fallbacks += len(r.Fallbacks)
	}
	assert.Zero(t, fallbacks)
	assert.Greater(t, margins, models/10)
}

func TestExactAveragesKeepToTheMemory(t *testing.T) {
	p := averageOf(t, walks(3000, 1, 0))
	_, err := Problem(t.Context(), p, Options{Proof: ProofExact, Memory: 1 << 16})
	require.ErrorIs(t, err, rat.ErrLimit)
	assert.ErrorContains(t, err, "--proof margin")
	_, err = Problem(t.Context(), p, Options{Memory: 1 << 16})
	assert.NoError(t, err)
}

func TestAnAverageRefusesOtherMethodsByName(t *testing.T) {
	p := averageOf(t, walks(2, 1, 0))
	for name, o := range map[string]Options{
		"--method howard":         {Method: Howard},
		"--advisor":               {Advisor: advisor.Value{}},
		"--certificate-version 2": {CertificateVersion: 2},
	} {
		_, err := Problem(t.Context(), p, o)
		assert.ErrorContains(t, err, name)
	}
}
