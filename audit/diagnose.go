package audit

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A Diagnosis is a likely cause of what the audit found. It is a hint, and no part
// of the certificate.
type Diagnosis struct {
	Cause Cause
	Text  string
}

// A Cause is a kind of diagnosis.
type Cause string

// The causes.
const (
	ConstantOffset    Cause = "constant-offset"    // as a span stopping rule leaves
	OppositeSign      Cause = "opposite-sign"      // the values are negated
	OppositeDirection Cause = "opposite-direction" // the answer is that of the other objective
	ActionsFromOne    Cause = "actions-from-one"   // each action is one place too late
	PolicyValues      Cause = "policy-values"      // the values are those of the given policy
	RowTreatment      Cause = "row-treatment"      // the answer is right under another treatment of rows
)

// explained is the share of an error that may be left over by what explains it.
const explained = 0.01

// A diagnosis compares the answer with explanations, in floats scaled to about 1.
type diagnosis struct {
	*auditor
	exponent int
	found    []Diagnosis

	optimum, policy, values []float64 // by state; NaN or nil where there is none
	q, optimalQ             []float64 // by action
}

func (a *auditor) diagnose(ctx context.Context, r *Report) []Diagnosis {
	f, d := r.Findings(), &diagnosis{auditor: a, exponent: math.MinInt}
	mistaken := f.Policy != nil && f.Policy.Suboptimal > 0
	if !f.Passed {
		d.measure(r)
		d.compareNumbers()
	}
	if len(d.found) == 0 && (mistaken || !f.Passed) {
		if d.tryRows(ctx, f); len(d.found) > 0 {
			return d.found
		}
	}
	if d.policy != nil || d.values != nil && len(d.found) == 0 {
		d.tryOpposite(ctx)
	}
	if mistaken {
		d.tryActionsFromOne()
	}
	return d.found
}

func (d *diagnosis) add(cause Cause, format string, args ...any) {
	d.found = append(d.found, Diagnosis{cause, fmt.Sprintf(format, args...)})
}

// measure converts the parts of the answer that failed.
func (d *diagnosis) measure(r *Report) {
	f, n := r.Findings(), d.m.States()
	var z rat.Frac
	for _, figure := range figures(f) {
		if fraction, exponent := z.SetNum(figure.Hi).Frexp(); fraction != 0 {
			d.exponent = max(d.exponent, exponent)
		}
	}
	fails := func(i certify.Interval) bool { return i.Hi.Cmp(*d.Tolerance) > 0 }
	d.optimum = d.floats(n, r.Optimum)
	if f.Policy != nil && fails(f.Policy.MaxLoss) {
		d.policy = d.floats(n, func(s int) rat.Num {
			v, _ := r.PolicyValue(s)
			return v
		})
		for s, judged := range r.judged {
			if !judged {
				d.policy[s] = math.NaN()
			}
		}
	}
	if f.Values != nil && fails(f.Values.MaxError) {
		d.values = d.floats(n, d.Values.At)
	}
	if f.Q != nil && fails(f.Q.MaxError) {
		d.q, d.optimalQ = d.floats(d.m.Actions(), d.Q.At), d.floats(d.m.Actions(), func(a int) rat.Num { return d.auditor.q(&z, a).Quo(d.unit()) })
	}
}

func (d *diagnosis) floats(n int, at func(i int) rat.Num) []float64 {
	var z rat.Frac
	x := make([]float64, n)
	for i := range x {
		fraction, exponent := z.SetNum(at(i)).Frexp()
		x[i] = math.Ldexp(fraction, exponent-d.exponent)
	}
	return x
}

// differences returns the least and the greatest x[i] - sign × y[i] that is not NaN.
func differences(x []float64, sign float64, y []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for i := range x {
		if d := x[i] - sign*y[i]; !math.IsNaN(d) {
			lo, hi = min(lo, d), max(hi, d)
		}
	}
	return lo, hi
}

// explains reports whether x is far nearer to sign × y than it is to the truth.
func explains(x []float64, sign float64, y, truth []float64) bool {
	if x == nil || y == nil {
		return false
	}
	lo, hi := differences(x, sign, y)
	errorLo, errorHi := differences(x, 1, truth)
	return lo <= hi && max(-lo, hi) < explained*max(-errorLo, errorHi)
}

