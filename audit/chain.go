package audit

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/derive"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// The values of the audited policy are those of the Markov chain that it makes of the
// model. Only a policy that loses needs them.

// fewDigits is what one round of floats gives.
const fewDigits = 12

func (a *auditor) doomed(s int) bool { return holdsAt(a.optimum.Certificate.Doomed, s) }

// risksDoom reports whether an action may lead to a doomed state.
func (a *auditor) risksDoom(action int) bool {
	return a.optimum.Certificate.Doomed != nil &&
		slices.ContainsFunc(a.m.Successors(action), func(t int32) bool { return a.doomed(int(t)) })
}

// marked reports whether entry i is infinite.
func marked(signs []int8, i int) bool { return signs != nil && signs[i] != 0 }

// findFates asks the checker where the policy is judged, and where it has a value.
func (a *auditor) findFates(ctx context.Context) ([]certify.Fate, error) {
	return certify.Fates(ctx, a.certificateFor(Answer{Policy: a.Policy}))
}

func (a *submission) fate(s int) certify.Fate {
	if a.fates == nil {
		return certify.Valued
	}
	return a.fates[s]
}

// judgesAChoice reports whether the checker has anything to say about the policy, if there is one.
func (a *auditor) judgesAChoice() bool {
	isJudged := func(s int) bool { return a.fate(s) != certify.Unjudged && a.needsAChoice(s) }
	return !slices.Contains(a.fates, certify.Unjudged) || someState(a.m, isJudged)
}

// glanceAtLoss returns a finite loss of the policy that the optimal values show at once, times
// their denominator, or 0. It may miss a narrow one, which the checker then finds.
func (a *auditor) glanceAtLoss() (loss rat.Num) {
	const enough = 64 // mistakes to have seen
	c := a.optimum.Certificate
	allowance := a.allowance().Mul(a.unit())
	var z registers
	var seen []rat.Num
	for s := 0; s < len(c.Policy) && len(seen) < enough; s++ {
		if a.fate(s) == certify.Resting && c.Values.At(s).Sign() != 0 {
			seen = append(seen, c.Values.At(s).Abs())
		}
		for action, end := a.m.ActionRange(s); action < end && a.fate(s) == certify.Valued; action++ {
			share := a.Policy.At(action)
			if action == c.Policy[s] || share.Sign() <= 0 {
				continue
			}
			if lost := a.givenUp(&z, s, action).Num(); lost.Cmp(allowance.Mul(share)) > 0 {
				seen = append(seen, lost)
			}
		}
	}
	return slices.MaxFunc(append(seen, rat.Num{}), rat.Num.Cmp)
}

// digitsToMeasure returns how many digits of the chain's values should make a loss tight
// that is at least this one, from glanceAtLoss.
func (a *auditor) digitsToMeasure(loss rat.Num) int {
	const tightDigits = 7
	var z rat.Frac
	_, small := z.SetNum(loss).Frexp()
	large := small
	values := a.optimum.Certificate.Values
	for s := range values.Len() {
		if fraction, size := z.SetAt(values, s).Frexp(); fraction != 0 {
			large = max(large, size)
		}
	}
	return max(tightDigits+(large-small)*3/10, fewDigits)
}

func (a *auditor) solveChain(ctx context.Context, options solve.Options) (err error) {
	if a.chain == nil {
		a.chain, err = follow(ctx, a.m, a.Policy, a.fates)
		if err != nil {
			return err
		}
	}
	a.chainDigits = options.Digits
	return improve(ctx, a.chain.Problem(), &a.followed, options)
}

// follow returns the Markov chain that a policy makes of m. A state that the policy
// leaves out is terminal there, which changes no value that is judged. So is each
// state whose fate, if fates are given, is other than to have equations.
func follow(ctx context.Context, m *mdp.Model, policy *rat.Vector, fates []certify.Fate) (*mdp.Model, error) {
	return derive.Model(ctx, m, derive.Changes{Policy: func(s, a int) rat.Num {
		if fates != nil && fates[s] != certify.Valued {
			return rat.Num{}
		}
		return policy.At(a)
	}})
}
