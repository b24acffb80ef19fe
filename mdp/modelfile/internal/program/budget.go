package program

import (
	"cmp"
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/layers"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// counting puts into the state what a path has earned, or its steps if the budget has no reward.
// The goal counts only within the budget. No reward is negative, so a path past an upper bound has failed.
func (r *reduction) counting(w way, budget network.Budget) way {
	counter := explore.Counter{Name: "steps", Reward: budget.Reward}
	if budget.Reward != nil {
		counter.Name = cmp.Or(budget.Reward.Name, "reward")
	}
	if budget.Bound.Sign() > 0 {
		counter.Limit = budget.Bound
	}
	earned := explore.Earned(r.program.network, len(w.counters))
	within := r.apply(budget.Relation, earned, expr.Number(r.Pos, budget.Bound))
	w.counters = append(w.counters, counter)
	w.goal = r.apply(expr.And, within, r.withoutInit(w.goal))
	w.avoid = r.withoutInit(w.avoid)
	if isUpperBound(budget) {
		w.avoid = r.apply(expr.Or, r.apply(expr.Not, within), w.avoid)
	}
	return w
}

// withoutInit spells out the label "init", since a state that is initial but for its counter has it too.
func (r *reduction) withoutInit(e *expr.Expr) *expr.Expr {
	n := r.program.network
	conditions := []*expr.Expr{n.Initial}
	for slot, v := range n.Variables {
		if v.Role == network.Stored && v.Initial != nil {
			conditions = append(conditions, r.apply(expr.Eq, expr.Var(r.Pos, slot, v.Type), v.Initial))
		}
	}
	spelled, err := expr.Substitute(e, func(slot int) *expr.Expr {
		if slot < len(n.Variables) && n.Variables[slot].Role == network.IsInitial {
			return expr.All(conditions...)
		}
		return nil
	})
	r.fault = cmp.Or(r.fault, err)
	return cmp.Or(spelled, e)
}

func isUpperBound(b network.Budget) bool { return b.Relation == expr.Le || b.Relation == expr.Lt }

// trialSizes are the numbers of states within which a counter is tried, and then layers. Either may be
// small where the other is too large to build. Tests change them.
var trialSizes = []int{250_000, 4_000_000}

// withinBudget answers a bound on a reward by a counter, or by layers if the counter would multiply the states.
// The choice depends on the model alone, so that a certificate's model can be built again anywhere.
func (r *reduction) withinBudget(ctx context.Context, w way) (*mdp.Problem, error) {
	counted := r.counting(w, *r.Budget)
	mayLayer := isUpperBound(*r.Budget) && r.program.network.Kind != network.CTMC && r.isAboutInitialStates()
	for _, size := range trialSizes {
		if !mayLayer || size >= r.options.Limits.WithDefaults().States {
			break
		}
		trial := *r
		trial.options.Limits.States = size
		p, err := trial.reach(ctx, counted, mdp.Question{})
		if errors.Is(err, rat.ErrLimit) {
			p, err = trial.inLayers(ctx, w)
		}
		if errors.Is(err, rat.ErrLimit) {
			continue
		}
		if p != nil || err != nil {
			r.query = trial.query
			return p, err
		}
		break
	}
	return r.reach(ctx, counted, mdp.Question{})
}

// inLayers returns nil if a counter is better, or the only way.
func (r *reduction) inLayers(ctx context.Context, w way) (*mdp.Problem, error) {
	request := explore.Request{
		Stop:   r.apply(expr.Or, w.goal, w.avoid),
		Sets:   []*expr.Expr{w.goal, w.avoid},
		Reward: r.Budget.Reward,
	}
	result, err := r.explore(ctx, request)
	if err != nil {
		return nil, err
	}
	b := layers.Budget{
		Model: result.Model, Goal: result.Sets[0], Avoid: result.Sets[1], Initial: result.Initial,
		Bound: r.Budget.Bound, IsStrict: r.Budget.Relation == expr.Lt,
	}
	if !b.CounterIsDear(ctx) {
		return nil, ctx.Err()
	}
	isSure, err := r.hasSureRewards(ctx, request, result.Model)
	if !isSure {
		return nil, err
	}
	return b.Problem(ctx, r.program.options.Limits)
}

// hasSureRewards reports whether each action of m earns the same on all its outcomes. The model
// has only the mean, and a reward is sure exactly if the mean of its square is the square of that.
func (r *reduction) hasSureRewards(ctx context.Context, request explore.Request, m *mdp.Model) (bool, error) {
	reward := request.Reward
	if reward.Outcome == nil {
		return r.program.network.Kind == network.MDP || len(reward.Moves) == 0, nil
	}
	if reward.State != nil || len(reward.Moves) > 0 {
		return false, nil
	}
	outcome := r.apply(expr.ToReal, reward.Outcome)
	request.Reward = &network.Reward{Outcome: r.apply(expr.Mul, outcome, outcome)}
	squares, err := r.explore(ctx, request)
	if err != nil {
		return false, err
	}
	for a := range m.Actions() {
		if mean := m.Reward(a); mean.Mul(mean).Cmp(squares.Model.Reward(a)) != 0 {
			return false, nil
		}
	}
	return true, nil
}
