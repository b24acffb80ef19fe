package induction_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func requireIn(t *testing.T, r induction.Range, want *big.Rat, about ...any) {
	t.Helper()
	if rat.FromRat(want).Sub(r.Center).Abs().Cmp(r.Radius) > 0 {
		require.Fail(t, fmt.Sprintf("%s is not in %s ± %s", rat.FromRat(want).Brief(), r.Center.Brief(), r.Radius.Brief()), about...)
	}
}

// requireOptimum compares a stage with the optimal values: its ranges, its best actions, its cells and its classes.
func requireOptimum(t *testing.T, best [][]*big.Rat, st *induction.Stage, about any) {
	for s, want := range best[st.Index] {
		requireInEach(t, st.Forms(s, false), want, about)
		requireIn(t, st.Optimum(s), want, about)
		leader := st.Leader(s)
		require.True(t, leader < 0 && want.Sign() == 0 || leader >= 0 && want.Cmp(best[st.Index][leader]) == 0, about)
	}
	for a := range st.Model.Actions() {
		s, q := st.Model.StateOf(a), oracle.StageQ(st.Model, a, best[st.Index+1])
		requireIn(t, st.Q(a), q, about)
		require.True(t, st.BoundsFromAbove(a, rat.FromRat(q)), about)
		optimal, listed := q.Cmp(best[st.Index][s]) == 0, slices.Contains(st.Best(s), int32(a))
		require.True(t, listed == optimal || listed && !st.Settled(), about)
		require.Equal(t, optimal && (st.Settled() || len(st.Best(s)) == 1), st.IsBest(s, a), about)
	}
}

func requireInEach(t *testing.T, forms []induction.Range, want *big.Rat, about any) {
	for _, r := range forms {
		requireIn(t, r, want, about)
	}
}

// seeds returns n, or fewer for a short run.
func seeds(n uint64) uint64 {
	if testing.Short() {
		return n / 3
	}
	return n
}

var precisions = []induction.Precision{{}, {}, {Classes: true}, {Bits: 3}, {Bits: 70, Classes: true}, {Bits: 200, Brief: 1}, {Bits: 700}}

func TestEveryPrecisionHoldsTheOptimum(t *testing.T) {
	t.Parallel()
	for seed := range seeds(700) {
		p := oracle.RandomHorizon(rand.New(rand.NewPCG(seed, 3)))
		best := oracle.Induce(p)
		options := induction.Options{Precision: precisions[seed%7]}
		options.Settle = options.Precision.Classes || seed%3 > 0
		last := 0
		require.NoError(t, induction.Run(t.Context(), p, options, func(st *induction.Stage) error {
			require.True(t, st.Index == p.Horizon() || st.Index == last-1, seed)
			last = st.Index
			requireOptimum(t, best, st, seed)
			return nil
		}), seed)
		require.Zero(t, last)
	}
}

func TestClassesRestOnNoHash(t *testing.T) {
	t.Parallel()
	for seed := range seeds(400) {
		p := oracle.RandomHorizon(rand.New(rand.NewPCG(seed, 7)))
		best := oracle.Induce(p)
		options := induction.Options{Settle: true, Precision: induction.Precision{Classes: true, Bits: int(seed % 3 * 40)}}
		require.NoError(t, induction.Run(t.Context(), p, options, func(st *induction.Stage) error {
			if !st.Precision().Classes {
				return nil
			}
			var q []*big.Rat
			for a := range st.Model.Actions() {
				q = append(q, oracle.StageQ(st.Model, a, best[st.Index+1]))
				for b := range a {
					require.False(t, (st.Tie(a, b) || st.Tie(b, a)) && q[a].Cmp(q[b]) != 0, seed)
				}
			}
			if seed%2 == 0 {
				require.NoError(t, st.Collide(1+st.Index%2))
			}
			requireOptimum(t, best, st, seed)
			return nil
		}), seed)
	}
}

