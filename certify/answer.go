package certify

import "dmdpcert/rat"

// An Answer is the result of an [mdp.Query]. It is about the optimal values, whatever is claimed of the policy.
type Answer struct {
	// Holds is set, and nothing else, if the query has a threshold and a filter other than [mdp.Count].
	Holds *bool
	// Value is the number that was asked for. With [mdp.Range] it is the least value, and High the greatest.
	Value *Quantity
	High  *Quantity
}

// A Quantity is a number that is known to within a bound, or an infinity.
type Quantity struct {
	Number     rat.Num
	ErrorBound rat.Num // 0 if the number is exact
	Infinity   int     // 1 or -1 for an infinity of that sign, and then the others are 0
}

// Answer returns what the check established about the problem's query, or nil if there is no query.
// The caller must not change it.
func (v *Verdict) Answer() *Answer {
	if v == nil || v.proven == nil {
		return nil
	}
	return v.proven.answer
}
