package audit

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Greedy audits the policies that act greedily on the answer's values, and on its Q-values. Among
// actions that look equally good they take the first, as argmax does. A report is nil if the
// answer lacks that part, or if the findings already show that such a policy loses nothing.
func (r *Report) Greedy(ctx context.Context) (onValues, onQ *Report, err error) {
	if r.isEmpty() || r.inquiry == nil {
		return nil, nil, errors.New("audit: the report does not come from Run or Judge")
	}
	return r.inquiry.greedy(ctx, r)
}

func (a *auditor) greedy(ctx context.Context, r *Report) (onValues, onQ *Report, err error) {
	given := r.Certificate.Audit
	// Without discounting, even a policy of optimal actions may loop for ever and lose.
	mayLoop := sync.OnceValue(func() bool {
		isOptimal := func(s, action int) bool { return !a.doomed(s) && a.judgement.OptimalAction[action] }
		return slices.Contains(a.sum.mayLoopAndLose(a, isOptimal), true)
	})
	mayLose := func(f *certify.ValueFindings) bool { return f != nil && (!f.GreedyOptimal || mayLoop()) }
	if mayLose(given.Findings.Values) {
		onValues, err = a.judgeGreedy(ctx, greedyOnValues, given, a.earlyGreedy)
	}
	if err == nil && mayLose(given.Findings.Q) {
		onQ, err = a.judgeGreedy(ctx, greedyOnQ, given, nil)
	}
	return onValues, onQ, err
}

// A chooser returns the policy that is greedy on one part of an answer.
type chooser func(ctx context.Context, m *mdp.Model, given *certify.Audit) (*rat.Vector, error)

// judgeGreedy audits a greedy policy against the optimum that is already proven.
// early may have chosen it, and solved its chain.
func (a *auditor) judgeGreedy(
	ctx context.Context, choose chooser, given *certify.Audit, early *earlyChain,
) (_ *Report, err error) {
	a.progress("judging the greedy policy")
	greedy := &auditor{submission: newSubmission(a.problem, Answer{}, a.Options), sum: a.sum, early: early, optimum: a.optimum}
	greedy.FillGaps = false
	greedy.Relative = false
	greedy.FewDigits = true
	if early.succeeded() {
		greedy.Policy = early.policy
	} else {
		greedy.Policy, err = choose(ctx, a.m, given)
	}
	if err != nil {
		return nil, err
	}
	if err := greedy.refine(ctx); err != nil {
		return nil, err
	}
	return greedy.report()
}

// A scorer sets z to how good action a looks, and returns 0. For an infinite score it returns its sign.
type scorer func(z *rat.Frac, a int) (infinite int)

func greedyOnQ(ctx context.Context, m *mdp.Model, given *certify.Audit) (*rat.Vector, error) {
	lookUp := func(z *rat.Frac, a int) int {
		z.SetAt(given.Q, a)
		if given.Infinite == nil || given.Infinite.Q == nil {
			return 0
		}
		return int(given.Infinite.Q[a])
	}
	return greedyPolicy(ctx, m, lookUp, nil)
}

// scoreByValues computes r(a) + γ Σ p(t) v(t). Of infinite successors, the worst one counts.
func scoreByValues(m *mdp.Model, given *certify.Audit) scorer {
	worst := int8(-1)
	if m.Minimize() {
		worst = 1
	}
	return func(z *rat.Frac, a int) int {
		z.SetNum(m.Expect(z, a, given.Values).Num().Mul(m.Discount()).Add(m.Reward(a)))
		if given.Infinite == nil || given.Infinite.Values == nil {
			return 0
		}
		var infinite int8
		for _, t := range m.Successors(a) {
			if sign := given.Infinite.Values[t]; sign != 0 && infinite != worst {
				infinite = sign
			}
		}
		return int(infinite)
	}
}

func greedyOnValues(ctx context.Context, m *mdp.Model, given *certify.Audit) (*rat.Vector, error) {
	if given.Infinite != nil && given.Infinite.Values != nil {
		return greedyPolicy(ctx, m, scoreByValues(m, given), nil)
	}
	grid, err := enclose.NewGrid(ctx, m, given.Values, one)
	if err != nil {
		return nil, err
	}
	return greedyPolicy(ctx, m, scoreByValues(m, given), grid)
}

// greedyPolicy takes, in each state, the first action with the best score. grid, unless it
// is nil, bounds the scores.
func greedyPolicy(ctx context.Context, m *mdp.Model, score scorer, grid *enclose.Grid) (*rat.Vector, error) {
	chosen := make([]int, m.States())
	err := par.For(ctx, m.States(), par.Grain(m.States(), 64*m.Transitions()), func(lo, hi int) error {
		var x, best rat.Frac
		var sieve enclose.Sieve
		bound := func(int) enclose.Interval { return enclose.Anything() }
		if grid != nil {
			bound = grid.NewEvaluator().Q
		}
		for s := lo; s < hi; s++ {
			if first, end := m.ActionRange(s); first < end {
				chosen[s] = bestAction(m, sieve.Highest(first, end, bound), score, &x, &best)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	policy := rat.NewVector(m.Actions())
	for s, action := range chosen {
		if !m.Terminal(s) {
			policy.Set(action, one)
		}
	}
	return policy, nil
}

// bestAction returns the first of some actions that has their best score. It works in the registers x and best.
func bestAction(m *mdp.Model, actions []int, score scorer, x, best *rat.Frac) int {
	chosen := actions[0]
	if len(actions) == 1 {
		return chosen
	}
	bestInfinite := score(best, chosen)
	for _, a := range actions[1:] {
		infinite := score(x, a)
		order := cmp.Compare(infinite, bestInfinite)
		if order == 0 && infinite == 0 {
			order = x.Cmp(best)
		}
		if m.Minimize() {
			order = -order
		}
		if order > 0 {
			chosen = a
			bestInfinite = infinite
			best.Set(x)
		}
	}
	return chosen
}