// longHorizon has many stages and actions, so that some are skipped for long and come back.
func longHorizon(rng *rand.Rand) *mdp.Problem {
	const states = 3
	var lines, terminal []string
	shift := rng.IntN(3) * 40
	for s := range states {
		terminal = append(terminal, strconv.Itoa(rng.IntN(1+shift*20)-shift*10))
		for a := range 5 {
			stop := []int{0, 0, 0, 1}[rng.IntN(2+shift/40)]
			stay := rng.IntN(17 - stop)
			lines = append(lines, fmt.Sprintf("%d %d %d/7 -> %d:%d/16 %d:%d/16 stop:%d/16",
				s, a, rng.IntN(60)-shift, s, stay, rng.IntN(states), 16-stay-stop, stop))
		}
	}
	m := oracle.Must([]string{"1", "1", "7/8"}[rng.IntN(3)], strings.Join(lines, ";"))
	return oracle.HorizonProblem(m, 25, terminal...)
}

func TestASkippedActionComesBackInTime(t *testing.T) {
	t.Parallel()
	for seed := range seeds(40) {
		p := longHorizon(rand.New(rand.NewPCG(seed, 4)))
		best := oracle.Induce(p)
		require.NoError(t, induction.Run(t.Context(), p, induction.Options{Settle: true}, func(st *induction.Stage) error {
			requireOptimum(t, best, st, seed)
			return nil
		}), seed)
	}
}

func TestTheWorstRoundingLosesNoOptimalAction(t *testing.T) {
	t.Parallel()
	for seed := range seeds(300) {
		rng := rand.New(rand.NewPCG(seed, 6))
		p := oracle.RandomHorizon(rng)
		if seed%10 == 0 {
			p = longHorizon(rng)
		}
		best := oracle.Induce(p)
		require.NoError(t, induction.Run(t.Context(), p, induction.Options{}, func(st *induction.Stage) error {
			requireOptimum(t, best, st, seed)
			st.Blur(1<<rng.IntN(54), func() bool { return rng.IntN(2) == 0 })
			return nil
		}), seed)
	}
}

func TestAnInflatedLeaderHidesNoEarlierAction(t *testing.T) {
	m := oracle.Must("1", "s a 0 -> t:1; s b 0 -> u:1; t a 1 -> stop:1; u a 1 -> stop:1")
	p := oracle.HorizonProblem(m, 2, "0", "0", "1")
	best := oracle.Induce(p)
	require.NoError(t, induction.Run(t.Context(), p, induction.Options{}, func(st *induction.Stage) error {
		requireOptimum(t, best, st, nil)
		if s := 0; st.Index == 1 {
			st.Blur(1<<20, func() bool {
				s++
				return s == m.States()
			})
		}
		return nil
	}))
}

func TestTheDriftIsRoundedUpAndEndsWithTheGrid(t *testing.T) {
	drift, kept := induction.DriftAfter(10, 0, rat.New(1, 3))
	assert.True(t, kept && drift >= 4)
	_, kept = induction.DriftAfter(0, induction.MostRadius, rat.New(1, 3))
	assert.False(t, kept)
}

func TestTheGridFollowsValuesThatGrow(t *testing.T) {
	for _, size := range []string{"1e-30", "1", "2e17"} {
		p := oracle.HorizonProblem(oracle.Must("1", "s a "+size+" -> s:1"), 100)
		require.NoError(t, induction.Run(t.Context(), p, induction.Options{}, func(st *induction.Stage) error {
			require.True(t, st.FitsTheGrid(), size)
			return nil
		}))
	}
}

