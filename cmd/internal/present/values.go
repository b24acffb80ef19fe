package present

import (
	"sync/atomic"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// values are those of a certificate. A million states may share a few hundred long
// values, so the work on a value is done once for its group: the states known to share it.
type values struct {
	c       *certify.Certificate
	groupOf []int32 // by state
	groups  []group

	distance rat.Num                     // the largest of any value
	byClass  bool                        // the certificate has an error for each class, or for each state
	errorAt  func(s int) (rat.Num, bool) // gives that
}

type group struct {
	state  int32 // the first
	shared bool  // there are more
}

// newValues takes the certificate's verdict, or nil if it proves nothing.
func newValues(c *certify.Certificate, verdict *certify.Verdict) *values {
	v := &values{c: c, groupOf: make([]int32, c.Model.States())}
	switch {
	case verdict == nil:
	case boundsOf(c) != nil:
		v.distance = verdict.ErrorBound
		v.byClass = true
		v.errorAt = verdict.ErrorAt
	case verdict.Claim == certify.Within:
		// A loss bound is at least the distance to the policy's values and to the optimal ones.
		v.distance = verdict.LossBound
	default:
		v.distance = verdict.ErrorBound
		if c.Leaders != nil {
			v.byClass = true
			v.errorAt = verdict.ErrorAt
		}
	}
	v.formGroups()
	return v
}

// formGroups makes a group of each class, where the checker has shown that it has one value
// and one error. Otherwise each state is alone.
func (v *values) formGroups() {
	const doomedClass = -1
	groupOfClass := make(map[int]int32, len(v.c.Leaders))
	v.groups = make([]group, 0, len(v.groupOf))
	for s := range v.groupOf {
		if v.byClass && v.c.Classes != nil {
			class := v.c.Classes[s]
			if isDoomed(v.c, s) {
				class = doomedClass
			}
			if g, ok := groupOfClass[class]; ok {
				v.groupOf[s] = g
				v.groups[g].shared = true
				continue
			}
			groupOfClass[class] = int32(len(v.groups))
		}
		v.groupOf[s] = int32(len(v.groups))
		v.groups = append(v.groups, group{state: int32(s)})
	}
}

func isDoomed(c *certify.Certificate, s int) bool { return c.Doomed != nil && c.Doomed[s] }

// doomedValue is the worst value of all.
func doomedValue(m *mdp.Model) number {
	if m.Minimize() {
		return number{infinite: 1}
	}
	return number{infinite: -1}
}

// at returns the value of state s.
func (v *values) at(s int) number {
	if isDoomed(v.c, s) {
		return number{infinite: v.c.Infinity(s)}
	}
	x := number{value: v.c.Value(s), distance: v.distance}
	if v.byClass && v.distance.Sign() != 0 {
		x.distance, _ = v.errorAt(s)
	}
	return x
}

// largest returns the value that is furthest from 0, of those that are finite.
func (v *values) largest() rat.Num {
	if e := boundsOf(v.c); e != nil {
		return largestBound(e)
	}
	var top, x rat.Frac
	top.SetNum(rat.Num{})
	at := 0
	for _, g := range v.groups {
		if x.SetAt(v.c.Values, int(g.state)).Abs().Cmp(&top) > 0 {
			top.Set(&x)
			at = int(g.state)
		}
	}
	return v.c.Value(at)
}

// start returns the expected value under the model's start distribution, if it has one.
func (v *values) start() (start number, ok bool) {
	if v.c.Claim == certify.Answered { // the graph has answered, and there are no values
		return start, false
	}
	var terms, distances []rat.Num
	for _, outcome := range v.c.Model.Initial() {
		x := v.at(outcome.State)
		if x.infinite != 0 && outcome.Probability.Sign() > 0 {
			return x, true
		}
		if v.c.Denominator != nil { // it comes last, so that it is never multiplied by itself
			x.value = v.c.Values.At(outcome.State)
		}
		terms = append(terms, x.value.Mul(outcome.Probability))
		distances = append(distances, x.distance.Mul(outcome.Probability))
	}
	start = number{value: rat.Sum(terms), distance: rat.Sum(distances)}
	if v.c.Denominator != nil {
		start.value = start.value.Quo(*v.c.Denominator)
	}
	return start, terms != nil
}

// perState returns format as a function of the state, which remembers its result for
// each shared value. It may be called concurrently.
func perState[T any](v *values, format func(number) T) func(s int) T {
	known := make([]atomic.Pointer[T], len(v.groups))
	return func(s int) T {
		g := v.groupOf[s]
		if !v.groups[g].shared {
			return format(v.at(s))
		}
		if result := known[g].Load(); result != nil {
			return *result
		}
		result := format(v.at(s))
		known[g].Store(&result)
		return result
	}
}

// doomedStates returns how many states of a certificate have no value.
func doomedStates(c *certify.Certificate) (n int) {
	for _, doomed := range c.Doomed {
		if doomed {
			n++
		}
	}
	return n
}
