package audit

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"dmdpcert/audit/internal/bellman"
	"dmdpcert/certify"
	"dmdpcert/rat"
)

// A Diagnosis is an explanation that was tried, and that accounts for what the audit found
// better than chance would. It is a hint, and no part of the certificate.
type Diagnosis struct {
	Cause Cause
	Text  string
}

// A Cause is a kind of diagnosis.
type Cause string

// The causes.
const (
	ConstantOffset    Cause = "constant-offset"    // all numbers are off by the same amount
	OppositeSign      Cause = "opposite-sign"      // the values are negated
	OppositeDirection Cause = "opposite-direction" // the answer is that of the other objective
	ActionsFromOne    Cause = "actions-from-one"   // the policy counts its actions from 1
	PolicyValues      Cause = "policy-values"      // the values are those of the given policy
	RowTreatment      Cause = "row-treatment"      // the answer is right under another treatment of rows
	OtherDiscount     Cause = "other-discount"     // the numbers are optimal at another discount
	Terminated        Cause = "terminated"         // the solver took the mark "terminated" the other way
	Transposed        Cause = "transposed"         // a square table has a row for each action
	MayMissGoal       Cause = "may-miss-goal"      // a maximum is infinite, as PRISM and Storm define it
	EarlyStop         Cause = "early-stop"         // the numbers are those of value iteration that has not converged
	GainsAsValues     Cause = "gains-as-values"    // the gains were given in place of the relative values
	HorizonOffByOne   Cause = "horizon-off-by-one" // the answer is right for one stage more, or one fewer
	StagesBackwards   Cause = "stages-backwards"   // the answer is right with its stages in the opposite order
)

// explained is the share of an error that may be left over by what explains it.
const explained = 0.01

// A diagnoser compares the answer with explanations, in floats that are scaled so
// that the greatest error is about 1.
type diagnoser struct {
	*auditor
	findings *certify.Findings
	found    []Diagnosis

	scale   bellman.Scale
	floats  *bellman.Model
	optimal []float64 // by state

	// The parts of the answer that failed, or nil. The policy is there by its values.
	policy, values, q *claim
}

// Diagnose looks for the cause of a failure, or of a suboptimal action. When ctx
// ends, it returns what it has confirmed so far. It does not change r, and may run
// beside [Report.Greedy].
func (r *Report) Diagnose(ctx context.Context) []Diagnosis {
	if r.isEmpty() || r.inquiry == nil || ctx == nil {
		return nil
	}
	return r.inquiry.diagnose(ctx, r)
}

func (a *auditor) diagnose(ctx context.Context, r *Report) []Diagnosis {
	d := &diagnoser{auditor: a, findings: r.Findings()}
	if d.findings.Passed && !d.mistaken() {
		return nil
	}
	d.progress("looking for a cause")
	d.tryMissedGoal(r.Certificate)
	if !r.Certified() {
		return d.found
	}
	if err := d.measure(ctx, r); err != nil {
		return nil
	}
	// A model that was read in another way can also look like an offset or another discount.
	if d.sum.tryRows(ctx, d) || d.tryTerminated(ctx) || d.tryTransposed(ctx) {
		return d.found
	}
	d.compareNumbers(ctx)
	if d.policy != nil || len(d.found) == 0 {
		d.tryOpposite(ctx)
	}
	d.tryOppositeResult(ctx)
	if d.mistaken() {
		d.tryActionsFromOne(ctx)
	}
	return d.found
}

func (d *diagnoser) add(cause Cause, format string, args ...any) {
	d.found = append(d.found, Diagnosis{cause, fmt.Sprintf(format, args...)})
}

// mistaken reports whether there is a policy that takes a suboptimal action.
func (d *diagnoser) mistaken() bool {
	return d.findings.Policy != nil && d.findings.Policy.Suboptimal > 0
}

// measure converts the model, and the parts of the answer that failed.
func (d *diagnoser) measure(ctx context.Context, r *Report) error {
	d.scale = scaleOf(d.findings)
	floats, err := bellman.NewModel(ctx, d.m, d.scale)
	if err != nil {
		return err
	}
	d.floats = floats
	d.optimal = optimalFloats(d.scale, r.Certificate)

	f := d.findings
	relative := cmp.Or(f.Relative, &certify.RelativeFindings{})
	if f.Policy != nil && d.fails(f.Policy.MaxLoss, relative.Policy) {
		d.policy = newClaim("policy's values", d.policyValues(r), d.optimal, false)
	}
	if f.Values != nil && d.fails(f.Values.MaxError, relative.Values) {
		d.values = newClaim("values", d.valuesOf(d.Answer), d.optimal, false).beyondChance()
	}
	if f.Q != nil && d.fails(f.Q.MaxError, relative.Q) {
		optimalQ := floats.Q(d.optimal, d.m.Discount().Float64())
		d.q = newClaim("Q-values", d.qOf(d.Answer), optimalQ, true).beyondChance()
	}
	return nil
}

// fails reports whether the finite error of a part is over the tolerance. relative is nil for an absolute one.
func (d *diagnoser) fails(absolute certify.Interval, relative *certify.RelativeError) bool {
	if relative == nil {
		return absolute.Hi.Cmp(*d.Tolerance) > 0
	}
	return relative.Infinite || relative.Max.Hi.Cmp(*d.Tolerance) > 0
}

// scaleOf returns the scale of the greatest loss or error.
func scaleOf(f *certify.Findings) bellman.Scale {
	var greatest rat.Num
	for _, figure := range figures(f) {
		if figure.Hi.Cmp(greatest) > 0 {
			greatest = figure.Hi
		}
	}
	_, exponent := new(rat.Frac).SetNum(greatest).Frexp()
	return bellman.Scale(exponent)
}

// optimalFloats returns the values of a certificate, with NaN at doomed states.
func optimalFloats(scale bellman.Scale, c *certify.Certificate) []float64 {
	values := scale.Quotients(c.Values, *cmp.Or(c.Denominator, &one))
	for s, doomed := range c.Doomed {
		if doomed {
			values[s] = math.NaN()
		}
	}
	return values
}

func (d *diagnoser) valuesOf(a Answer) []float64 { return d.convert(a.Values, a.marks().Values) }
func (d *diagnoser) qOf(a Answer) []float64      { return d.convert(a.Q, a.marks().Q) }

// convert returns given numbers, with NaN for those that are infinite.
func (d *diagnoser) convert(v *rat.Vector, infinite []int8) []float64 {
	numbers := d.scale.Quotients(v, one)
	for i := range numbers {
		if marked(infinite, i) {
			numbers[i] = math.NaN()
		}
	}
	return numbers
}

// policyValues returns the values of the policy, with NaN where it has none or is not judged.
func (d *diagnoser) policyValues(r *Report) []float64 {
	values := slices.Clone(d.optimal) // unless it loses somewhere
	if audit := r.Certificate.Audit; audit.PolicyValues != nil {
		values = d.scale.Quotients(audit.PolicyValues, *cmp.Or(audit.PolicyDenominator, &one))
	}
	for s := range values {
		if !r.Judged(s) || r.Valueless(s) {
			values[s] = math.NaN()
		}
	}
	return values
}

// failedNumbers returns the values and the Q-values, where they failed.
func (d *diagnoser) failedNumbers() []*claim {
	return slices.DeleteFunc([]*claim{d.values, d.q}, func(c *claim) bool { return c == nil })
}
