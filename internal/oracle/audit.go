package oracle

import (
	"fmt"
	"math/big"
	"math/rand/v2"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Truth is what an audit should find, exactly. Figures of absent parts are nil.
type Truth struct {
	Optimum       []*big.Rat
	PolicyValues  []*big.Rat // nil where the policy is not judged
	NothingJudged bool

	passed                                 bool
	unjudged, suboptimal                   int
	maxLoss, initialLoss, valueErr, qError *big.Rat
	valuesGreedy, qGreedy                  bool
}

// Judge audits an answer by the definitions.
func Judge(m *mdp.Model, a *certify.Audit) *Truth {
	t := &Truth{Optimum: Optimum(m), passed: true}
	optimalQ := func(action int) *big.Rat { return Q(m, action, t.Optimum) }
	if a.Policy != nil {
		t.judgePolicy(m, a.Policy)
	}
	if a.Values != nil {
		given := list(m.States(), func(s int) *big.Rat { return a.Values.At(s).Rat() })
		t.valueErr = Distance(given, t.Optimum)
		t.valuesGreedy = t.greedyOptimal(m, list(m.Actions(), func(action int) *big.Rat { return Q(m, action, given) }))
	}
	if a.Q != nil {
		given := list(m.Actions(), func(action int) *big.Rat { return a.Q.At(action).Rat() })
		t.qError, t.qGreedy = Distance(given, list(m.Actions(), optimalQ)), t.greedyOptimal(m, given)
	}
	for _, figure := range []*big.Rat{t.maxLoss, t.valueErr, t.qError} {
		t.passed = t.passed && (figure == nil || figure.Cmp(a.Tolerance.Rat()) <= 0)
	}
	return t
}

func list(n int, at func(int) *big.Rat) []*big.Rat {
	all := make([]*big.Rat, n)
	for i := range all {
		all[i] = at(i)
	}
	return all
}

func (t *Truth) optimal(m *mdp.Model, a int) bool {
	return Q(m, a, t.Optimum).Cmp(t.Optimum[m.StateOf(a)]) == 0
}

func (t *Truth) greedyOptimal(m *mdp.Model, scores []*big.Rat) bool {
	better := map[bool]int{false: 1, true: -1}[m.Minimize()]
	for a := range scores {
		greedy := true
		for b, end := m.ActionRange(m.StateOf(a)); b < end; b++ {
			greedy = greedy && scores[b].Cmp(scores[a]) != better
		}
		if greedy && !t.optimal(m, a) {
			return false
		}
	}
	return true
}

func (t *Truth) judgePolicy(m *mdp.Model, shares *rat.Vector) {
	t.PolicyValues, t.maxLoss, t.NothingJudged = mixedValues(m, shares), new(big.Rat), m.Actions() > 0
	for range m.States() {
		for s := range m.States() {
			covered, safe := m.Terminal(s), true
			for a, end := m.ActionRange(s); a < end; a++ {
				covered = covered || shares.At(a).Sign() > 0
				for _, next := range m.Successors(a) {
					safe = safe && (shares.At(a).Sign() == 0 || t.PolicyValues[next] != nil)
				}
			}
			if !covered || !safe {
				t.PolicyValues[s] = nil
			}
		}
	}
	loss := func(s int) *big.Rat { return Distance(t.Optimum[s:s+1], t.PolicyValues[s:s+1]) }
	for s, value := range t.PolicyValues {
		if value == nil {
			t.unjudged++
			continue
		}
		if t.NothingJudged = t.NothingJudged && m.Terminal(s); loss(s).Cmp(t.maxLoss) > 0 {
			t.maxLoss = loss(s)
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			if shares.At(a).Sign() > 0 && !t.optimal(m, a) {
				t.suboptimal++
				break
			}
		}
	}
	t.initialLoss = new(big.Rat)
	for _, o := range m.Initial() {
		if t.PolicyValues[o.State] == nil {
			t.initialLoss = nil
			return
		}
		t.initialLoss.Add(t.initialLoss, new(big.Rat).Mul(o.Probability.Rat(), loss(o.State)))
	}
}

// Holds reports whether x is a number within the interval.
func Holds(i certify.Interval, x *big.Rat) bool {
	return x != nil && i.Lo.Rat().Cmp(x) <= 0 && x.Cmp(i.Hi.Rat()) <= 0
}

// Confirm returns an error unless every finding is true and no part lacks its findings.
func (t *Truth) Confirm(f *certify.Findings) error {
	p := f.Policy
	policy := p == nil && t.maxLoss == nil || p != nil && p.Unjudged == t.unjudged && p.Suboptimal == t.suboptimal &&
		Holds(p.MaxLoss, t.maxLoss) && (p.InitialLoss == nil || Holds(*p.InitialLoss, t.initialLoss))
	values := func(v *certify.ValueFindings, err *big.Rat, greedy bool) bool {
		return v == nil && err == nil || v != nil && Holds(v.MaxError, err) && v.GreedyOptimal == greedy
	}
	if f.Passed != t.passed || !policy || !values(f.Values, t.valueErr, t.valuesGreedy) || !values(f.Q, t.qError, t.qGreedy) {
		return fmt.Errorf("the findings %+v are not the truth %+v", *f, *t)
	}
	return nil
}

// RandomAnswer returns an answer whose parts are right, nearly right or wrong, and a tolerance.
func RandomAnswer(rng *rand.Rand, m *mdp.Model) *certify.Audit {
	sizes := []rat.Num{{}, {}, rat.MustParse("1e-40"), rat.MustParse("1e-6"), rat.Int(1)}
	a, optimum := &certify.Audit{Tolerance: sizes[rng.IntN(len(sizes))]}, Optimum(m)
	noisy := func(n int, at func(int) *big.Rat) *rat.Vector {
		v, size := new(rat.Vector), sizes[rng.IntN(len(sizes))]
		for _, x := range list(n, at) {
			v.Append(rat.FromRat(x).Add(size.Mul(rat.Int(rng.Int64N(3) - 1))))
		}
		return v
	}
	parts := 1 + rng.IntN(7)
	if parts&1 != 0 {
		a.Values = noisy(m.States(), func(s int) *big.Rat { return optimum[s] })
	}
	if parts&2 != 0 {
		a.Q = noisy(m.Actions(), func(action int) *big.Rat { return Q(m, action, optimum) })
	}
	if parts&4 != 0 {
		a.Policy = randomPolicy(rng, m, &Truth{Optimum: optimum})
	}
	return a
}

func randomPolicy(rng *rand.Rand, m *mdp.Model, t *Truth) *rat.Vector {
	shares, careful, draws := rat.NewVector(m.Actions()), rng.IntN(3) == 0, 1+2*rng.Int64N(2)
	for s := range m.States() {
		first, end := m.ActionRange(s)
		if first == end || rng.IntN(10) == 0 {
			continue
		}
		for left := draws; left > 0; {
			if a := first + rng.IntN(end-first); !careful || t.optimal(m, a) {
				shares.Set(a, shares.At(a).Add(rat.New(1, draws)))
				left--
			}
		}
	}
	return shares
}
