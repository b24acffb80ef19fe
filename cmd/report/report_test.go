package report_test

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/cmd/report"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/solve"
	"dmdpcert/solve/ranges"
)

func assertDrawn(t *testing.T, page string, seed int) {
	assert.Contains(t, page, "<svg", seed)
	assert.NotRegexp(t, `NaN|Inf\b|ZgotmplZ`, page, seed)
}

// The random models have doomed states, no decisions, and numbers that floats cannot hold.
func TestEveryKindOfProblemIsDrawn(t *testing.T) {
	rng := rand.New(rand.NewPCG(26, 5))
	for i := range 30 {
		problems := []*mdp.Problem{
			oracle.Random(rng, oracle.OrdinaryDiscounts).Problem(),
			oracle.RandomHorizon(rng),
			oracle.AverageProblem(oracle.AverageModel(rng)),
		}
		if m := oracle.Undiscounted(rng); oracle.Certifiable(m) {
			problems = append(problems, m.Problem())
		}
		for _, p := range problems {
			r, err := solve.Problem(t.Context(), p, solve.Options{})
			require.NoError(t, err)
			var page strings.Builder
			require.NoError(t, report.Page(t.Context(), &page, r, ""))
			assertDrawn(t, page.String(), i)
		}
	}
	assert.Error(t, report.Page(t.Context(), new(strings.Builder), nil, ""))
}

func TestRangesAndMapsAreDrawn(t *testing.T) {
	rng := rand.New(rand.NewPCG(26, 6))
	for i := range 20 {
		line, err := mdp.DiscountLine(oracle.Random(rng, []string{"1/2", "9/10"}).Problem())
		require.NoError(t, err)
		search := ranges.Find
		if i%2 == 0 {
			search = ranges.Map
		}
		r, err := search(t.Context(), line, ranges.Options{})
		require.NoError(t, err)
		var page strings.Builder
		require.NoError(t, report.RangePage(t.Context(), &page, r, "Discounts"))
		assertDrawn(t, page.String(), i)
	}
}
