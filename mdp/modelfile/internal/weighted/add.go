package weighted

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Add returns the problem whose rewards are the sum, given one problem for each term that has that term as its
// rewards. An action that a term marks as not available is not in the sum. Terminal values are not weighted.
func (s Sum) Add(ctx context.Context, terms []*mdp.Problem, minimize bool, notices ...string) (*mdp.Problem, error) {
	var all []string
	for _, p := range terms {
		all = append(all, p.Model().Notices()...)
	}
	all = append(all, notices...)
	question := terms[0].Question()
	question.Stages = slices.Clone(question.Stages)
	first, err := s.addAt(ctx, terms, 0, minimize, all)
	if err != nil || question.Criterion != mdp.Horizon {
		return first.Problem(), err
	}
	for t := range question.Stages {
		question.Stages[t].Model = first
		if t == 0 {
			continue
		}
		m, err := s.addAt(ctx, terms, t, minimize, nil)
		if err != nil {
			return nil, err
		}
		question.Stages[t].Model = m.Sharing(question.Stages[t-1].Model)
	}
	return mdp.NewProblem(ctx, first, question)
}

// addAt adds up the rewards of one stage, in the model of the term that has the fewest actions.
func (s Sum) addAt(
	ctx context.Context, terms []*mdp.Problem, stage int, minimize bool, notices []string,
) (*mdp.Model, error) {
	models := make([]*mdp.Model, len(terms))
	for i, p := range terms {
		if p.Horizon() != terms[0].Horizon() || p.Staged() != terms[0].Staged() {
			return nil, fmt.Errorf("the rewards %q and %q do not have the same stages: give each for every stage",
				s[0].Name, s[i].Name)
		}
		models[i] = p.Stage(stage)
	}
	base := slices.MinFunc(models, func(m, n *mdp.Model) int { return m.Actions() - n.Actions() })
	rewards := rat.NewVector(base.Actions())
	for i, m := range models {
		if a := s[i].addTo(rewards, base, m); a >= 0 {
			return nil, fmt.Errorf("with the rewards %q and with %q, state %q, action %q is not the same: "+
				"mark all the actions that are not available in one of them, and give no column two roles",
				s[slices.Index(models, base)].Name, s[i].Name, base.StateName(base.StateOf(a)), base.ActionName(a))
		}
	}
	return base.Rewrite(ctx, mdp.Rewrite{
		Minimize: minimize,
		MustEnd:  base.MustEnd(),
		Notices:  without(notices, base.Notices()),
		Action: func(_, a int) (rat.Num, int) {
			if a < 0 {
				return rat.Num{}, mdp.Unchanged
			}
			return rewards.At(a), mdp.Unchanged
		},
	})
}

// addTo adds the weighted rewards of m to those of the actions of base. It returns one that m lacks, or -1.
func (t Term) addTo(rewards *rat.Vector, base, m *mdp.Model) (missing int) {
	isAlike := m.Time() == base.Time() && m.Discount().Cmp(base.Discount()) == 0
	for s := range base.States() {
		b, last := 0, 0
		if own, found := m.FindState(base.StateName(s)); found {
			b, last = m.ActionRange(own)
		}
		for a, end := base.ActionRange(s); a < end; a++ {
			for b < last && m.ActionName(b) != base.ActionName(a) {
				b++
			}
			if b == last || !isAlike || !movesAlike(base, a, m, b) {
				return a
			}
			rewards.Set(a, rewards.At(a).Add(t.Weight.Mul(m.Reward(b))))
		}
	}
	return -1
}

// movesAlike notices a term that took the column of the durations, or of the ends of episodes, from its model.
func movesAlike(m *mdp.Model, a int, n *mdp.Model, b int) bool {
	return len(m.Successors(a)) == len(n.Successors(b)) && m.Duration(a).Cmp(n.Duration(b)) == 0
}

// without returns each notice once, unless it is among those that were told.
func without(notices, told []string) (fresh []string) {
	for _, notice := range notices {
		if !slices.Contains(told, notice) && !slices.Contains(fresh, notice) {
			fresh = append(fresh, notice)
		}
	}
	return fresh
}
