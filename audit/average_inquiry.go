package audit

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// greedyLosesNothing reports whether every policy has the best gain that takes only
// the actions which are best by the given values.
func (a *averageAuditor) greedyLosesNothing(ctx context.Context) (bool, error) {
	isBest := make([]bool, a.m.Actions())
	for s := range a.m.States() {
		_, actions := a.bestScore(s)
		for _, action := range actions {
			isBest[action] = true
		}
	}
	erring, err := a.mayErr(ctx, func(_, action int) bool { return isBest[action] })
	return !slices.Contains(erring, true), err
}

func (a *averageAuditor) greedy(ctx context.Context, r *Report) (onValues, onQ *Report, err error) {
	if f := r.Findings().Values; f == nil || f.GreedyOptimal {
		return nil, nil, nil
	}
	a.progress("judging the greedy policy")
	greedy := *a
	greedy.submission = newSubmission(a.problem, Answer{Policy: rat.NewVector(a.m.Actions())}, a.Options)
	greedy.Relative = false
	for s := range a.m.States() {
		if _, actions := a.bestScore(s); actions != nil {
			greedy.Policy.Set(actions[0], one)
		}
	}
	onValues, err = greedy.refine(ctx)
	return onValues, nil, err
}

// diagnose tries the two slips that are common: gains in place of relative values, and the other sign.
func (a *averageAuditor) diagnose(_ context.Context, r *Report) (found []Diagnosis) {
	f := r.Findings()
	if f.Passed {
		return nil
	}
	largestGain := a.gainError(func(int) rat.Num { return rat.Num{} }).absolute.Lo
	areGains := func(given func(s int) rat.Num) bool {
		return a.gainError(given).absolute.Hi.Cmp(largestGain.Mul(largeShare)) < 0
	}
	exceeds := func(err certify.Interval) bool { return err.Lo.Cmp(*a.Tolerance) > 0 }
	if f.Values != nil && exceeds(f.Values.MaxError) && areGains(a.Values.At) {
		found = append(found, Diagnosis{GainsAsValues,
			"the values are the gains, and --values takes relative values under the average: give these with --gain"})
	}
	negated := func(int) rat.Num { return a.Result.Neg() }
	if f.Result != nil && exceeds(f.Result.Error) && areGains(negated) {
		found = append(found, Diagnosis{OppositeSign,
			"the gain has the opposite sign: the solver may have negated costs to get rewards"})
	}
	return found
}
