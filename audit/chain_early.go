package audit

import (
	"context"

	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// Much of a solve uses one core. So where an answer contradicts itself, and its policy is
// likely to lose, the chain is solved beside the model, before it is known to be needed.

// An earlyChain is such a solve. The nil one has no result.
type earlyChain struct {
	digits int
	cancel context.CancelFunc
	done   chan struct{}

	// Set once it is done, unless it failed. The chain is then solved in the usual way.
	chain  *mdp.Model
	result *solve.Result
}

// startChain returns nil unless the chain is likely to be needed. At discount 1, or
// with gaps, it depends on the optimum and has to wait.
func (a *auditor) startChain(ctx context.Context, options solve.Options) *earlyChain {
	if a.Policy == nil || a.Values == nil || a.m.Undiscounted() || !a.contradictsItself() || a.hasGaps() {
		return nil
	}
	ctx, cancel := context.WithCancel(ctx)
	if a.FewDigits {
		options.Digits = fewDigits
	}
	options.Progress = nil
	early := &earlyChain{digits: options.Digits, cancel: cancel, done: make(chan struct{})}
	m, policy := a.m, a.Policy
	go func() {
		defer close(early.done)
		chain, err := follow(ctx, m, policy, nil)
		if err != nil {
			return
		}
		result, err := solve.Solve(ctx, chain, options)
		if err != nil {
			return
		}
		early.chain = chain
		early.result = result
	}()
	return early
}

func (e *earlyChain) stop() {
	if e != nil {
		e.cancel()
		<-e.done
	}
}

// succeeded waits for the solve, and reports whether it has a result.
func (e *earlyChain) succeeded() bool {
	if e == nil {
		return false
	}
	<-e.done
	return e.result != nil
}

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
