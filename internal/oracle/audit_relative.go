package oracle

import (
	"math/big"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// A relativeTruth has the greatest relative error of the policy, the values, the Q-values and
// the result. A part that the answer lacks is the zero value.
type relativeTruth [4]extended

func (t *Truth) judgeRelative(a *certify.Audit, marks certify.Infinities) *relativeTruth {
	var r relativeTruth
	if a.Policy != nil {
		own := make([]extended, len(t.PolicyValues))
		for s, x := range t.PolicyValues {
			own[s].x = x
		}
		r[0] = greatestShare(own, t.Optimum, t.policy.infinite > 0)
	}
	if a.Values != nil {
		r[1] = greatestShare(extend(a.Values, marks.Values), t.Optimum, t.values.infinite > 0)
	}
	if a.Q != nil {
		r[2] = greatestShare(extend(a.Q, marks.Q), t.optimalQ(), t.q.infinite > 0)
	}
	if a.Result != nil {
		r[3] = greatestShare([]extended{{x: a.Result.Rat()}}, []*big.Rat{t.startValue()}, t.result.infinite)
	}
	return &r
}

// greatestShare returns the greatest |given - true| / |true| where both are numbers, and differ.
func greatestShare(given []extended, truth []*big.Rat, infinite bool) extended {
	greatest := new(big.Rat)
	for i, x := range truth {
		if x == nil || given[i].x == nil || Equal(x, given[i].x) {
			continue
		}
		if x.Sign() == 0 {
			infinite = true
			continue
		}
		share := new(big.Rat).Sub(given[i].x, x)
		share.Abs(share.Quo(share, x))
		if share.Cmp(greatest) > 0 {
			greatest = share
		}
	}
	if infinite {
		return extended{infinity: 1}
	}
	return extended{x: greatest}
}

func (r *relativeTruth) within(tolerance rat.Num) bool {
	for _, part := range r {
		if part.infinity != 0 || part.x != nil && part.x.Cmp(tolerance.Rat()) > 0 {
			return false
		}
	}
	return true
}

func (r *relativeTruth) confirms(f *certify.RelativeFindings) bool {
	if r == nil || f == nil {
		return r == nil && f == nil
	}
	for i, found := range []*certify.RelativeError{f.Policy, f.Values, f.Q, f.Result} {
		if !r[i].confirms(found) {
			return false
		}
	}
	return true
}

func (x extended) confirms(found *certify.RelativeError) bool {
	switch {
	case found == nil:
		return x == extended{}
	case found.Infinite:
		return x.infinity != 0
	}
	return Holds(found.Max, x.x)
}
