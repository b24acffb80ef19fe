package source

import (
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// NegativeRate is the format of the error for one.
const NegativeRate = "the transition has the negative rate %s: rates must be at least 0"

// CheckDiagonal confirms that the diagonal -leaving of a generator matrix repeats the sum of the
// row's other rates. Its error follows the name of the row.
func CheckDiagonal(leaving, others rat.Num, rows mdp.Rows) error {
	agrees := NearOne(others.Quo(leaving))
	if rows == mdp.Strict {
		agrees = others.Cmp(leaving) == 0
	}
	if agrees {
		return nil
	}
	return fmt.Errorf("has the diagonal %s, and its other rates sum to %s: a row of a generator matrix "+
		"sums to 0, so correct it, check the order of the axes, or set the diagonal to 0",
		leaving.Neg().Brief(), others.Brief())
}

// SetRates makes time continuous for transitions whose rewards are given apart, and says what those mean.
func SetRates(b *mdp.Builder, byTransition bool, options Options) {
	b.SetRates()
	switch {
	case options.DropsRewards():
	case byTransition:
		b.Notice("each reward is earned when its transition happens")
	default:
		b.Notice("the rewards do not depend on the successor, so they are earned for each unit of time")
	}
}
