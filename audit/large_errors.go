package audit

import (
	"dmdpcert/certify"
	"dmdpcert/rat"
)

// An absolute tolerance passes 0 for a probability of 5e-9. This file finds such errors.

// A Part is one part of an answer.
type Part string

// The parts.
const (
	PolicyPart Part = "policy"
	ValuesPart Part = "values"
	QPart      Part = "q"
	ResultPart Part = "result"
	GainsPart  Part = "gains"
)

// A LargeError is an error or a loss that is within the absolute tolerance, and yet above both
// that and 1% as a share of the true number. True numbers that may be 0 are passed over.
type LargeError struct {
	Part Part
	At   int     // a state, or an action for [QPart]; 0 for [ResultPart]
	Size rat.Num // |given - true| / |true|, good to two digits
}

var (
	largeShare = rat.New(1, 100)
	// trusted is how many times its own error a true number must be, to divide by it.
	trusted = rat.Int(1000)
)

// findLargeErrors returns the greatest one of each part. It calls q only if the answer has Q-values.
func (r *Report) findLargeErrors(optimum *certify.Verdict, q func() entries) (found []LargeError) {
	f, a := r.Findings(), r.Certificate.Audit
	trueValue := func(s int) (value, doubt rat.Num) {
		doubt, _ = optimum.ErrorAt(s)
		return r.Optimum(s), doubt
	}
	if a.Relative {
		return nil
	}
	search := func(p entries, absolute certify.Interval, infinite bool) {
		passes := !infinite && absolute.Hi.Cmp(a.Tolerance) <= 0
		if !passes || absolute.Hi.Sign() == 0 {
			return
		}
		worst := p.worst(absolute.Hi)
		if worst.Size.Cmp(largeShare) > 0 && worst.Size.Cmp(a.Tolerance) > 0 {
			found = append(found, worst)
		}
	}
	if f.Policy != nil {
		search(r.policyEntries(), f.Policy.MaxLoss, f.Policy.Infinite > 0)
	}
	if f.Values != nil {
		search(entries{ValuesPart, a.Values.Len(), a.Values.At, trueValue}, f.Values.MaxError, f.Values.Infinite > 0)
	}
	if f.Q != nil {
		search(q(), f.Q.MaxError, f.Q.Infinite > 0)
	}
	if f.Result != nil {
		search(r.resultEntry(trueValue), f.Result.Error, f.Result.Infinite)
	}
	return found
}

// entries are the numbers of a part. Each true one is known to within its doubt, and is 0 if it is infinite.
type entries struct {
	part  Part
	n     int
	given func(i int) rat.Num
	truth func(i int) (value, doubt rat.Num)
}

// worst returns the greatest relative error among the entries that may have a large one.
// No error is above the bound, so those are the entries that are small themselves.
func (e entries) worst(bound rat.Num) LargeError {
	worst := LargeError{Part: e.part}
	small := bound.Quo(largeShare).Add(bound).Round(3, rat.Up)
	for i := range e.n {
		given := e.given(i)
		if given.Abs().Cmp(small) > 0 {
			continue
		}
		truth, doubt := e.truth(i)
		if truth.Abs().Cmp(doubt.Mul(trusted)) <= 0 {
			continue
		}
		size := given.Sub(truth).Quo(truth).Abs()
		if size.Cmp(worst.Size) > 0 {
			worst.At = i
			worst.Size = size
		}
	}
	return worst
}

func (r *Report) policyEntries() entries {
	given := func(s int) rat.Num {
		value, _ := r.PolicyValue(s)
		return value
	}
	truth := func(s int) (value, doubt rat.Num) {
		if !r.Judged(s) {
			return rat.Num{}, rat.Num{}
		}
		return r.Optimum(s), r.ErrorBound // which covers the policy's values too
	}
	return entries{PolicyPart, r.Problem.Model().States(), given, truth}
}

func (a *auditor) qEntries() entries {
	var z registers
	truth := func(action int) (value, doubt rat.Num) {
		if a.risksDoom(action) {
			return rat.Num{}, rat.Num{}
		}
		return a.scaledQ(&z, action).Num().Quo(a.unit()), a.optimum.Verdict.ErrorBound
	}
	return entries{QPart, a.m.Actions(), a.Q.At, truth}
}

func (r *Report) resultEntry(trueValue func(s int) (value, doubt rat.Num)) entries {
	truth := func(int) (mean, meanDoubt rat.Num) {
		for _, start := range r.Problem.Model().Initial() {
			value, doubt := trueValue(start.State)
			mean = mean.Add(value.Mul(start.Probability))
			meanDoubt = meanDoubt.Add(doubt.Mul(start.Probability))
		}
		return mean, meanDoubt
	}
	return entries{ResultPart, 1, func(int) rat.Num { return *r.Certificate.Audit.Result }, truth}
}
