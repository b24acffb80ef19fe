package audit

import (
	"context"
	"errors"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A criterion audits the answers to one kind of question. The options that it gets have their defaults.
type criterion interface {
	judge(ctx context.Context, p *mdp.Problem, answer Answer, options Options) (*Report, error)
}

var criteria = map[mdp.Criterion]criterion{
	mdp.Discounted: discounted{},
	mdp.Total:      episodic{},
	mdp.Average:    average{},
	mdp.Horizon:    staged{},
}

// An inquiry is what a criterion leaves in its report, for [Report.Diagnose] and [Report.Greedy].
type inquiry interface {
	diagnose(ctx context.Context, r *Report) []Diagnosis
	greedy(ctx context.Context, r *Report) (onValues, onQ *Report, err error)
}

// A sum is a criterion that adds up rewards with no limit on the steps, so that an answer is by state.
// There are two, which share the [auditor] and the [diagnoser]. This is all that those do differently.
type sum interface {
	criterion

	// startChains begins to solve the chains that are likely to be needed, beside the model.
	startChains(ctx context.Context, a *auditor)
	// fates returns those of the policy, or nil if it has a value everywhere.
	fates(ctx context.Context, a *auditor) ([]certify.Fate, error)
	// chainErrors returns [certify.Audit.PolicyErrors].
	chainErrors(followed *solve.Result) *rat.Vector
	// mayLoopAndLose returns the states where a policy of such actions can stay for ever,
	// unless it is sure to earn nothing there, and nothing is what they are worth.
	mayLoopAndLose(a *auditor, mayTake func(s, action int) bool) []bool

	// epsilon returns [solve.Options.Epsilon] for a solve that may be off by so much.
	epsilon(slack rat.Num) *rat.Num
	// tryRows looks whether the answer is right under another treatment of rows.
	tryRows(ctx context.Context, d *diagnoser) bool
	// tryOffset looks whether a stopping rule has left a claim off by a constant.
	tryOffset(d *diagnoser, c *claim) bool
	// losesNothing reports whether a policy of optimal actions is optimal.
	losesNothing(ctx context.Context, d *diagnoser, policy *rat.Vector) bool
}

// discounted is the sum below discount 1. Every policy has a value, and no loop is a trap.
type discounted struct{}

func (discounted) judge(ctx context.Context, p *mdp.Problem, answer Answer, options Options) (*Report, error) {
	if answer.Result != nil {
		return nil, errors.New("a single result is audited only at discount 1: give a value for each state")
	}
	a, err := newAuditor(p, answer, options)
	if err != nil {
		return nil, err
	}
	return a.prove(ctx)
}

func (discounted) fates(ctx context.Context, a *auditor) ([]certify.Fate, error) {
	if !a.hasGaps() {
		return nil, nil
	}
	return a.findFates(ctx)
}

func (discounted) mayLoopAndLose(a *auditor, _ func(s, action int) bool) []bool {
	return make([]bool, a.m.States())
}

func (discounted) chainErrors(*solve.Result) *rat.Vector                      { return nil }
func (discounted) epsilon(slack rat.Num) *rat.Num                             { return &slack }
func (discounted) losesNothing(context.Context, *diagnoser, *rat.Vector) bool { return true }
