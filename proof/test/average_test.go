package proof_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func averageProblem(rng *rand.Rand) *mdp.Problem {
	return oracle.AverageProblem(pick(rng, oracle.AverageModel, oracle.AverageModel, oracle.AverageTied)(rng))
}

func TestTheCheckersAgreeOnAnAverage(t *testing.T) {
	counts := compare(t, 900, func(rng *rand.Rand) *certify.Certificate {
		return forgeAverage(rng, oracle.AverageProblem(oracle.AverageModel(rng)))
	})
	assertCommon(t, counts, "class", "gain", "anchor", "error", "within")
}

func TestTheCheckersAgreeOnSolvedAverages(t *testing.T) {
	counts := compare(t, 450, func(rng *rand.Rand) *certify.Certificate {
		return solved(t, rng, averageProblem(rng))
	})
	assertCommon(t, counts, "gain", "error", "too shallow")
}

func TestOnlyDurationsMakeTheDiscountOptional(t *testing.T) {
	needProgram(t)
	for action, exit := range map[string]int{
		`"reward": 1`:                unreadable,
		`"reward": 1, "duration": 1`: accepted,
		`"reward": 2, "duration": 2`: accepted,
	} {
		text := fmt.Appendf(nil, `{"format": "dmdpcert-certificate", "version": 3, "kind": "average", "claim": "optimal",
			"model": {"states": {"s": {"a": {%s, "next": {"s": 1}}}}},
			"policy": {"s": "a"}, "values": {"s": 1}, "bias": {"s": 0}}`, action)
		assert.Equal(t, exit, agree(t, text).exit, action)
	}
}

// forgeAverage gives a policy that is often optimal its true gains and biases, and guesses the rest.
func forgeAverage(rng *rand.Rand, p *mdp.Problem) *certify.Certificate {
	m := p.Model()
	policy, gains, bias := oracle.AverageOptimum(m)
	if rng.IntN(3) == 0 {
		policy = randomPolicy(rng, m)
		gains, bias = oracle.Gains(m, policy)
	}
	e := &certify.Average{Bias: vectorOf(bias)}
	c := &certify.Certificate{
		Claim: certify.Optimal, Model: m, Problem: p, Policy: policy, Values: vectorOf(gains), Evidence: e,
	}
	noise := pick(rng, rat.Num{}, rat.New(1, 8), rat.New(-1, 1<<30))
	switch rng.IntN(6) {
	case 0: // the exact proof
	case 1:
		c.Claim = certify.Within
		c.Epsilon = new(rat.New(rng.Int64N(6), 8))
		s := rng.IntN(m.States())
		e.Bias.Set(s, e.Bias.At(s).Add(noise))
	default:
		if rng.IntN(2) == 0 {
			c.Classes = guessClasses(rng, bias, firstOfEqualValue(bias))
		}
		guessLeaders(rng, c, bias, noise.Abs())
		guessAnchors(rng, c, e, gains, noise)
	}
	return c
}

// guessAnchors makes the first leader of most gains an anchor, and moves the gain of its level.
func guessAnchors(rng *rand.Rand, c *certify.Certificate, e *certify.Average, gains []*big.Rat, noise rat.Num) {
	e.GainErrors = new(rat.Vector)
	level := firstOfEqualValue(gains)
	for i, z := range c.Leaders {
		sameLevel := func(s int) bool { return level[s] == level[z] }
		if slices.ContainsFunc(e.Anchors, sameLevel) || noise.Sign() == 0 || rng.IntN(4) == 0 {
			continue
		}
		shift := noise.Quo(rat.Int(pick[int64](rng, 1, 64)))
		c.Errors.Set(i, rat.Num{})
		e.Anchors = append(e.Anchors, z)
		e.GainErrors.Append(shift.Abs().Mul(rat.New(pick[int64](rng, 1, 2, 2, 3), 2)))
		for s := range gains {
			if sameLevel(s) {
				c.Values.Set(s, c.Values.At(s).Add(shift))
			}
		}
	}
}
