package certify

import (
	"context"
	"fmt"

	"dmdpcert/internal/trusted/chance"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Graph is the [Evidence] for the claim [Answered]. It tells where an optimal probability is exactly 0, or where
// it is exactly 1, with no values. Of the certificate's other evidence it uses only Ranks.
//
// The values of the model must be probabilities: it has the discount 1 and need not end, and the reward of
// each action is from 0 to its chance of ending the episode. That much of the chance wins, and the rest loses.
type Graph struct {
	Level  int    // 0 or 1
	Marked []bool // by state: its optimal value is not Level
}

func (*Graph) criterion() mdp.Criterion { return mdp.Total }
func (*Graph) version(*Certificate) int { return 3 }

func (e *Graph) checkShape(c *Certificate) error {
	n := c.Model.States()
	others := *c
	others.Ranks = nil
	hasSolution := c.Policy != nil || c.Values != nil || c.Audit != nil
	switch {
	case e == nil:
		return reject("shape", "there is no evidence")
	case hasSolution || others.hasStationaryEvidence():
		return reject("shape", "evidence from the graph has no policy, values, classes or audit")
	case e.Level != 0 && e.Level != 1:
		return reject("shape", "the level %d is neither 0 nor 1", e.Level)
	case len(e.Marked) != n || !nilOrSized(c.Ranks, n):
		return reject("shape", "the marks and the ranks need one entry for each state")
	case c.Model.MustEnd():
		return reject("shape", "the values of a model that must end are no probabilities")
	}
	return nil
}

func (e *Graph) verify(ctx context.Context, c *Certificate) (*Verdict, error) {
	m := c.Model
	v := &valuation{m: m, values: rat.NewVector(0), scale: one}
	if err := v.each(ctx, checkProbability); err != nil {
		return nil, err
	}
	rule := &marking{valuation: v, name: "graph", marked: e.Marked, ranks: c.Ranks}
	if e.Level == 0 {
		rule.event = "win"
		rule.sought = !m.Minimize()
		rule.causes = func(a int) bool { return a != noAction && chance.MayWin(m, a) }
	} else {
		rule.event = "fail to win"
		rule.sought = m.Minimize()
		rule.causes = func(a int) bool { return a == noAction || chance.MayLose(m, a) }
		rule.traps = func(int, int) bool { return true }
		rule.othersEnd = true
	}
	if err := rule.check(ctx); err != nil {
		return nil, err
	}
	return (&evaluation{Certificate: c, valuation: *v}).verdict(Answered, one), nil // no policy loses more
}

// checkProbability confirms that each action of state s pays no more than its chance of ending, and no less than 0.
func checkProbability(w *workspace, s int) error {
	for a := range w.actions(s) {
		if !chance.Fits(w.m, a) {
			return reject("probability", "its reward %s is not from 0 to its chance %s of ending the episode",
				w.m.Reward(a).Brief(), one.Sub(w.m.Mass(a)).Brief()).at(w.m, s, a)
		}
	}
	return nil
}

// optimum is [Verdict.optimum].
func (e *Graph) optimum(s int) span {
	switch {
	case !e.Marked[s]:
		return exactly(point{number: rat.Int(int64(e.Level))})
	case e.Level == 0:
		return span{point{nudge: 1}, point{number: one}}
	}
	return span{point{}, point{number: one, nudge: -1}}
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
