package audit

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/audit/internal/choice"
	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// episodic is the sum at discount 1. A policy may have no value, or lose in a loop of optimal actions.
type episodic struct{}

func (episodic) judge(ctx context.Context, p *mdp.Problem, answer Answer, options Options) (*Report, error) {
	if answer.Result != nil && p.Model().Initial() == nil {
		return nil, errors.New("a result is the value of the start, and the model has none: " +
			"give one with --start STATE")
	}
	a, err := newAuditor(p, answer, options)
	if err != nil {
		return nil, err
	}
	r, err := a.prove(ctx)
	if errors.Is(err, solve.ErrNoOptimum) {
		return a.judgeUnbounded(ctx, err)
	}
	return r, err
}

// startChains starts none, since a chain depends on the fates, and those on the optimum.
func (episodic) startChains(context.Context, *auditor) {}

func (episodic) fates(ctx context.Context, a *auditor) ([]certify.Fate, error) {
	return a.findFates(ctx)
}

// chainErrors gives each state the error of its class's leader, as the classes of a chain have equal equations.
func (episodic) chainErrors(followed *solve.Result) *rat.Vector {
	if followed.Verdict.Exact {
		return nil
	}
	c := followed.Certificate
	byClass := make([]rat.Num, 1+slices.Max(c.Classes))
	for i, leader := range c.Leaders {
		byClass[c.Classes[leader]] = c.Errors.At(i)
	}
	errors := rat.NewVector(len(c.Classes))
	for s, class := range c.Classes {
		errors.Set(s, byClass[class])
	}
	return errors
}

func (episodic) mayLoopAndLose(a *auditor, mayTake func(s, action int) bool) []bool {
	atStake := make([]bool, a.m.States())
	for s := range atStake {
		doubt, _ := a.optimum.Verdict.ErrorAt(s)
		atStake[s] = a.m.MustEnd() || doubt.Sign() != 0 || a.optimum.Certificate.Values.At(s).Sign() != 0
	}
	// Optimal actions between states that are all worth 0 have no reward.
	atStake = graph.Reaching(a.m, atStake, mayTake)
	return choice.Endless(a.m, func(s, action int) bool { return atStake[s] && mayTake(s, action) })
}

// A bound on the loss, the reach of a row's gap and a stopping rule on the span all need a discount.

func (episodic) epsilon(rat.Num) *rat.Num                 { return nil }
func (episodic) tryRows(context.Context, *diagnoser) bool { return false }
func (episodic) tryOffset(*diagnoser, *claim) bool        { return false }

func (episodic) losesNothing(ctx context.Context, d *diagnoser, policy *rat.Vector) bool {
	after := d.judgePolicyAgain(ctx, d.problem, policy)
	return after != nil && after.Policy.Optimal()
}
