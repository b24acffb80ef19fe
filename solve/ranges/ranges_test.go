package ranges_test

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
	"dmdpcert/solve/ranges"
)

var num = rat.MustParse

// agrees holds a result against enumeration at each end, and against the policy's exact values between them.
func agrees(t *testing.T, line oracle.Line, result *ranges.Result) {
	for _, span := range result.Spans {
		for _, end := range []ranges.End{span.Low, span.High} {
			require.True(t, oracle.IsOptimal(line.Build(end.Inner), span.Policy), "at %s", end.Inner)
			require.Equal(t, end.Status == ranges.Changes, end.Outer != nil)
			if end.Outer == nil {
				continue
			}
			require.False(t, oracle.IsOptimal(line.Build(*end.Outer), span.Policy), "at %s", end.Outer)
			gap := end.Outer.Sub(end.Inner).Abs().Quo(num("1e-5"))
			require.True(t, gap.Cmp(num("1")) <= 0 || gap.Cmp(end.Inner.Abs()) <= 0, "%s, %s", end.Inner, end.Outer)
		}
		for k := int64(1); k < 3 && !line.RewardsOnly(); k++ {
			theta := span.Low.Inner.Add(span.High.Inner.Sub(span.Low.Inner).Mul(rat.New(k, 3)))
			require.True(t, oracle.HasNoBetterAction(line.Build(theta).Model(), span.Policy.First), "at %s", theta)
		}
	}
}

func survivesItsFile(t *testing.T, result *ranges.Result) {
	var file bytes.Buffer
	require.NoError(t, certify.Write(t.Context(), &file, result.Certificate, certify.WriteOptions{}))
	c, err := certify.Read(t.Context(), &file, certify.ReadOptions{})
	require.NoError(t, err)
	verdict, err := certify.Verify(t.Context(), c)
	require.NoError(t, err)
	read, err := verdict.Summary(t.Context(), c)
	require.NoError(t, err)
	found, err := result.Verdict.Summary(t.Context(), result.Certificate)
	require.NoError(t, err)
	require.Equal(t, found[strings.Index(found, "sha256"):][:71], read[strings.Index(read, "sha256"):][:71])
}

func ofRewards(problem func(*rand.Rand) *mdp.Problem) func(*rand.Rand) oracle.Line {
	return func(rng *rand.Rand) oracle.Line {
		p := problem(rng)
		if m := p.Model(); m.Actions() > 0 && rng.IntN(2) == 0 {
			return oracle.ActionLine(p, m.ActionName(rng.IntN(m.Actions())))
		}
		return oracle.WeightLine(rng, p)
	}
}

func towards(rng *rand.Rand, m *mdp.Model) oracle.Line {
	return oracle.TowardsLine(m, oracle.Shaken(rng, m))
}

var families = []struct {
	name   string
	models int
	line   func(*rand.Rand) oracle.Line
	open   float64 // the share of ends that may be left open
}{
	{"discount", 800, func(rng *rand.Rand) oracle.Line { return oracle.DiscountLine(oracle.Small(rng)) }, 0},
	{"towards", 400, func(rng *rand.Rand) oracle.Line { return towards(rng, oracle.Small(rng)) }, 0},
	{"hard discount", 30, func(rng *rand.Rand) oracle.Line {
		return oracle.DiscountLine(oracle.Random(rng, oracle.AllDiscounts))
	}, 0.05},
	{"hard towards", 20, func(rng *rand.Rand) oracle.Line { return towards(rng, oracle.Random(rng, oracle.AllDiscounts)) }, 0},
	{"tied discount", 30, func(rng *rand.Rand) oracle.Line {
		return oracle.DiscountLine(oracle.Tied(rng, oracle.OrdinaryDiscounts))
	}, 0},
	{"rewards", 450, ofRewards(func(rng *rand.Rand) *mdp.Problem { return oracle.Small(rng).Problem() }), 0},
	{"tied rewards", 20, ofRewards(func(rng *rand.Rand) *mdp.Problem {
		return oracle.Tied(rng, oracle.OrdinaryDiscounts).Problem()
	}), 0},
	{"total", 200, ofRewards(func(rng *rand.Rand) *mdp.Problem { return oracle.Undiscounted(rng).Problem() }), 0.1},
	{"horizon", 30, ofRewards(oracle.RandomHorizon), 0},
	{"average", 70, ofRewards(func(rng *rand.Rand) *mdp.Problem { return oracle.AverageProblem(oracle.AverageModel(rng)) }), 0},
}

var times = flag.Int("times", 1, "try `N` times as many models")

