package proof_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func TestTheCheckersAgreeOnAHorizon(t *testing.T) {
	counts := compare(t, 500, func(rng *rand.Rand) *certify.Certificate {
		return forgeHorizon(rng, oracle.RandomHorizon(rng))
	})
	assertCommon(t, counts, "within", "value")
}

func TestTheCheckersAgreeOnSolvedHorizons(t *testing.T) {
	counts := compare(t, 300, func(rng *rand.Rand) *certify.Certificate {
		return solved(t, rng, oracle.RandomHorizon(rng))
	})
	assertCommon(t, counts, "value")
}

// solved returns the solver's certificate, by margins, in fractions or within a loss.
func solved(t *testing.T, rng *rand.Rand, p *mdp.Problem) *certify.Certificate {
	margin := solve.Options{Proof: solve.ProofMargin}
	exact := solve.Options{Proof: solve.ProofExact}
	within := solve.Options{Epsilon: new(rat.New(1, 8))}
	result, err := solve.Problem(t.Context(), p, pick(rng, margin, margin, exact, within))
	require.NoError(t, err)
	return result.Certificate
}

// forgeHorizon states errors and a loss that are exactly enough, or miss by a hair.
func forgeHorizon(rng *rand.Rand, p *mdp.Problem) *certify.Certificate {
	best := oracle.Induce(p)
	policy := guessSchedule(rng, p, best)
	truth := oracle.Follow(p, policy)
	justAbout := func(x rat.Num) rat.Num { return x.Add(rat.MustParse(pick(rng, "0", "0", "1e-400", "-1e-400"))) }

	e := &certify.Stages{Changes: changesOf(p, policy), Errors: rat.NewVector(len(truth[0]))}
	c := &certify.Certificate{Claim: certify.Optimal, Model: p.Model(), Problem: p, Evidence: e}
	c.Policy = slices.Repeat([]int{-1}, len(truth[0]))
	if p.Horizon() > 0 {
		c.Policy = policy[0]
	}
	c.Values = vectorOf(truth[0])
	s := rng.IntN(len(truth[0]))
	blur := pick(rng, rat.New(1, 8), rat.New(-1, 1<<60))
	c.Values.Set(s, c.Values.At(s).Add(blur))
	e.Errors.Set(s, justAbout(blur.Abs()))
	if rng.IntN(3) == 0 {
		c.Claim = certify.Within
		c.Epsilon = new(justAbout(largestLoss(p, best, truth)))
	}
	return c
}

func vectorOf(numbers []*big.Rat) *rat.Vector {
	v := new(rat.Vector)
	for _, x := range numbers {
		v.Append(rat.FromRat(x))
	}
	return v
}

// guessSchedule returns an action by stage and state, which is now and then not optimal.
func guessSchedule(rng *rand.Rand, p *mdp.Problem, best [][]*big.Rat) [][]int {
	errs := rng.IntN(2) == 0
	policy := make([][]int, p.Horizon())
	for t := range policy {
		m := p.Stage(t)
		policy[t] = slices.Repeat([]int{-1}, m.States())
		for _, a := range rng.Perm(m.Actions()) {
			s := m.StateOf(a)
			mistake := errs && rng.IntN(8) == 0
			if mistake || oracle.StageQ(m, a, best[t+1]).Cmp(best[t][s]) == 0 {
				policy[t][s] = a
			}
		}
	}
	return policy
}

func changesOf(p *mdp.Problem, policy [][]int) (changes []certify.Change) {
	inForce := map[int]string{}
	for t, actions := range policy {
		for s, a := range actions {
			if a < 0 || inForce[s] == p.Stage(t).ActionName(a) {
				continue
			}
			inForce[s] = p.Stage(t).ActionName(a)
			if t > 0 {
				changes = append(changes, certify.Change{Stage: int32(t), State: int32(s), Action: int32(a)})
			}
		}
	}
	return changes
}

func largestLoss(p *mdp.Problem, best, truth [][]*big.Rat) rat.Num {
	var losses []*big.Rat
	for t := range best {
		for s := range best[t] {
			losses = append(losses, oracle.StageLoss(p, best[t][s], truth[t][s]))
		}
	}
	return rat.FromRat(slices.MaxFunc(losses, (*big.Rat).Cmp))
}