func TestTheGridCountsEachError(t *testing.T) {
	assert.Equal(t, int64(2), induction.ErrorOfStep(0, 0, 1))
	assert.Equal(t, int64(2+7), induction.ErrorOfStep(63, 0, 1))
	assert.Equal(t, int64(2+(12+500)/8), induction.ErrorOfStep(0, 60, 500))

	var wide strings.Builder
	for s := range 900 {
		fmt.Fprintf(&wide, " %d:1/900", s)
	}
	for _, p := range []*mdp.Problem{
		oracle.HorizonProblem(oracle.Must("1", "s a 0 ->"+wide.String()), 1, slices.Repeat([]string{"1e9"}, 901)...),
		oracle.HorizonProblem(oracle.Must("1", "s a -1e9 -> s:1; s b 1 -> s:1"), 1),
	} {
		require.NoError(t, induction.Run(t.Context(), p, induction.Options{}, func(st *induction.Stage) error {
			assert.True(t, st.Model == nil || st.GridIsSized())
			return nil
		}))
	}
}

func TestNoNearTieIsTakenForATie(t *testing.T) {
	hair := strings.Repeat("0", 399) + "1"
	const p, q = "0.12345678901234567", "0.87654321098765433"
	const others = "; t a 1/3 -> t:1; u a 1 -> u:1; big a 1e9 -> big:" + p + " stop:" + q
	for _, pair := range [][2]string{
		{"1 -> t:1", "1." + hair + " -> t:1"},
		{"1 -> end:1", "1." + hair + " -> end:1; s c 0." + hair + " -> u:1"},
		{"1e-400 -> stop:1", "1." + hair + "e-400 -> end:1"},
		{"0 -> stop:1", "-0." + strings.Repeat("3", 400) + " -> t:1"},
		{"0 -> t:1/2 u:1/2", "0 -> t:0.5" + hair + " u:0.4" + strings.Repeat("9", 400)},
		{"0 -> t:1/2 stop:1/2", "0 -> t:1/2 u:1e-400 stop:0.4" + strings.Repeat("9", 399)},
	} {
		for _, order := range [][2]int{{0, 1}, {1, 0}} {
			model := "s a " + pair[order[0]] + "; s b " + pair[order[1]] + others
			problem := oracle.HorizonProblem(oracle.Must("1", model), 2)
			best := oracle.Induce(problem)
			for _, precision := range []induction.Precision{{}, {Bits: 70, Classes: true}} {
				options := induction.Options{Settle: true, Precision: precision}
				require.NoError(t, induction.Run(t.Context(), problem, options, func(st *induction.Stage) error {
					requireOptimum(t, best, st, model)
					return nil
				}))
			}
		}
	}
}

// randomMix returns a policy by stage, and the same as probabilities. With spread, some of those are below 1.
func randomMix(rng *rand.Rand, p *mdp.Problem, spread bool) (policy [][]int, mix []*rat.Vector) {
	for t := range p.Horizon() {
		m := p.Stage(t)
		policy = append(policy, make([]int, m.States()))
		mix = append(mix, rat.NewVector(m.Actions()))
		for s := range m.States() {
			first, end := m.ActionRange(s)
			if first == end {
				continue
			}
			a, other := first+rng.IntN(end-first), first+rng.IntN(end-first)
			policy[t][s] = a
			mix[t].Set(a, rat.Int(1))
			if spread && rng.IntN(2) == 0 {
				mix[t].Set(a, rat.New(4, 11))
				mix[t].Set(other, mix[t].At(other).Add(rat.New(7, 11)))
			}
		}
	}
	return policy, mix
}

func requireFollowed(t *testing.T, p *mdp.Problem, best, own []*big.Rat, st *induction.Stage, seed uint64) {
	largest := new(big.Rat)
	for s := range own {
		loss := oracle.StageLoss(p, best[s], own[s])
		largest = slices.MaxFunc([]*big.Rat{largest, loss}, (*big.Rat).Cmp)
		requireIn(t, st.Followed(s), own[s], seed)
		requireIn(t, st.Loss(s), loss, seed)
		require.False(t, st.Lossless(s) && loss.Sign() != 0, seed)
		require.False(t, st.Exact() && st.Followed(s).Radius.Sign() != 0, seed)
		if st.Model != nil {
			requireInEach(t, st.Forms(s, true), own[s], seed)
		}
	}
	at, low, high := st.LargestLoss()
	require.LessOrEqual(t, low.Cmp(rat.FromRat(oracle.StageLoss(p, best[at], own[at]))), 0, seed)
	require.GreaterOrEqual(t, high.Cmp(rat.FromRat(largest)), 0, seed)
}

