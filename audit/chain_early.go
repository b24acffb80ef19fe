package audit

import (
	"context"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// Much of a solve uses one core. So where an answer contradicts itself, and its policy is
// likely to lose, the chain is solved beside the model, before it is known to be needed.
// The same goes for the policy that is greedy on its values.

// An earlyChain is such a solve. The nil one has no result.
type earlyChain struct {
	digits int
	cancel context.CancelFunc
	done   chan struct{}

	// Set once it is done, unless it failed. The chain is then solved in the usual way.
	policy *rat.Vector
	chain  *mdp.Model
	result *solve.Result
}

// startChains passes over the chain of a policy with gaps, which depends on the optimum.
func (discounted) startChains(ctx context.Context, a *auditor) {
	if a.Policy == nil || a.Values == nil || !a.contradictsItself() {
		return
	}
	m, policy, values := a.m, a.Policy, a.Values
	options := a.solveOptions()
	options.Progress = nil
	brief := options
	brief.Digits = fewDigits
	if a.FewDigits {
		options = brief
	}
	if !a.hasGaps() {
		a.early = startChain(ctx, m, options, func(context.Context) (*rat.Vector, error) { return policy, nil })
	}
	if a.ExpectGreedy {
		a.earlyGreedy = startChain(ctx, m, brief, func(ctx context.Context) (*rat.Vector, error) {
			return greedyOnValues(ctx, m, &certify.Audit{Values: values})
		})
	}
}

func startChain(
	ctx context.Context, m *mdp.Model, options solve.Options, choose func(context.Context) (*rat.Vector, error),
) *earlyChain {
	ctx, cancel := context.WithCancel(ctx)
	early := &earlyChain{digits: options.Digits, cancel: cancel, done: make(chan struct{})}
	go func() {
		defer close(early.done)
		policy, err := choose(ctx)
		if err != nil {
			return
		}
		chain, err := follow(ctx, m, policy, nil)
		if err != nil {
			return
		}
		result, err := solve.Solve(ctx, chain, options)
		if err != nil {
			return
		}
		early.policy = policy
		early.chain = chain
		early.result = result
	}()
	return early
}

// endChains leaves no work running. It lets the greedy policy's chain finish if that is needed.
func (a *auditor) endChains() {
	a.early.stop()
	if j := a.judgement; j != nil && j.Values != nil && !j.Values.GreedyOptimal {
		a.earlyGreedy.wait()
	}
	a.earlyGreedy.stop()
}

func (e *earlyChain) stop() {
	if e != nil {
		e.cancel()
		<-e.done
	}
}

func (e *earlyChain) wait() {
	if e != nil {
		<-e.done
	}
}

// succeeded reports whether a solve that has ended has a result.
func (e *earlyChain) succeeded() bool { return e != nil && e.result != nil }

// contradictsItself reports whether, in a sample of the states, an action of the policy is worth
// something else at the given values than its state is, by more than the tolerance.
func (a *auditor) contradictsItself() bool {
	const samples = 64
	var z rat.Frac
	for s := 0; s < a.m.States(); s += 1 + a.m.States()/samples {
		for action, end := a.m.ActionRange(s); action < end; action++ {
			if a.Policy.At(action).Sign() <= 0 {
				continue
			}
			q := a.m.Expect(&z, action, a.Values).Num().Mul(a.m.Discount()).Add(a.m.Reward(action))
			if q.Sub(a.Values.At(s)).Abs().Cmp(*a.Tolerance) > 0 {
				return true
			}
		}
	}
	return false
}
