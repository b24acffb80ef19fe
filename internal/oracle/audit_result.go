package oracle

import (
	"math/big"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// A resultTruth is the error of a number that is given as the optimal value of the start.
type resultTruth struct {
	distance *big.Rat // 0 unless both are finite
	infinite bool
}

// judgeResult takes the number, or the sign of the infinity that is given in its place.
func (t *Truth) judgeResult(given rat.Num, infinity int) *resultTruth {
	value := t.startValue()
	if value == nil {
		return &resultTruth{new(big.Rat), infinity != -better(t.m)}
	}
	if infinity != 0 {
		return &resultTruth{new(big.Rat), true}
	}
	return &resultTruth{distance: value.Abs(value.Sub(value, given.Rat()))}
}

// startValue returns the optimal value of the start, or nil if an initial state is doomed.
func (t *Truth) startValue() *big.Rat {
	value := new(big.Rat)
	for _, start := range t.m.Initial() {
		if t.Optimum[start.State] == nil {
			return nil
		}
		value.Add(value, new(big.Rat).Mul(start.Probability.Rat(), t.Optimum[start.State]))
	}
	return value
}

func (r *resultTruth) confirms(f *certify.ResultFindings) bool {
	if r == nil || f == nil {
		return r == nil && f == nil
	}
	return f.Infinite == r.infinite && Holds(f.Error, r.distance)
}
