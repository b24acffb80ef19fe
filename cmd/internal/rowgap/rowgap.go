// Package rowgap tells whether the rows that missed 1 could matter to a result.
//
// A proof is about the model as it was read. If each step loses or misplaces a probability δ,
// then n steps move a value by up to n × δ of the greatest one, which a long horizon makes large.
package rowgap

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/internal/derive"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

var (
	one = rat.Int(1)

	// harmless is the share of the greatest value up to which nothing is said.
	harmless = rat.New(1, 100_000)
	// doubleNoise is the gap that sums in double precision leave. At discount 1, the steps are not counted for it.
	doubleNoise = rat.New(1, 10_000_000_000_000)
)

// mostTransitions is the size of a model up to which two more solves are not felt.
const mostTransitions = 10_000

// Warning returns a sentence for the verdict on the optimum c of p, or "" if the gap is harmless.
// That is the [mdp.Model.RowGap] of the model that was read, of which p's may be a part.
func Warning(ctx context.Context, p *mdp.Problem, c *certify.Certificate, gap rat.Num) string {
	expectedSteps, gapMatters := horizons[p.Criterion()]
	if gap.Sign() == 0 || !gapMatters {
		return ""
	}
	steps, words := expectedSteps(ctx, c, gap)
	effect := gap.Mul(steps)
	if effect.Cmp(harmless) <= 0 {
		return ""
	}
	risk := fmt.Sprintf("by up to %s, which %s can move the values %s", gap.Decimal(2, rat.Up), words, by(effect))
	if !hasKeptGap(p) {
		return "rows were changed " + risk + " and change the policy; " +
			"the proof is about the changed rows, so write them exactly if you can"
	}
	outcome, measured := underRescaling(ctx, p)
	switch {
	case !measured:
		risk += " and change the policy"
	case outcome == "":
		return ""
	default:
		risk += "; here it " + outcome
	}
	return "rows miss 1 " + risk + "; the proof is about the rows as written, so give --rows snap if they are rounded"
}

// by spells a share of the greatest value.
func by(share rat.Num) string {
	if share.Cmp(one) >= 0 {
		return "by their own size"
	}
	return "by " + share.Mul(rat.Int(100)).Decimal(2, rat.Nearest) + "%"
}

// A horizon returns how many steps count towards a value of the optimum c, and words for that.
type horizon func(ctx context.Context, c *certify.Certificate, gap rat.Num) (steps rat.Num, words string)

// horizons has the criteria under which a gap adds up.
var horizons = map[mdp.Criterion]horizon{
	mdp.Discounted: discountedSteps,
	mdp.Total:      episodeSteps,
	mdp.Average:    averageSteps,
	mdp.Horizon:    stageSteps,
}

func discountedSteps(_ context.Context, c *certify.Certificate, _ rat.Num) (rat.Num, string) {
	return one.Quo(one.Sub(c.Model.Beta())), "at this discount"
}

func episodeSteps(ctx context.Context, c *certify.Certificate, gap rat.Num) (rat.Num, string) {
	if gap.Cmp(doubleNoise) <= 0 {
		return one, ""
	}
	steps, err := longestStay(ctx, c, func(s int) bool { return c.Value(s).Sign() != 0 })
	if err != nil {
		return one, "in a single step" // that much is sure
	}
	return steps, fmt.Sprintf("over episodes of about %s steps", steps.Decimal(2, rat.Nearest))
}

// longestStay returns the most steps that the policy takes, on average, before it comes to a state that does not count.
func longestStay(ctx context.Context, c *certify.Certificate, counts func(s int) bool) (rat.Num, error) {
	policy := func(s, a int) rat.Num {
		if a == c.Policy[s] && counts(s) {
			return one
		}
		return rat.Num{}
	}
	counting, err := derive.Model(ctx, c.Model, derive.Changes{Policy: policy, Reward: &one, Minimize: new(true)})
	if err != nil {
		return rat.Num{}, err
	}
	total, err := mdp.NewProblem(ctx, counting, mdp.Question{Criterion: mdp.Total})
	if err != nil {
		return rat.Num{}, err
	}
	result, err := solve.Problem(ctx, total, solve.Options{Proof: solve.ProofMargin, Digits: 3, FinishedOnly: true})
	if err != nil {
		return rat.Num{}, err
	}
	return greatestValue(result.Certificate), nil
}

func greatestValue(c *certify.Certificate) rat.Num {
	greatest := 0
	for s := range c.Model.States() {
		if c.Values.At(s).Abs().Cmp(c.Values.At(greatest).Abs()) > 0 {
			greatest = s
		}
	}
	return c.Value(greatest).Abs()
}

func hasKeptGap(p *mdp.Problem) bool {
	stageMisses := func(stage mdp.Stage) bool { return stage.Model.RowGap().Sign() != 0 && missesOne(stage.Model) }
	return missesOne(p.Model()) || slices.ContainsFunc(p.Question().Stages, stageMisses)
}

func missesOne(m *mdp.Model) bool {
	for a := range m.Actions() {
		if m.Mass(a).Add(m.Stop(a)).Cmp(one) != 0 {
			return true
		}
	}
	return false
}

// underRescaling says what rescaling changes, if the model is small. It returns "" if the values hardly move.
func underRescaling(ctx context.Context, p *mdp.Problem) (outcome string, measured bool) {
	if p.Model().Transitions()*max(p.Horizon()/100, 1) > mostTransitions {
		return "", false
	}
	p, _ = p.WithQuery(nil)                                                  // which cannot fail
	written, err := solve.Problem(ctx, p, solve.Options{FinishedOnly: true}) // the user's may have few digits
	if err != nil {
		return "", false
	}
	findings, err := auditRescaled(ctx, p, written.Certificate)
	if err != nil || findings.Values.Infinite > 0 {
		return "", false
	}
	moved, greatest := findings.Values.MaxError.Lo, greatestValue(written.Certificate)
	switch {
	case moved.Cmp(harmless.Mul(greatest)) <= 0:
		return "", true
	case greatest.Sign() == 0:
		return "", false
	case findings.Policy.Optimal():
		return "moves the optimum " + by(moved.Quo(greatest)) + ", though not the policy", true
	}
	return "moves the optimum " + by(moved.Quo(greatest)) + " and changes the policy", true
}

// auditRescaled judges the optimum c as an answer to its model with rescaled rows.
func auditRescaled(ctx context.Context, p *mdp.Problem, c *certify.Certificate) (*certify.Findings, error) {
	m := c.Model
	all := slices.Repeat([]bool{true}, m.States()) // so that they keep their names
	rescaled, _, err := p.Derive(ctx, func(stage *mdp.Model) (*mdp.Model, error) {
		return derive.Model(ctx, stage, derive.Changes{Rescale: true, States: all})
	})
	if err != nil {
		return nil, err
	}
	answer := audit.Answer{Policy: rat.NewVector(m.Actions()), Values: rat.NewVector(m.States())}
	for s, a := range c.Policy {
		answer.Values.Set(s, c.Value(s))
		if a >= 0 {
			answer.Policy.Set(a, one)
		}
	}
	answer.Later = laterStages(p, c)
	report, err := audit.Problem(ctx, rescaled, answer, audit.Options{FewDigits: true})
	if err != nil {
		return nil, err
	}
	return report.Findings(), nil
}
