package oracle

import (
	"fmt"
	"math/big"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Truth is what an audit should find, exactly.
type Truth struct {
	Optimum       []*big.Rat
	PolicyValues  []*big.Rat // nil where the policy is not judged, or has no value
	NothingJudged bool

	m         *mdp.Model
	passed    bool
	policy    *policyTruth // nil for a part that the answer lacks
	values, q *valueTruth
	result    *resultTruth
	relative  *relativeTruth // nil if the tolerance is absolute
}

type policyTruth struct {
	unjudged, suboptimal, infinite, loops int
	maxLoss, initialLoss                  *big.Rat
	initialInfinite, incomplete           bool
	loopStates                            []string
}

type valueTruth struct {
	maxError *big.Rat
	infinite int
	greedy   bool
}

// An extended is a number, or one of the infinities.
type extended struct {
	x        *big.Rat // nil if it is infinite
	infinity int      // its sign then
}

// Judge audits an answer by the definitions.
func Judge(m *mdp.Model, a *certify.Audit) *Truth {
	t := &Truth{m: m, Optimum: Optimum(m), passed: true}
	weigh := func(figure *big.Rat, infinite int) {
		t.passed = t.passed && infinite == 0 && figure.Cmp(a.Tolerance.Rat()) <= 0
	}
	marks := certify.Infinities{}
	if a.Infinite != nil {
		marks = *a.Infinite
	}
	if a.Policy != nil {
		t.judgePolicy(a.Policy)
		weigh(t.policy.maxLoss, t.policy.infinite)
	}
	if a.Values != nil {
		given := extend(a.Values, marks.Values)
		t.values = t.compare(given, t.Optimum, t.scores(given))
		weigh(t.values.maxError, t.values.infinite)
	}
	if a.Q != nil {
		given := extend(a.Q, marks.Q)
		t.q = t.compare(given, t.optimalQ(), given)
		weigh(t.q.maxError, t.q.infinite)
	}
	if a.Result != nil {
		t.result = t.judgeResult(*a.Result, int(marks.Result))
		t.passed = t.passed && !t.result.infinite
		weigh(t.result.distance, 0)
	}
	if a.Relative {
		t.relative = t.judgeRelative(a, marks)
		t.passed = t.relative.within(a.Tolerance)
	}
	if a.Policy != nil && a.Complete && t.policy.unjudged > 0 {
		t.policy.incomplete = true
		t.passed = false
	}
	return t
}

func extend(v *rat.Vector, marks []int8) []extended {
	all := make([]extended, v.Len())
	for i := range all {
		if marks != nil && marks[i] != 0 {
			all[i].infinity = int(marks[i])
		} else {
			all[i].x = v.At(i).Rat()
		}
	}
	return all
}

func (t *Truth) optimalQ() []*big.Rat {
	return list(t.m.Actions(), func(a int) *big.Rat { return Q(t.m, a, t.Optimum) })
}

// optimal reports whether action a is optimal, as all are at a doomed state.
func (t *Truth) optimal(a int) bool {
	best := t.Optimum[t.m.StateOf(a)]
	return best == nil || Equal(Q(t.m, a, t.Optimum), best)
}

// scores returns the Q-values that follow from given values. The worse infinity prevails.
func (t *Truth) scores(values []extended) []extended {
	finite := list(len(values), func(s int) *big.Rat { return values[s].x })
	scores := make([]extended, t.m.Actions())
	for a := range scores {
		scores[a].x = Q(t.m, a, finite)
		for _, next := range t.m.Successors(a) {
			if values[next].infinity != 0 && scores[a].infinity != -better(t.m) {
				scores[a].infinity = values[next].infinity
			}
		}
	}
	return scores
}

func (t *Truth) compare(given []extended, truth []*big.Rat, scores []extended) *valueTruth {
	finite := list(len(given), func(i int) *big.Rat { return given[i].x })
	v := &valueTruth{maxError: Distance(finite, truth), greedy: t.greedyOptimal(scores)}
	for i, x := range truth {
		right := 0
		if x == nil {
			right = -better(t.m)
		}
		if given[i].infinity != right {
			v.infinite++
		}
	}
	return v
}

func (t *Truth) greedyOptimal(scores []extended) bool {
	for a, own := range scores {
		beats := func(b int) bool {
			if own.x == nil || scores[b].x == nil {
				return (scores[b].infinity-own.infinity)*better(t.m) > 0
			}
			return scores[b].x.Cmp(own.x) == better(t.m)
		}
		greedy := !slices.ContainsFunc(actions(t.m, t.m.StateOf(a)), beats)
		if greedy && !t.optimal(a) {
			return false
		}
	}
	return true
}

// Holds reports whether x is a number within the interval.
func Holds(i certify.Interval, x *big.Rat) bool {
	return x != nil && i.Lo.Rat().Cmp(x) <= 0 && x.Cmp(i.Hi.Rat()) <= 0
}

// Confirm returns an error unless every finding is true and no part lacks its findings.
func (t *Truth) Confirm(f *certify.Findings) error {
	switch {
	case f.Passed != t.passed:
		return fmt.Errorf("passed is %v, and was found to be %v", t.passed, f.Passed)
	case !t.policy.confirms(f.Policy):
		return fmt.Errorf("the policy has %+v, and was found to have %v", t.policy, f.Policy)
	case !t.values.confirms(f.Values):
		return fmt.Errorf("the values have %+v, and were found to have %v", t.values, f.Values)
	case !t.q.confirms(f.Q):
		return fmt.Errorf("the Q-values have %+v, and were found to have %v", t.q, f.Q)
	case !t.result.confirms(f.Result):
		return fmt.Errorf("the result has %+v, and was found to have %v", t.result, f.Result)
	case !t.relative.confirms(f.Relative):
		return fmt.Errorf("the relative errors are %v, and were found to be %v", t.relative, f.Relative)
	}
	return nil
}

func (v *valueTruth) confirms(f *certify.ValueFindings) bool {
	if v == nil || f == nil {
		return v == nil && f == nil
	}
	return Holds(f.MaxError, v.maxError) && f.GreedyOptimal == v.greedy && f.Infinite == v.infinite
}

func (p *policyTruth) confirms(f *certify.PolicyFindings) bool {
	if p == nil || f == nil {
		return p == nil && f == nil
	}
	optimal := p.maxLoss.Sign() == 0 && p.infinite == 0 && !p.incomplete
	return f.Unjudged == p.unjudged &&
		f.Incomplete == p.incomplete &&
		f.Suboptimal == p.suboptimal &&
		f.Infinite == p.infinite &&
		f.Loops == p.loops &&
		f.Optimal() == optimal &&
		Holds(f.MaxLoss, p.maxLoss) &&
		(f.InitialLoss == nil || Holds(*f.InitialLoss, p.initialLoss)) &&
		(!f.InitialInfinite || p.initialInfinite) &&
		(f.Loops == 0 || slices.Contains(p.loopStates, f.LoopState))
}