func (d *diagnosis) compareNumbers() {
	if explains(d.values, 1, d.policy, d.optimum) {
		d.add(PolicyValues, "the values are those of the given policy, not the optimal ones: the evaluation is right, and the improvement stopped too soon")
		return
	}
	// A solver may hold terminal states at 0 while all the others drift.
	acting := slices.Clone(d.optimum)
	for s := range acting {
		if d.m.Terminal(s) {
			acting[s] = math.NaN()
		}
	}
	for _, part := range []struct {
		name                  string
		given, truth, drifted []float64
	}{{"values", d.values, d.optimum, acting}, {"Q-values", d.q, d.optimalQ, d.optimalQ}} {
		if explains(part.given, -1, part.truth, part.truth) {
			d.add(OppositeSign, "the %s have the opposite sign: the solver states rewards as costs, or costs as rewards", part.name)
		} else if lo, hi := differences(part.given, 1, part.drifted); len(part.given) > 1 && lo <= hi && hi-lo < explained*math.Abs(lo) {
			offset, _ := new(big.Float).SetMantExp(big.NewFloat((lo+hi)/2), d.exponent).Rat(nil)
			d.add(ConstantOffset, "the %s are all off by about the constant %s, as when a solver stops on the span of its updates: that settles the policy, not the values",
				part.name, rat.FromRat(offset).Decimal(5, rat.Nearest))
		}
	}
}

func (d *diagnosis) tryOpposite(ctx context.Context) {
	other, err := opposite(ctx, d.m)
	if err != nil {
		return
	}
	epsilon, _ := new(big.Float).SetMantExp(big.NewFloat(explained/16), d.exponent).Rat(nil)
	result, err := solve.Solve(ctx, other, solve.Options{Epsilon: new(rat.FromRat(epsilon)), Digits: 6, Memory: d.Memory})
	if err != nil {
		return
	}
	worst := d.floats(d.m.States(), result.Certificate.Value)
	mend := map[bool]string{true: "add --minimize if the numbers are costs", false: "check whether the numbers are costs"}[other.Minimize()]
	if explains(d.policy, 1, worst, d.optimum) || explains(d.values, 1, worst, d.optimum) || explains(d.values, -1, worst, d.optimum) {
		d.add(OppositeDirection, "the answer fits the opposite direction, %s instead of %s: %s", other.Objective(), d.m.Objective(), mend)
	}
}

// tryActionsFromOne looks whether the policy is optimal once each action is moved back by one.
func (d *diagnosis) tryActionsFromOne() {
	for s := range d.m.States() {
		first, end := d.m.ActionRange(s)
		for a := first; a < end; a++ {
			if d.Policy.At(a).Sign() > 0 && (a == first || !d.judgement.OptimalAction[a-1]) {
				return
			}
		}
	}
	d.add(ActionsFromOne, "the policy is optimal if its actions are counted from 1: add --actions-from 1 if the solver counts so")
}

// tryRows audits again under the other treatments of rows, where they give another model.
func (d *diagnosis) tryRows(ctx context.Context, before *certify.Findings) {
	if d.Reread == nil {
		return
	}
	own, _ := d.m.Digest(ctx)
	seen := map[string]bool{own: true}
	for _, rows := range []mdp.Rows{mdp.Keep, mdp.Rescale, mdp.Snap} {
		m, err := d.Reread(ctx, rows)
		if err != nil {
			continue
		}
		digest, _ := m.Digest(ctx)
		other, err := newAuditor(m, d.Answer, d.Options)
		if seen[digest] || err != nil || other.refine(ctx) != nil {
			continue
		}
		seen[digest] = true
		switch after := other.judgement; {
		case before.Policy != nil && before.Policy.Suboptimal > 0 && after.Policy.Suboptimal == 0:
			d.add(RowTreatment, "the loss disappears under --rows %s: some rows do not sum to 1, and the solver may treat them in that way", rows)
		case !before.Passed && after.Passed:
			d.add(RowTreatment, "the audit passes under --rows %s: some rows do not sum to 1, and the solver may treat them in that way", rows)
		}
	}
}