// staged claims that action "a" is optimal at "s", and worth 2.
func staged(model string) []byte {
	return fmt.Appendf(nil, `{"format": "dmdpcert-certificate", "version": 3, "kind": "horizon", "claim": "optimal",
		"model": {%s}, "policy": {"s": "a"}, "values": {"s": 2}}`, model)
}

// The writer never produces most of these.
func TestStagesAreReadAlike(t *testing.T) {
	needProgram(t)
	const (
		stay  = `"states": {"s": {"a": {"reward": 1, "next": {"s": 1}}}}`
		half  = `"states": {"s": {"a": {"reward": 0.5, "next": {"s": 0.5}}}}`
		twice = `"states": {"s": {"a": {"reward": 2, "next": {"s": 1}}}}`
		none  = `"states": {"s": {}}`
	)
	models := map[int][]string{
		accepted: {
			stay + `, "horizon": "2", "must_end": true`,
			stay + `, "horizon": 1, "discount": 0.5, "terminal": {"s": 2}`,
			`"stages": [{}, {"name": 60}], ` + stay,
			stay + `, "stages": [{"name": 1}, {"name": 1.0}]`,
			half + `, "stages": [{` + half + `}, {"states": {"s": {"a": {"reward": 0.5, "stop": 0.5}}}}]`,
			none + `, "stages": [{` + twice + `}, {` + none + `}], "terminal": {"s": 7}`,
			`"states": {"s": {"a": {"reward": 1, "next": {"s": 1.000001}}}}, "horizon": 1,
				"discount": 0.5, "terminal": {"s": "2000000/1000001"}`,
		},
		rejected: {
			stay + `, "horizon": 0, "terminal": {"s": 2}`,
			stay + `, "stages": [{}, {"states": {"s": {"b": {"reward": 2, "stop": 1}}}}]`,
			none + `, "stages": [{` + stay + `}, {"states": {"s": {"b": {"reward": 1, "stop": 1}}}}]`,
		},
		unreadable: {
			stay,
			stay + `, "discount": 1`,
			stay + `, "horizon": -2`,
			stay + `, "horizon": 2.5`,
			stay + `, "horizon": 2, "discount": 1.5`,
			stay + `, "horizon": 2, "terminal": {}`,
			stay + `, "horizon": 2, "terminal": {"s": 0, "s": 0}`,
			stay + `, "horizon": 2, "terminal": {"s": 0, "t": 0}`,
			stay + `, "horizon": 2, "stages": []`,
			stay + `, "horizon": 2, "stages": [{}]`,
			stay + `, "stages": {}`,
			stay + `, "stages": [{"name": 1}, {}]`,
			stay + `, "stages": [{"name": ""}, {}]`,
			stay + `, "stages": [{"name": null}, {}]`,
			stay + `, "stages": [{}, {"states": {"t": {}}}]`,
			stay + `, "stages": [{}, {"states": {"s": {}, "s": {}}}]`,
			stay + `, "stages": [{}, {"states": {"s": {"a": {}, "a": {}}}}]`,
			stay + `, "stages": [{}, {` + stay + `}]`,
			stay + `, "stages": [{}, {"states": {"s": {"a": {"next": {"s": -0.5}, "stop": 0.5}}}}]`,
			stay + `, "stages": [{}, {"states": {"s": {"a": {"duration": 2}}}}]`,
			stay + `, "stages": [{}, {"states": {"s": {"a": {"duration": 1}}}}]`,
			half + `, "stages": [{` + half + `}, {}]`,
			half + `, "horizon": 0`,
			none + `, "stages": [{` + twice + `}, {}]`,
		},
		overLimit: {stay + `, "horizon": 2e9`, stay + `, "horizon": 1e100`},
	}
	for exit, list := range models {
		for _, model := range list {
			t.Run("", func(t *testing.T) { assert.Equal(t, exit, agree(t, staged(model)).exit, model) })
		}
	}
}
