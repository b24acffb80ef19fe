package mdp

import (
	"slices"

	"dmdpcert/rat"
)

// roundingTolerance is how far from 1 rounding, or a tail that was cut off, may
// leave a row. A row that is further off has another cause, which no flag removes.
var roundingTolerance = rat.New(2, 100)

// A sumError refuses a row for its sum.
type sumError struct{ fault, advice string }

func (e *sumError) Error() string { return e.fault + ": " + e.advice }

// Advice returns the end of the message, for a reader that knows the cause to replace.
func (e *sumError) Advice() string { return e.advice }

// advise says what to do with the probabilities p, whose sum is not 1. It names
// a treatment only where that is likely to give the model that was meant.
func advise(p []rat.Num, sum rat.Num) string {
	const rounded = "if they are rounded, give --rows rescale to divide them by their sum"
	near := func(x rat.Num) bool { return x.Sub(one).Abs().Cmp(roundingTolerance) <= 0 }
	short := sum.Cmp(one) < 0
	switch {
	case sum.Sub(one).Abs().Cmp(keepTolerance) <= 0:
		return "if they are rounded, give --rows snap to read them as simple fractions, or --rows rescale"
	case near(sum) && short:
		return rounded + "; if the rest ends the episode, give --rows stop"
	case near(sum):
		return rounded
	case near(sum.Quo(rat.Int(100))):
		return "if they are percentages, give --rows rescale to divide them by their sum"
	case areCounts(p):
		return "if they are counts, give --rows rescale to divide them by their sum"
	case short:
		return "look for a transition that is missing or mistyped"
	}
	return "look for a transition that is repeated or mistyped"
}

// areCounts reports whether p holds several whole numbers, and not only ones,
// which a repeated line would give.
func areCounts(p []rat.Num) bool {
	hasFraction := slices.ContainsFunc(p, func(x rat.Num) bool {
		n, d, ok := x.Words()
		return !ok || n%d != 0
	})
	hasLarge := slices.ContainsFunc(p, func(x rat.Num) bool { return x.Cmp(one) > 0 })
	return len(p) > 1 && hasLarge && !hasFraction
}
