package matrix

import (
	"math"

	"dmdpcert/mdp/modelfile/internal/source"
)

// Marks tells which infinities, in place of a reward, mark an action that is not available.
type Marks struct{ minus, plus bool }

// MarksOf returns the marks of a file, given whether it calls its numbers costs.
func MarksOf(costs bool, options source.Options) Marks {
	minimize := costs || options.Minimize != options.IsSubtracted()
	// With --reach, --minimize is about the probability, so the numbers may still be rewards.
	mayBeRewards := !minimize || !costs && options.DropsRewards()
	return Marks{minus: mayBeRewards, plus: minimize}
}

// Has reports whether x is one of the marks.
func (m Marks) Has(x float64) bool {
	if x < 0 {
		return m.minus && math.IsInf(x, -1)
	}
	return m.plus && math.IsInf(x, 1)
}

// Forbids reports whether x is one of the marks.
func (x Number) Forbids(marks Marks) bool { return x.Kind != Finite && marks.Has(x.Float64()) }