func TestRangesAgreeWithEnumeration(t *testing.T) {
	for _, family := range families {
		t.Run(family.name, func(t *testing.T) {
			ends := map[ranges.Status]int{}
			for seed := range uint64(family.models * *times) {
				line := family.line(rand.New(rand.NewPCG(seed, 26)))
				result, err := ranges.Find(t.Context(), line.Line, ranges.Options{})
				if errors.Is(err, solve.ErrNoOptimum) {
					continue
				}
				require.NoError(t, err, "seed %d", seed)
				t.Run(fmt.Sprint(seed), func(t *testing.T) { agrees(t, line, result) })
				if seed%8 == 0 {
					survivesItsFile(t, result)
				}
				ends[result.Spans[0].Low.Status]++
				ends[result.Spans[0].High.Status]++
			}
			assert.Positive(t, ends[ranges.Changes])
			assert.Positive(t, ends[ranges.Limit])
			assert.LessOrEqual(t, float64(ends[ranges.Open]), family.open*float64(ends[ranges.Changes]+ends[ranges.Limit]))
		})
	}
}

func TestAMapLeavesNoGap(t *testing.T) {
	changes := 0
	for seed := range uint64(45) {
		line := families[[]int{0, 1, 5}[seed%3]].line(rand.New(rand.NewPCG(seed, 27)))
		result, err := ranges.Map(t.Context(), line.Line, ranges.Options{})
		require.NoError(t, err, "seed %d", seed)
		agrees(t, line, result)
		spans := result.Spans
		require.Equal(t, ranges.Limit, spans[0].Low.Status)
		require.Equal(t, ranges.Limit, spans[len(spans)-1].High.Status)
		for i := 1; i < len(spans); i++ {
			before, after := spans[i-1].High, spans[i].Low
			meet := before.Outer.Cmp(after.Inner) >= 0 || after.Outer.Cmp(before.Inner) <= 0
			require.True(t, meet, "seed %d: %v, %v", seed, before, after)
			require.Negative(t, spans[i-1].Low.Inner.Cmp(after.Inner))
			changes++
		}
	}
	assert.Greater(t, changes, 40)
}

// rival returns a model in which the advantage of "rival" over "safe" is the polynomial in γ with these coefficients.
// It also has a ring of so many states of different values, which no exact ratio of polynomials can afford.
func rival(discount string, ring int, coefficients ...string) *mdp.Model {
	text := "s safe 0 -> stop:1; s rival " + coefficients[0] + " -> c1:1"
	for k := 1; k < len(coefficients); k++ {
		text += fmt.Sprintf("; c%d go %s -> c%d:1", k, coefficients[k], k+1)
	}
	for i := range ring {
		text += fmt.Sprintf("; r%d go %d/%d -> r%d:1/2 stop:1/2", i, i, ring, (i+1)%ring)
	}
	return oracle.Must(discount, text)
}

func findDiscounts(t *testing.T, m *mdp.Model) ranges.Span {
	result, err := ranges.Find(t.Context(), oracle.DiscountLine(m).Line, ranges.Options{})
	require.NoError(t, err)
	survivesItsFile(t, result)
	return result.Spans[0]
}

func between(t *testing.T, low string, x rat.Num, high string) {
	t.Helper()
	assert.True(t, num(low).Cmp(x) <= 0 && x.Cmp(num(high)) <= 0, "%s is not from %s to %s", x.Brief(), low, high)
}

func TestARivalThatWinsOnlyBrieflyEndsTheRange(t *testing.T) {
	for _, ring := range []int{0, 200} {
		wins := []string{"-0.49007", "1.4001", "-1"} // -(γ - 0.7)(γ - 0.7001)
		span := findDiscounts(t, rival("0.5", ring, wins...))
		assert.Equal(t, ranges.Limit, span.Low.Status)
		between(t, "0.69999", span.High.Inner, "0.7")
		between(t, "0.70000001", *span.High.Outer, "0.70001")

		span = findDiscounts(t, rival("0.95", ring, wins...))
		assert.Equal(t, ranges.Limit, span.High.Status)
		between(t, "0.7001", span.Low.Inner, "0.70011")
		between(t, "0.70009", *span.Low.Outer, "0.70009999")
	}
	// -(γ - 1/3)(γ - 1/3 - 1e-12): no decimal of seven digits shows it.
	span := findDiscounts(t, rival("0.1", 0, "-1000000000003/9000000000000", "2000000000003/3000000000000", "-1"))
	between(t, "0.33333", span.High.Inner, "1/3")
	between(t, "1/3", *span.High.Outer, "0.333333333335")
}

func TestARivalThatOnlyTouchesDoesNot(t *testing.T) {
	for _, touches := range [][]string{{"-0.49", "1.4", "-1"}, {"-4/9", "4/3", "-1"}} { // at 0.7, and at 2/3
		span := findDiscounts(t, rival("0.5", 0, touches...))
		assert.Equal(t, [2]ranges.Status{ranges.Limit, ranges.Limit}, [2]ranges.Status{span.Low.Status, span.High.Status})
	}
}

func TestAnEndThatCannotBeShownHasABoundOnTheLoss(t *testing.T) {
	for touch, m := range map[string]*mdp.Model{
		"0.7":       rival("0.5", 200, "-0.49", "1.4", "-1"),
		"0.7071068": rival("0.5", 0, "-1/4", "0", "1", "0", "-1"), // -(γ² - 1/2)²
	} {
		end := findDiscounts(t, m).High
		assert.Equal(t, ranges.Open, end.Status)
		assert.Nil(t, end.Outer)
		between(t, num(touch).Sub(num("1e-5")).String(), end.Inner, touch)
		require.NotNil(t, end.Near)
		assert.Equal(t, "999999/1000000", end.Near.To.String())
		between(t, "0", end.Near.Loss, "1e-8")
	}
}

