package program

import (
	"cmp"
	"context"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// rewardUntil gives a policy that may miss the goal the value +∞. So a minimum is over those
// that surely arrive, whatever free loops there are, and a maximum is infinite if there is any other.
func (r *reduction) rewardUntil(ctx context.Context) (*mdp.Problem, error) {
	result, err := r.explore(ctx, explore.Request{Stop: r.Goal, Sets: []*expr.Expr{r.Goal}, Reward: r.Reward})
	if err != nil {
		return nil, err
	}
	r.query.EndlessIsInfinite = !r.minimize
	goal := &mdp.Goal{Measure: mdp.Reward, States: result.Sets[0], Minimize: r.minimize}
	return mdp.NewProblem(ctx, result.Model, mdp.Question{Goal: goal})
}

// total is the sum of all rewards. If some are negative, a policy that earns
// for ever need not be worth +∞, so the solver has to show that there is a finite maximum.
func (r *reduction) total(ctx context.Context) (*mdp.Problem, error) {
	result, err := r.explore(ctx, explore.Request{Reward: r.Reward})
	if err != nil {
		return nil, err
	}
	r.query.EndlessIsInfinite = !r.minimize && !hasNegativeReward(result.Model)
	return mdp.NewProblem(ctx, result.Model, mdp.Question{Criterion: mdp.Total})
}

func hasNegativeReward(m *mdp.Model) bool {
	for a := range m.Actions() {
		if m.Reward(a).Sign() < 0 {
			return true
		}
	}
	return false
}

// cumulative is the sum of the rewards of the steps 0 to k-1.
func (r *reduction) cumulative(ctx context.Context) (*mdp.Problem, error) {
	horizon, err := horizonOf(max(*r.Steps.High, 0))
	if err != nil {
		return nil, err
	}
	result, err := r.explore(ctx, explore.Request{Reward: r.Reward})
	if err != nil {
		return nil, err
	}
	return mdp.NewProblem(ctx, result.Model, mdp.Question{Criterion: mdp.Horizon, Horizon: horizon})
}

func (r *reduction) average(ctx context.Context) (*mdp.Problem, error) {
	result, err := r.explore(ctx, explore.Request{Options: mdp.Options{Criterion: mdp.Average}, Reward: r.Reward})
	if err != nil {
		return nil, err
	}
	return result.Model.AverageProblem()
}

// share is the average of a reward of 1 for each step, or unit of time, in the goal.
func (r *reduction) share(ctx context.Context) (*mdp.Problem, error) {
	r.Reward = &network.Reward{State: r.indicator(r.Goal)}
	return r.average(ctx)
}

// instant counts the reward of the state at step k, and none of a move.
func (r *reduction) instant(ctx context.Context) (*mdp.Problem, error) {
	return r.valueAfter(ctx, *r.Steps.High, cmp.Or(r.Reward.State, expr.Integer(r.Pos, 0)))
}

func (r *reduction) next(ctx context.Context) (*mdp.Problem, error) {
	return r.valueAfter(ctx, 1, r.indicator(r.Goal))
}

func (r *reduction) stateValue(ctx context.Context) (*mdp.Problem, error) {
	if r.Goal.Type == expr.Bool {
		return r.valueAfter(ctx, 0, r.indicator(r.Goal))
	}
	return r.valueAfter(ctx, 0, r.Goal)
}

// valueAfter is the expectation of a number after so many steps, which in a CTMC are its jumps.
func (r *reduction) valueAfter(ctx context.Context, steps int64, value *expr.Expr) (*mdp.Problem, error) {
	horizon, err := horizonOf(steps)
	if err != nil {
		return nil, err
	}
	result, err := r.explore(ctx, explore.Request{Stop: expr.Boolean(r.Pos, steps == 0), Values: []*expr.Expr{value}})
	if err != nil {
		return nil, err
	}
	jumps, err := mdp.NewProblem(ctx, result.Model, mdp.Question{Criterion: mdp.Total})
	if err != nil {
		return nil, err
	}
	return mdp.NewProblem(ctx, jumps.Model(), mdp.Question{Horizon: horizon, Terminal: result.Values[0]})
}