func TestAFollowedPolicyIsHeldAndBecomesExact(t *testing.T) {
	t.Parallel()
	shares := rat.NewVector(1)
	shares.Set(0, rat.New(4, 11))
	for seed := range seeds(240) {
		rng := rand.New(rand.NewPCG(seed, 5))
		p := oracle.RandomHorizon(rng)
		policy, mix := randomMix(rng, p, seed%3 == 0)
		other, _ := randomMix(rng, p, false)
		best, own := oracle.Induce(p), oracle.FollowMix(p, mix)
		follow := []func(st *induction.Stage) error{
			func(st *induction.Stage) error { return st.Mix(mix[st.Index]) },
			func(st *induction.Stage) error { return st.Follow(policy[st.Index]) },
			func(st *induction.Stage) error {
				return st.FollowAny(func(actions []int32, s int) []int32 {
					return append(actions, int32(min(policy[st.Index][s], other[st.Index][s])), int32(max(policy[st.Index][s], other[st.Index][s])))
				})
			},
		}[seed%3]
		options := induction.Options{Settle: seed%2 == 0, Probabilities: shares, Precision: induction.Precision{Bits: int(seed % 5 * 9)}}
		require.NoError(t, induction.Run(t.Context(), p, options, func(st *induction.Stage) error {
			if st.Model != nil {
				require.NoError(t, follow(st))
			}
			requireFollowed(t, p, best[st.Index], own[st.Index], st, seed)
			if seed%3 == 2 {
				return nil
			}
			for s := range own[st.Index] {
				require.True(t, !options.Settle || st.Lossless(s) == (best[st.Index][s].Cmp(own[st.Index][s]) == 0), seed)
			}
			if _, low, high := st.LargestLoss(); st.Index == 0 && (!st.Exact() || low.Cmp(high) != 0) {
				return induction.ErrImprecise
			}
			return nil
		}), seed)
	}
}

func TestAPolicyMustBeFollowedAtEveryStage(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "s a 1 -> s:1"), 2)
	err := induction.Run(t.Context(), p, induction.Options{}, func(st *induction.Stage) error {
		if st.Index > 0 {
			return nil
		}
		return st.Follow([]int{0})
	})
	assert.ErrorContains(t, err, "once at each stage")
}

func TestTheLargestLossIsFoundAtItsState(t *testing.T) {
	for _, more := range []string{"2", "1." + strings.Repeat("0", 39) + "1"} {
		const lesser = "%s a 0 -> stop:1; %[1]s b 1 -> stop:1"
		model := fmt.Sprintf(lesser, "s") + "; t a 0 -> stop:1; t b " + more + " -> stop:1;" + fmt.Sprintf(lesser, "u")
		options := induction.Options{Precision: induction.Precision{Bits: 200 * min(len(more)-1, 1)}}
		err := induction.Run(t.Context(), oracle.HorizonProblem(oracle.Must("1", model), 1), options, func(st *induction.Stage) error {
			if st.Model != nil {
				require.NoError(t, st.Follow([]int{0, 2, 4}))
				at, low, _ := st.LargestLoss()
				assert.True(t, at == 1 && low.Cmp(rat.Int(1)) > 0)
				assert.Error(t, st.Follow([]int{0, 2, 4}))
			}
			return nil
		})
		require.NoError(t, err)
	}
}

func TestSharesThatMissOneAreNotLossless(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "s a 1 -> s:1"), 1)
	for _, halves := range []int64{1, 3} {
		shares := rat.NewVector(1)
		shares.Set(0, rat.New(halves, 2))
		require.NoError(t, induction.Run(t.Context(), p, induction.Options{}, func(st *induction.Stage) error {
			if st.Model != nil {
				require.NoError(t, st.Mix(shares))
				requireIn(t, st.Loss(0), big.NewRat(2-halves, 2))
			}
			return nil
		}))
	}
}

