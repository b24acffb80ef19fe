package certify

import (
	"context"
	"fmt"

	"dmdpcert/internal/trusted/chance"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Graph is the [Evidence] for the claim [Answered]. It tells where an optimal probability is exactly 0, or where
// it is exactly 1, with no values. Of the certificate's other evidence it uses only Ranks, and none with a horizon.
//
// The values of the model must be probabilities: it has the discount 1 and need not end, the reward of each
// action is from 0 to its chance of ending the episode, and each terminal value is from 0 to 1.
type Graph struct {
	Level      int    // 0 or 1
	Marked     []bool // by state: its optimal value is not Level
	HasHorizon bool   // the problem has one, and the marks are those of stage 0
}

func (*Graph) version(*Certificate) int { return 3 }

func (e *Graph) criterion() mdp.Criterion {
	if e != nil && e.HasHorizon {
		return mdp.Horizon
	}
	return mdp.Total
}

func (e *Graph) checkShape(c *Certificate) error {
	if e == nil {
		return reject("shape", "there is no evidence")
	}
	m, unused := c.Model, *c
	if !e.HasHorizon {
		unused.Ranks = nil
	}
	hasSolution := c.Policy != nil || c.Values != nil || c.Audit != nil
	switch {
	case hasSolution || unused.hasStationaryEvidence():
		return reject("shape", "evidence from the graph has no policy, values, classes or audit, and no ranks with a horizon")
	case e.Level < 0 || e.Level > 1:
		return reject("shape", "the level %d is neither 0 nor 1", e.Level)
	case len(e.Marked) != m.States() || !nilOrSized(c.Ranks, m.States()):
		return reject("shape", "the marks and the ranks need one entry for each state")
	case m.MustEnd() || m.Discount().Cmp(one) < 0:
		return reject("shape", "the values of a model that has a discount, or must end, are no probabilities")
	}
	return nil
}

func (e *Graph) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	if err := checkProbabilities(ctx, c.problem()); err != nil {
		return nil, err
	}
	check := e.checkRanks
	if e.HasHorizon {
		check = e.checkStages
	}
	if err := check(ctx, c); err != nil {
		return nil, err
	}
	return c.answeredVerdict(rat.Num{}), nil
}

// answeredVerdict is that of the claim [Answered], which is about no policy and no vector of values.
func (c *Certificate) answeredVerdict(errorBound rat.Num) *Verdict {
	return (&evaluation{Certificate: c, valuation: c.valuation(), maxError: errorBound}).verdict(Answered, rat.Num{})
}

// checkProbabilities applies the rule probability.
func checkProbabilities(ctx context.Context, p *mdp.Problem) error {
	for t := range max(induction.DistinctStages(p), 1) {
		v := &valuation{m: p.Stage(t), scale: one}
		if err := v.each(ctx, checkChances); err != nil {
			return err
		}
	}
	for s := range p.Question().Terminal.Len() {
		if x := p.TerminalValue(s); !chance.Is(x) {
			return reject("probability", "its terminal value %s is not from 0 to 1", x.Brief()).in(p.Model(), s)
		}
	}
	return nil
}

func checkChances(w *workspace, s int) error {
	for a := range w.actions(s) {
		if !chance.Fits(w.m, a) {
			return reject("probability", "its reward %s is not from 0 to its chance %s of ending the episode",
				w.m.Reward(a).Brief(), one.Sub(w.m.Mass(a)).Brief()).at(w.m, s, a)
		}
	}
	return nil
}

// checkRanks applies the rule graph. The event is to leave the level, and an episode that never ends does not win.
func (e *Graph) checkRanks(ctx context.Context, c *Certificate) error {
	level := chance.Level(e.Level)
	rule := &marking{
		valuation: c.valuation(), name: "graph", event: "win",
		marked: e.Marked, ranks: c.Ranks, sought: level.Sought(c.Model),
		causes: func(a int) bool { return level.MayLeave(c.Model, a) },
	}
	if level == chance.One {
		rule.event = "fail to win"
		rule.traps = anyLoop
		rule.othersEnd = true
	}
	return rule.check(ctx)
}

// checkStages applies the rule graph to a horizon, whose marks the checker finds itself.
func (e *Graph) checkStages(ctx context.Context, c *Certificate) error {
	marked, err := induction.Marks(ctx, c.Problem, chance.Level(e.Level), c.Budget)
	for s, isMarked := range marked {
		if isMarked != e.Marked[s] {
			return reject("graph", "its mark must be %t, as a state is marked just if its value is not %d",
				isMarked, e.Level).in(c.Model, s)
		}
	}
	return err
}

// optimum is [Verdict.optimum].
func (e *Graph) optimum(s int) span {
	switch {
	case !e.Marked[s]:
		return exactly(point{number: rat.Int(int64(e.Level))})
	case e.Level > 0:
		return span{point{}, point{number: one, nudge: -1}}
	}
	return span{point{nudge: 1}, point{number: one}}
}

func (*Graph) bound(context.Context, *Certificate) (*Verdict, error) {
	return nil, reject("shape", "evidence from the graph has no policy whose loss could be bounded")
}

func (e *Graph) summary(ctx context.Context, v *Verdict, _ *Certificate) (string, error) {
	p := v.proven.checked.problem()
	digest, err := p.Digest(ctx)
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("answer: the graph shows where the probability is %d (%s)", e.Level, describe(p, digest)), nil
}
