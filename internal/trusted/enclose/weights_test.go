package enclose_test

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/rat"
)

func TestSumsOfAModelsNumbersAreHeld(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 0))
	var reader enclose.Reader
	for range 600 {
		m := oracle.RandomHorizon(rng).Model()
		reader.Open(m)
		balls, cells := make([]enclose.Ball, m.States()), make([]int64, m.States())
		for s := range balls {
			balls[s] = enclose.EdgyBall(rng)
			cells[s] = enclose.EdgyWord(rng, 60) * (1 - 2*rng.Int64N(2))
		}
		for a := range m.Actions() {
			reward, next := m.Reward(a), m.Successors(a)
			if m.Minimize() {
				reward = reward.Neg()
			}
			enclose.RequireInBall(t, reader.Reward(a), reward, "Reward")
			point := 64 - enclose.BallOf(reward.Abs().Add(rat.New(1, 8)), new(rat.Frac)).SizeBits() - rng.IntN(12)
			requireRewardOn(t, reader.RewardOn(a, point), reward.Mul(enclose.ScaledBy(big.NewInt(1), point)))

			ones := slices.Repeat([]enclose.Ball{enclose.BallOf(rat.Int(1), new(rat.Frac))}, m.States())
			mass, radius := enclose.Expect(reader.Weights(a), next, ones).Nums()
			require.LessOrEqual(t, radius.Mul(rat.Int(1<<50)).Cmp(mass), 0)

			var ends [2]rat.Num
			var sum rat.Num
			for k, s := range next {
				weight := m.Probability(a, k).Mul(m.Discount())
				sum = sum.Add(weight.Mul(rat.Int(cells[s])))
				for i, end := range enclose.EndsOfBall(balls[s]) {
					ends[i] = ends[i].Add(weight.Mul(end))
				}
			}
			for _, end := range ends {
				enclose.RequireInBall(t, enclose.Expect(reader.Weights(a), next, balls), end, "Expect")
			}
			weights := make([]uint64, len(next))
			reader.WeighOnGrid(weights, a)
			off := sum.Sub(rat.Int(enclose.Dot(weights, next, cells))).Abs()
			require.LessOrEqual(t, off.Cmp(rat.New(int64(4+12+len(next)), 8)), 0)
		}
	}
}

func requireRewardOn(t *testing.T, got int64, want rat.Num) {
	if limit := rat.Int(1 << 62); want.Abs().Cmp(limit) > 0 {
		want = limit.Mul(rat.Int(int64(want.Sign())))
	}
	allowed := rat.New(1, 2).Add(want.Abs().Mul(enclose.ScaledBy(big.NewInt(7), -63)))
	require.LessOrEqual(t, want.Sub(rat.Int(got)).Abs().Cmp(allowed), 0)
}
