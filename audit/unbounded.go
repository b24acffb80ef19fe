package audit

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/derive"
	"dmdpcert/mdp"
	"dmdpcert/solve"
)

// A maximum until a goal may be infinite at some states, which no certificate can state.
// Graph searches find those states and judge the policy there. The checker judges the rest,
// on a model in which they are doomed. That changes no other value, since an action that leads
// to one of them from a finite state also leads to a doomed one.

// Unbounded reports whether the optimal value of state s is +∞: see [solve.Unbounded].
func (r *Report) Unbounded(s int) bool { return r != nil && holdsAt(r.unbounded, s) }

// EarnsWithoutBound reports whether state s is [Report.Unbounded], and the policy's value is +∞ too.
func (r *Report) EarnsWithoutBound(s int) bool { return r.Unbounded(s) && holdsAt(r.earning, s) }

// Certified reports whether a checker accepts r.Certificate. It does unless a state is
// [Report.Unbounded], or the criterion has no certificate for an audit. The Certificate then only
// holds the findings and the finite values.
func (r *Report) Certified() bool { return !r.isEmpty() && r.uncertified == "" }

// WhyUncertified returns the reason if r is not [Report.Certified], and what to do instead.
func (r *Report) WhyUncertified() string {
	if r == nil {
		return ""
	}
	return r.uncertified
}

// judgeUnbounded audits a model that the solver refused, or returns that refusal.
func (a *auditor) judgeUnbounded(ctx context.Context, refusal error) (*Report, error) {
	unbounded, err := solve.Unbounded(ctx, a.m)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), refusal)
	}
	if a.Q != nil {
		return nil, fmt.Errorf("%w; or leave out --q, as the rest of an answer can be audited", refusal)
	}
	finite, err := derive.Dooming(ctx, a.m, unbounded)
	if err != nil {
		return nil, err
	}
	rest := &auditor{submission: newSubmission(finite.Problem(), a.Answer, a.Options), sum: a.sum}
	if err := improve(ctx, rest.problem, &rest.optimum, rest.solveOptions()); err != nil {
		return nil, err
	}
	doomed := statesWhere(a.m, func(s int) bool { return rest.doomed(s) && !unbounded[s] })
	rest.Infinite = a.swappedMarks(unbounded, doomed)
	r, err := rest.prove(ctx)
	if err != nil {
		return nil, err
	}
	r.Problem = a.problem
	r.unbounded = unbounded
	r.uncertified = "none can hold a maximum that is infinite; " +
		"with --reachable one is, if the start cannot reach such a state"
	r.Certificate = a.restored(r.Certificate, doomed)
	if a.Policy == nil {
		return r, nil
	}
	r.judgeEarnings(a)
	return r, a.checkStartJudged(r.judged)
}

// swappedMarks returns the answer's infinities, with the other sign where +∞ is right.
func (a *auditor) swappedMarks(unbounded, doomed []bool) *certify.Infinities {
	marks := a.marks()
	marks.Values = slices.Clone(marks.Values)
	for s := range marks.Values {
		if unbounded[s] {
			marks.Values[s] = -marks.Values[s]
		}
	}
	if startsIn(a.m, unbounded) && !startsIn(a.m, doomed) {
		marks.Result = -marks.Result
	}
	return &marks
}

// startsIn reports whether some initial state is one of a set.
func startsIn(m *mdp.Model, set []bool) bool {
	return slices.ContainsFunc(m.Initial(), func(start mdp.Outcome) bool { return set[start.State] })
}

// restored returns the values and findings of c, with the model and the infinities that were given.
func (a *auditor) restored(c *certify.Certificate, doomed []bool) *certify.Certificate {
	restored := *c
	restored.Model = a.m
	restored.Doomed = doomed
	restored.Audit = new(*c.Audit)
	restored.Audit.Infinite = a.Infinite
	restored.Audit.Findings = copyOf(c.Audit.Findings)
	return &restored
}