// passes returns the precision of each pass that settles the ties of p, and whether the last had long values to its end.
func passes(t *testing.T, p *mdp.Problem) (all []induction.Precision, longToTheEnd bool) {
	require.NoError(t, induction.Run(t.Context(), p, induction.Options{Settle: true}, func(st *induction.Stage) error {
		if st.Model == nil {
			all = append(all, st.Precision())
		}
		longToTheEnd = st.IsLong()
		return nil
	}))
	return all, longToTheEnd
}

func TestEachKindOfTieCostsNoMoreThanItNeeds(t *testing.T) {
	const p, q = "0.12345678901234567", "0.87654321098765433"
	for _, c := range []struct {
		about, model string
		want         []induction.Precision
		long         bool
	}{
		{"alike", "s a 1 -> s:1/3 t:2/3; s b 1 -> s:1/3 t:2/3", []induction.Precision{{}}, false},
		{"zero", "s a 0 -> s:1; s b 0 -> t:1", []induction.Precision{{}}, false},
		{"tiny", "s a 0 -> t:1e-400 stop:1; s b 0 -> t:2e-400 stop:1; s c -1 -> s:1; t a 1 -> t:1; s d 1e-900 -> stop:1", []induction.Precision{{}}, false},
		{"short", "s a 1 -> t:1; s b 2 -> u:1; t a 1 -> stop:1", []induction.Precision{{}, {Bits: 1, Brief: 4}}, false},
		{"lasting", "s a 1 -> s:1; s b 1 -> t:1; t a 1 -> t:1", []induction.Precision{{}, {Bits: 1, Brief: 3}}, true},
		{"twins", "s a 0 -> t:1; s b 0 -> u:1/3 t:2/3; t a 1 -> t:" + p + " s:" + q + "; u a 1 -> u:" + p + " s:" + q,
			[]induction.Precision{{}, {Classes: true, Brief: 4}}, false},
		{"last stage", "s a 1 -> s:" + p + " t:" + q + "; s b 1 -> s:1", []induction.Precision{{}, {Classes: true, Brief: 3}}, false},
		{"near", "s a 1 -> s:" + p + " t:" + q + "; s b 1.00000000000000000000001 -> s:1", []induction.Precision{{}, {Bits: induction.LeastBits, Brief: 3}}, false},
	} {
		m, err := oracle.Parse("0."+strings.Repeat("9", 20), c.model, mdp.Options{})
		if c.about != "tiny" {
			m, err = oracle.Parse("1", c.model, mdp.Options{})
		}
		require.NoError(t, err, c.about)
		got, long := passes(t, oracle.HorizonProblem(m, 1000))
		assert.Equal(t, c.want, got, c.about)
		assert.Equal(t, c.long, long, c.about)
	}
}

func TestATieAfterAQuietStretchBringsThePrecisionBack(t *testing.T) {
	tied, quiet := oracle.Must("1", "s a 1 -> s:1; s b 1 -> t:1; t a 1 -> t:1"), oracle.Must("1", "s a 1 -> s:1; t a 1 -> t:1")
	models := slices.Repeat([]*mdp.Model{quiet}, 20)
	models[0] = tied
	models[19] = tied
	got, long := passes(t, oracle.StagedProblem(models...))
	assert.Equal(t, []induction.Precision{{}, {Bits: 1, Brief: 3}, {Bits: 1}}, got)
	assert.True(t, long)
}

