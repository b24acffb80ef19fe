package program

import (
	"context"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// always uses P[G a] = 1 - P[F !a], where the best policy for one is the worst for the other.
func (r *reduction) always(ctx context.Context) (*mdp.Problem, error) {
	r.query.Complement = true
	r.minimize = !r.minimize
	r.Through = expr.Boolean(r.Pos, true)
	r.Goal = r.apply(expr.Not, r.Goal)
	return r.until(ctx)
}

// A way is a path formula with no bounds left but on the steps: the goal is reached before a state to avoid.
type way struct {
	goal, avoid *expr.Expr
	counters    []explore.Counter // that those two read
}

// until is the probability of a goal, with a finite horizon if the steps have an upper bound.
func (r *reduction) until(ctx context.Context) (*mdp.Problem, error) {
	w := way{goal: r.Goal, avoid: r.apply(expr.Not, r.Through)}
	if r.Budget != nil && r.Steps == nil {
		return r.withinBudget(ctx, w)
	}
	if r.Budget != nil {
		w = r.counting(w, *r.Budget)
	}
	steps := r.Steps
	switch {
	case steps == nil || steps.High == nil && steps.Low <= 0:
		return r.reach(ctx, w, mdp.Question{})
	case steps.High == nil:
		atLeast := network.Threshold{Relation: expr.Ge, Bound: rat.Int(steps.Low)}
		return r.reach(ctx, r.counting(w, network.Budget{Threshold: atLeast}), mdp.Question{})
	case *steps.High < max(steps.Low, 0): // no step is in the interval
		never := way{goal: expr.Boolean(r.Pos, false), avoid: expr.Boolean(r.Pos, true)}
		return r.reach(ctx, never, mdp.Question{})
	}
	horizon, err := horizonOf(*steps.High)
	if err != nil {
		return nil, err
	}
	if steps.Low > 0 {
		return r.reachLate(ctx, w, int(steps.Low), horizon)
	}
	return r.reach(ctx, w, mdp.Question{Criterion: mdp.Horizon, Horizon: horizon})
}

func (r *reduction) exploreWay(ctx context.Context, w way, stop *expr.Expr) (*mdp.Model, *mdp.Goal, error) {
	result, err := r.explore(ctx, explore.Request{Stop: stop, Sets: []*expr.Expr{w.goal, w.avoid}, Counters: w.counters})
	if err != nil {
		return nil, nil, err
	}
	goal := &mdp.Goal{Measure: mdp.Probability, States: result.Sets[0], Avoid: result.Sets[1], Minimize: r.minimize}
	return result.Model, goal, nil
}

// reach adds the goal of a way to a question.
func (r *reduction) reach(ctx context.Context, w way, question mdp.Question) (*mdp.Problem, error) {
	m, goal, err := r.exploreWay(ctx, w, r.apply(expr.Or, w.goal, w.avoid))
	if err != nil {
		return nil, err
	}
	question.Goal = goal
	return mdp.NewProblem(ctx, m, question)
}

// reachLate is for the steps from first to last. The stages before first have a model with no goal.
func (r *reduction) reachLate(ctx context.Context, w way, first, last int) (*mdp.Problem, error) {
	const mostStages = 10_000_000 // since each is listed
	if last > mostStages {
		return nil, fmt.Errorf("the interval is %w: with a lower bound, it can end at %d", rat.ErrLimit, mostStages)
	}
	m, goal, err := r.exploreWay(ctx, w, w.avoid)
	if err != nil {
		return nil, err
	}
	late, err := mdp.NewProblem(ctx, m, mdp.Question{Criterion: mdp.Horizon, Goal: goal})
	if err != nil {
		return nil, err
	}
	goal.States = make([]bool, m.States())
	early, err := mdp.NewProblem(ctx, m, mdp.Question{Goal: goal})
	if err != nil {
		return nil, err
	}
	stages := make([]mdp.Stage, last)
	for t := range stages {
		stages[t].Model = late.Model()
		if t < first {
			stages[t].Model = early.Model()
		}
	}
	return mdp.NewProblem(ctx, nil, mdp.Question{Stages: stages, Terminal: late.Question().Terminal})
}
