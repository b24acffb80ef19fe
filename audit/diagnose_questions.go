package audit

import (
	"context"
	"slices"

	"dmdpcert/audit/internal/choice"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// The diagnoses of this file are about the answers of model checkers, at discount 1.

// tryMissedGoal looks whether the answer has inf just where some policy may fail to end.
func (d *diagnoser) tryMissedGoal() {
	f := d.findings
	inValues := f.Values != nil && f.Values.Infinite > 0
	inResult := f.Result != nil && f.Result.Infinite
	if !d.m.MustEnd() || d.m.Minimize() || !inValues && !inResult {
		return
	}
	mayMiss := choice.Reaching(d.m, choice.Endless(d.m, choice.Any), choice.Any)
	marks := d.marks()
	for s, misses := range mayMiss {
		if inValues && misses != (marks.Values != nil && marks.Values[s] > 0) {
			return
		}
	}
	startMisses := slices.ContainsFunc(d.m.Initial(), func(start mdp.Outcome) bool { return mayMiss[start.State] })
	if inResult && (marks.Result <= 0 || !startMisses) {
		return
	}
	d.add(MayMissGoal, "the answer is inf where some policy may miss the goal, which is right as PRISM and Storm "+
		"define a maximum, and their strategy may then miss it too: "+
		"here the maximum is over the policies that surely reach it")
}

// tryOppositeResult looks whether a result is that of the other objective.
func (d *diagnoser) tryOppositeResult(ctx context.Context) {
	f := d.findings.Result
	if f == nil || len(d.found) > 0 || f.Error.Hi.Cmp(*d.Tolerance) <= 0 {
		return
	}
	opposite, err := d.m.Rewrite(ctx, mdp.Rewrite{
		Minimize: !d.m.Minimize(),
		MustEnd:  d.m.MustEnd(),
		Action: func(_, a int) (rat.Num, int) {
			if a < 0 {
				return rat.Num{}, mdp.Unchanged
			}
			return d.m.Reward(a), mdp.Unchanged
		},
	})
	if err != nil {
		return
	}
	after := d.judgeAgain(ctx, opposite, Answer{Result: d.Result})
	leftover := explained * d.scale.Float(f.Error.Lo)
	if after != nil && !after.Result.Infinite && d.scale.Float(after.Result.Error.Hi) < leftover {
		d.addOpposite()
	}
}
