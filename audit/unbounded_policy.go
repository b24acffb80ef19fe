package audit

import (
	"slices"

	"dmdpcert/audit/internal/choice"
	"dmdpcert/internal/graph"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// judgeEarnings adds the unbounded states to the findings on the policy. Its loss there is
// 0 if it earns without bound too, and otherwise infinite.
func (r *Report) judgeEarnings(a *auditor) {
	gaps, earning, open := earnings(a.m, a.Policy)
	r.earning = earning
	r.judged = slices.Clone(r.judged)
	losing := make([]bool, a.m.States())
	f := r.Findings()
	for s, unbounded := range r.unbounded {
		switch {
		case !unbounded || earning[s]:
		case open[s]:
			r.judged[s] = false
			f.Policy.Unjudged++
		default:
			losing[s] = true
			f.Policy.Infinite++
		}
	}
	r.addGapsOnTheWay(a, gaps)

	startOpen := slices.ContainsFunc(a.m.Initial(), func(start mdp.Outcome) bool { return !r.judged[start.State] })
	if startOpen || startsIn(a.m, losing) {
		f.Policy.InitialLoss = nil
		f.Policy.InitialInfinite = !startOpen
	}
	if f.Relative != nil && f.Policy.Infinite > 0 {
		f.Relative.Policy.Infinite = true
	}
	f.Policy.Incomplete = f.Policy.Unjudged > 0 && !a.asksForLess()
	f.Passed = f.Passed && f.Policy.Infinite == 0 && !f.Policy.Incomplete
}

// addGapsOnTheWay completes r.Gaps with those that the policy reaches from a state that is not judged.
func (r *Report) addGapsOnTheWay(a *auditor, gaps []bool) {
	sources := statesWhere(a.m, func(s int) bool { return r.unbounded[s] && !r.judged[s] })
	for s, reached := range graph.Reachable(a.m, sources, follows(a.m, a.Policy)) {
		if reached && gaps[s] {
			r.Gaps = append(r.Gaps, s)
		}
	}
	slices.Sort(r.Gaps)
	r.Gaps = slices.Compact(r.Gaps)
}

// follows tells the actions that a policy may take. Where all are the same, it need not name one.
func follows(m *mdp.Model, policy *rat.Vector) func(s, a int) bool {
	return func(s, a int) bool {
		first, _ := m.ActionRange(s)
		return policy.At(a).Sign() > 0 || a == first && choice.AllSame(m, s)
	}
}

// earnings returns, by state, where a policy lacks an action that it needs, where its expected
// reward is infinite, and where it may reach a gap. No reward is negative, so that is infinite
// exactly if the policy can reach a recurrent class with a reward. Such a class lies ahead of any
// state from which it reaches only states that cannot end and that can reach a reward.
func earnings(m *mdp.Model, policy *rat.Vector) (gaps, earning, open []bool) {
	takes := follows(m, policy)
	mayTakeOne := func(test func(a int) bool) []bool {
		return statesWhere(m, func(s int) bool {
			return anyAction(m, s, func(a int) bool { return takes(s, a) && test(a) })
		})
	}
	gaps = statesWhere(m, func(s int) bool { return isGap(m, policy, s) && !choice.AllSame(m, s) })
	paying := mayTakeOne(func(a int) bool { return m.Reward(a).Sign() > 0 })
	stopping := mayTakeOne(func(a int) bool { return m.Mass(a).Cmp(one) < 0 })
	for s, mayPay := range graph.Reaching(m, paying, takes) {
		stopping[s] = stopping[s] || !mayPay
	}
	mayStop := graph.Reaching(m, stopping, takes)
	endless := statesWhere(m, func(s int) bool { return !mayStop[s] })
	return gaps, graph.Reaching(m, endless, takes), graph.Reaching(m, gaps, takes)
}