func TestRowsThatAreWrittenAlikeMayDiffer(t *testing.T) {
	const model = "s a 0 -> s:0.5 stop:0.5; s b 0 -> s:0.5 stop:0.5000001; s c 0 -> s:0.5 stop:0.4999999; s d 0 -> s:0.5 stop:0.5"
	m, err := oracle.Parse("1", model, mdp.Options{Rows: mdp.Rescale})
	require.NoError(t, err)
	p := oracle.HorizonProblem(m, 2, "1")
	best := oracle.Induce(p)
	require.NoError(t, induction.Run(t.Context(), p, induction.Options{Settle: true}, func(st *induction.Stage) error {
		requireOptimum(t, best, st, nil)
		return nil
	}))
}

func TestAModelOfManyPiecesAndBlocks(t *testing.T) {
	const states = 6000
	var lines []string
	for s := range states {
		next := (s + 1) % states
		lines = append(lines, fmt.Sprintf("%d a %d -> %d:%d/7 0:%d/7; %d b 1 -> %d:1", s, s%3, next, s%7, 7-s%7, s, next))
	}
	p := oracle.HorizonProblem(oracle.Must("1", strings.Join(lines, ";")), 2)
	best := oracle.Induce(p)
	require.NoError(t, induction.Run(t.Context(), p, induction.Options{Settle: true, Precision: induction.Precision{Bits: 8, Classes: true}}, func(st *induction.Stage) error {
		for s := 0; s < states; s += 11 {
			requireIn(t, st.Optimum(s), best[st.Index][s], s)
		}
		return nil
	}))
}

func TestWorkPastTheLimitIsRefusedAtOnce(t *testing.T) {
	m := oracle.Must("1", "s a 1/3 -> s:1/3 stop:2/3")
	const most = induction.MostTinyStages
	begun := errors.New("the pass has begun")
	for _, c := range []struct {
		stages int
		induction.Options
		want error
	}{
		{most, induction.Options{}, begun},
		{most + 1, induction.Options{}, rat.ErrLimit},
		{most + 1, induction.Options{Budget: 2}, begun},
		{1 << 20, induction.Options{Precision: induction.Precision{Bits: 1 << 22}}, induction.ErrTooLong},
		{1, induction.Options{Precision: induction.Precision{Bits: 1 << 30}}, induction.ErrTooLong},
	} {
		err := induction.Run(t.Context(), oracle.HorizonProblem(m, c.stages), c.Options, func(*induction.Stage) error { return begun })
		assert.ErrorIs(t, err, c.want, c)
	}
}

func TestAPassStopsWhenItsWorkOrItsRowsPassTheLimit(t *testing.T) {
	p := oracle.HorizonProblem(oracle.Must("1", "s a 1 -> s:1e-300 t:0."+strings.Repeat("9", 300)+"; t a 1 -> s:1"), 50)
	const plenty = 1 << 30
	assert.NoError(t, induction.PassWithin(t.Context(), p, induction.Precision{Bits: 128}, plenty, plenty))
	assert.ErrorIs(t, induction.PassWithin(t.Context(), p, induction.Precision{Bits: 128}, 60*(induction.StageCost+8), plenty), induction.ErrTooLong)
	assert.ErrorIs(t, induction.PassWithin(t.Context(), p, induction.Precision{Bits: 128}, plenty, 200), induction.ErrTooLong)
}

func TestOnlySmallExactValuesAreCheap(t *testing.T) {
	m := oracle.Must("1", "s a 1/5 -> s:1/4 stop:3/4")
	for stages, want := range map[int]int{0: 1, 100: 203, 3000: 0, 1 << 30: 0} {
		precision, err := induction.Cheap(t.Context(), oracle.HorizonProblem(m, stages))
		require.NoError(t, err)
		assert.Equal(t, induction.Precision{Bits: want}, precision, stages)
	}
}

func TestAStoppedRunEnds(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	visits := 0
	err := induction.Run(ctx, oracle.HorizonProblem(oracle.Must("1", "s a 1 -> s:1"), 100), induction.Options{}, func(st *induction.Stage) error {
		visits++
		if visits == 3 {
			stop()
		}
		return nil
	})
	assert.ErrorIs(t, err, context.Canceled)
	assert.Equal(t, 3, visits)
}
