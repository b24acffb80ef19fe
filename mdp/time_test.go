package mdp_test

import (
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A rateRow is the one action of a state in continuous time, by successor.
type rateRow struct {
	rates, rewards []rat.Num
	rewardRate     rat.Num
}

func randomRates(t *testing.T, rng *rand.Rand, states int) (*mdp.Model, []rateRow) {
	b := mdp.NewBuilder(mdp.Options{})
	b.SetRates()
	rows := make([]rateRow, states)
	for s := range rows {
		row := &rows[s]
		b.Action(b.State(strconv.Itoa(s)), "a")
		row.rewardRate = rat.Int(rng.Int64N(7) - 3)
		b.RewardRate(row.rewardRate)
		for next := range states {
			row.rates = append(row.rates, rat.New(rng.Int64N(2)*rng.Int64N(9), 1+rng.Int64N(4)))
			row.rewards = append(row.rewards, rat.Int(rng.Int64N(3)))
			b.NextReward(b.Numbered(next), row.rates[next], row.rewards[next])
		}
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m, rows
}

// For any v, the discounted model must give (reward rate + Σ rate × (reward + v)) / (α + Σ rate).
func TestADiscountRateGivesTheEquationOfContinuousTime(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		m, rows := randomRates(t, rng, 1+rng.IntN(4))
		alpha := rat.New(1+rng.Int64N(5), 10)
		p, err := mdp.NewProblem(t.Context(), m, mdp.Question{DiscountRate: &alpha})
		require.NoError(t, err)
		require.Equal(t, mdp.Discounted, p.Criterion())

		v := rat.NewVector(len(rows))
		for s, row := range rows {
			v.Set(s, rat.Int(rng.Int64N(20)))
			if rat.Sum(row.rates).Sign() == 0 { // its value is known, and any loop must keep it
				v.Set(s, row.rewardRate.Quo(alpha))
			}
		}
		for s, row := range rows {
			earned := row.rewardRate
			for next, rate := range row.rates {
				earned = earned.Add(rate.Mul(row.rewards[next].Add(v.At(next))))
			}
			want := earned.Quo(alpha.Add(rat.Sum(row.rates)))
			d := p.Model()
			got := d.Reward(s).Add(d.Discount().Mul(d.Expect(new(rat.Frac), s, v).Num()))
			require.Zero(t, want.Cmp(got), "%s, not %s", got, want)
		}
	}
}

// oneStep returns a model whose state 0 earns 6 and goes to the terminal state 1 with probability p.
func oneStep(t *testing.T, options mdp.Options, p string, duration int64) *mdp.Model {
	b := mdp.NewBuilder(options)
	b.SetDiscount(rat.Int(1))
	b.Action(b.State("0"), "a")
	b.Reward(rat.Int(6))
	b.Next(b.State("1"), rat.MustParse(p))
	if duration > 0 {
		b.Duration(rat.Int(duration))
	}
	m, err := b.Build(t.Context())
	require.NoError(t, err)
	return m
}

func TestUnderTheAverageARoundingGapNeverStops(t *testing.T) {
	const short, long = "0.9999999999999999", "1.0000000000000002"
	for _, sum := range []string{short, long} {
		for _, rows := range []mdp.Rows{"", mdp.Keep, mdp.StopShort} {
			m := oneStep(t, mdp.Options{Criterion: mdp.Average, Rows: rows}, sum, 0)
			_, err := mdp.NewProblem(t.Context(), m, mdp.Question{Criterion: mdp.Average})
			require.NoError(t, err)
			assert.False(t, m.MayEnd(0))
			assert.Equal(t, "6", m.Reward(0).Quo(m.Duration(0)).String())
			if rows != "" { // it leaves with the probability that was written, in each step
				assert.Zero(t, m.Probability(0, 0).Quo(m.Duration(0)).Cmp(rat.MustParse(sum)))
			}
		}
	}
	stopping := oneStep(t, mdp.Options{Criterion: mdp.Average, Rows: mdp.StopShort}, "0.9", 0)
	assert.Equal(t, "1/10", stopping.Stop(0).String())

	_, err := mdp.NewProblem(t.Context(), oneStep(t, mdp.Options{Rows: mdp.Keep}, short, 0),
		mdp.Question{Criterion: mdp.Average})
	assert.ErrorContains(t, err, "needs exactly 1")
}

func TestAModelWithTimeIsNeverTakenForOneWithout(t *testing.T) {
	plain, timed := oneStep(t, mdp.Options{}, "1", 0), oneStep(t, mdp.Options{}, "1", 2)
	assert.Equal(t, mdp.Average, timed.Problem().Criterion())

	_, err := mdp.NewProblem(t.Context(), timed, mdp.Question{})
	assert.ErrorContains(t, err, "no question was given")
	_, err = mdp.NewProblem(t.Context(), timed, mdp.Question{DiscountRate: new(rat.Int(1))})
	assert.ErrorContains(t, err, "only the mean")
	_, err = mdp.NewProblem(t.Context(), plain, mdp.Question{DiscountRate: new(rat.Int(1))})
	assert.ErrorContains(t, err, "for a model with rates")

	total, err := mdp.NewProblem(t.Context(), timed, mdp.Question{Criterion: mdp.Total})
	require.NoError(t, err)
	assert.Equal(t, "1", total.Model().Duration(0).String())

	rewritten, err := timed.Rewrite(t.Context(), mdp.Rewrite{
		Action: func(_, _ int) (rat.Num, int) { return rat.Num{}, mdp.Unchanged },
	})
	require.NoError(t, err)
	assert.Equal(t, "2", rewritten.Duration(0).String())
}

func TestTheDigestOfAnAverageCoversItsDurations(t *testing.T) {
	hash := func(text string) string { return fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(text))) }
	model := hash("dmdpcert-model 1 max 1/1\ns 1:0\na 1:a 6/1 1 1/1\nt a/1\ns 1:1\n")
	got, err := oneStep(t, mdp.Options{}, "1", 10).Problem().Digest(t.Context())
	require.NoError(t, err)
	assert.Equal(t, hash("dmdpcert-problem 1 average\n"+model+"\n"), got)
}
