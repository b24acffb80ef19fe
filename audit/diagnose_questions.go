package audit

import (
	"cmp"
	"context"

	"dmdpcert/audit/internal/choice"
	"dmdpcert/certify"
	"dmdpcert/internal/graph"
)

// The diagnoses of this file are about the answers of model checkers, at discount 1.

// tryMissedGoal looks whether the answer has inf just where some policy may fail to end.
func (d *diagnoser) tryMissedGoal(c *certify.Certificate) {
	m, f, marks := c.Model, d.findings, c.Audit.Infinite
	inValues := f.Values != nil && f.Values.Infinite > 0
	inResult := f.Result != nil && f.Result.Infinite
	isMaximumUntil := m.MustEnd() && !m.Minimize()
	hasInfiniteError := inValues || inResult
	if !isMaximumUntil || !hasInfiniteError || marks == nil {
		return
	}
	mayMiss := graph.Reaching(m, choice.Endless(m, graph.Any), graph.Any)
	for s, misses := range mayMiss {
		saysInfinite := marks.Values != nil && marks.Values[s] > 0
		if inValues && misses != saysInfinite {
			return
		}
	}
	if inResult && (marks.Result <= 0 || !startsIn(m, mayMiss)) {
		return
	}
	d.add(MayMissGoal, "the answer is inf where some policy may miss the goal, which is right as PRISM and Storm "+
		"define a maximum, and their strategy may then miss it too: "+
		"here the maximum is over the policies that surely reach it")
}

// tryOppositeResult looks whether a result is that of the other objective.
func (d *diagnoser) tryOppositeResult(ctx context.Context) {
	f, relative := d.findings.Result, cmp.Or(d.findings.Relative, &certify.RelativeFindings{})
	if f == nil || len(d.found) > 0 || !d.fails(f.Error, relative.Result) {
		return
	}
	// A result of 0 is no evidence, and nothing is left over for it.
	leftover := explained * min(d.scale.Float(f.Error.Lo), d.scale.Float(d.Result.Abs()))
	if leftover == 0 {
		return
	}
	opposite, err := d.oppositeModel(ctx)
	if err != nil {
		return
	}
	after := d.judgeAgain(ctx, opposite.Problem(), Answer{Result: d.Result}, d.Options)
	if after != nil && !after.Result.Infinite && d.scale.Float(after.Result.Error.Hi) < leftover {
		d.addOpposite()
	}
}
