package audit

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// The values of the audited policy are those of the Markov chain that it makes of the
// model. Only a policy that loses needs them.

func (a *auditor) doomed(s int) bool {
	doomed := a.optimum.Certificate.Doomed
	return doomed != nil && doomed[s]
}

// risksDoom reports whether an action may lead to a doomed state.
func (a *auditor) risksDoom(action int) bool {
	return a.optimum.Certificate.Doomed != nil &&
		slices.ContainsFunc(a.m.Successors(action), func(t int32) bool { return a.doomed(int(t)) })
}

// marked reports whether entry i is infinite.
func marked(signs []int8, i int) bool { return signs != nil && signs[i] != 0 }

// findFates asks the checker where the policy is judged, and where it has a value.
func (a *auditor) findFates(ctx context.Context) (err error) {
	if a.m.Undiscounted() || a.hasGaps() {
		a.fates, err = certify.Fates(ctx, a.certificateFor(Answer{Policy: a.Policy}))
	}
	return err
}

func (a *auditor) fate(s int) certify.Fate {
	if a.fates == nil {
		return certify.Valued
	}
	return a.fates[s]
}

// judgesAChoice reports whether the checker has anything to say about the policy, if there is one.
func (a *auditor) judgesAChoice() bool {
	for s, fate := range a.fates {
		if fate != certify.Unjudged && !a.m.Terminal(s) && !a.doomed(s) {
			return true
		}
	}
	return !slices.Contains(a.fates, certify.Unjudged)
}

// seemsToLose reports whether the optimal values show at a glance that the policy has a
// finite loss. It may miss a narrow one, which the checker then finds.
func (a *auditor) seemsToLose() bool {
	c := a.optimum.Certificate
	allowance := a.optimum.Verdict.ErrorBound.Mul(a.unit()).Mul(rat.Int(2))
	var z registers
	for s, best := range c.Policy {
		if a.fate(s) == certify.Resting && c.Values.At(s).Sign() != 0 {
			return true
		}
		for action, end := a.m.ActionRange(s); action < end && a.fate(s) == certify.Valued; action++ {
			if action == best || a.Policy.At(action).Sign() <= 0 {
				continue
			}
			if a.scaledQ(&z, action).Sub(c.Values.At(s)).Abs().Cmp(allowance) > 0 {
				return true
			}
		}
	}
	return false
}

func (a *auditor) solveChain(ctx context.Context, options solve.Options) (err error) {
	if a.chain == nil {
		a.chain, err = follow(ctx, a.m, a.Policy, a.fates)
		if err != nil {
			return err
		}
	}
	return improve(ctx, a.chain, &a.followed, options)
}

// chainErrors returns [certify.Audit.PolicyErrors]. The classes of a chain have equal
// equations, so the error that holds for a leader holds for every state of its class.
func (a *auditor) chainErrors() *rat.Vector {
	if !a.m.Undiscounted() || a.followed.Verdict.Exact {
		return nil
	}
	c := a.followed.Certificate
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