func TestTiesThatLast(t *testing.T) {
	// The lottery between 0 and 2 is worth the sure 1 at every discount, and no two of these states are alike.
	const coincidence = "s sure 0 -> one:1; s lottery 0 -> zero:1/2 two:1/2; one go 1 -> s:1; zero go 0 -> s:1; two go 2 -> s:1"
	span := findDiscounts(t, oracle.Must("0.9", coincidence))
	assert.Equal(t, [2]ranges.Status{ranges.Limit, ranges.Limit}, [2]ranges.Status{span.Low.Status, span.High.Status})

	// Two ladders of 150 rungs are alike, which takes no exact values.
	twins := "s left 0 -> l0:1; s right 0 -> r0:1"
	for i := range 150 {
		twins += fmt.Sprintf("; l%d go %d -> l%d:1/2 s:1/2; r%d go %d -> r%d:1/2 s:1/2", i, i, i+1, i, i, i+1)
	}
	span = findDiscounts(t, oracle.Must("0.9", twins))
	assert.Equal(t, [2]ranges.Status{ranges.Limit, ranges.Limit}, [2]ranges.Status{span.Low.Status, span.High.Status})

	// Beside those, the coincidence leaves only a bound.
	span = findDiscounts(t, oracle.Must("0.9", coincidence+"; "+strings.ReplaceAll(twins, " s:", " t:")[strings.Index(twins, "l0 go"):]))
	assert.Equal(t, "9/10", span.Low.Inner.String())
	assert.Equal(t, ranges.Open, span.Low.Status)
	assert.Zero(t, span.Low.Near.To.Sign())
	between(t, "0", span.Low.Near.Loss, "1e-6")
}

// The loop earns θ - 1/2 and then 1/2 - θ. At 1/2 alone a policy may rest in it, which beats paying 1 to leave.
func TestALoopMayRestAtOnePointBetweenTheEnds(t *testing.T) {
	const model = "a leave -1 -> stop:1; a on %s -> b:1; b back %s -> a:1"
	line := oracle.TowardsLine(oracle.Must("1", fmt.Sprintf(model, "-1/2", "1/2")), oracle.Must("1", fmt.Sprintf(model, "1/2", "-1/2")))
	result, err := ranges.Find(t.Context(), line.Line, ranges.Options{})
	require.NoError(t, err)
	require.False(t, oracle.IsOptimal(line.Build(num("1/2")), result.Spans[0].Policy))
	assert.Negative(t, result.Spans[0].High.Inner.Cmp(num("1/2")))
}

func TestWhatIsNotOfferedIsRefused(t *testing.T) {
	line := oracle.DiscountLine(rival("0.5", 0, "1", "-2")).Line
	for message, options := range map[string]ranges.Options{
		"give the lower limit first":    {Between: &[2]rat.Num{num("0.6"), num("0.4")}},
		"give limits from 0 to below 1": {Between: &[2]rat.Num{num("0"), num("1")}},
		"the model itself is at 0.5":    {Between: &[2]rat.Num{num("0.6"), num("0.7")}},
		"takes no epsilon":              {Solve: solve.Options{Epsilon: new(num("1"))}},
	} {
		_, err := ranges.Find(t.Context(), line, options)
		assert.ErrorContains(t, err, message)
	}
	_, err := ranges.Map(t.Context(), nil, ranges.Options{})
	assert.ErrorContains(t, err, "there is no line")
}

func TestASearchThatIsStoppedSaysSo(t *testing.T) {
	m := rival("0.25", 0, "-1", "2")
	for _, line := range []oracle.Line{oracle.DiscountLine(m), oracle.ActionLine(m.Problem(), "rival")} {
		var result *ranges.Result
		for ctx := range countdown.Contexts(t.Context()) {
			var err error
			result, err = ranges.Find(ctx, line.Line, ranges.Options{Between: &[2]rat.Num{num("0"), num("0.6")}})
			if err != nil {
				require.ErrorIs(t, err, context.Canceled)
			}
		}
		assert.Equal(t, "1/2", result.Spans[0].High.Inner.String())
	}
}

func TestRewardsThatNoFloatHolds(t *testing.T) {
	for _, size := range []string{"e-400", "e400"} {
		span := findDiscounts(t, rival("0.25", 0, "-1"+size, "2"+size))
		assert.Equal(t, "1/2", span.High.Inner.String())
	}
	span := findDiscounts(t, oracle.Must("0.25", "s small 1e-400 -> s:1; s worse -1 -> s:1"))
	assert.Equal(t, [2]ranges.Status{ranges.Limit, ranges.Limit}, [2]ranges.Status{span.Low.Status, span.High.Status})
}
