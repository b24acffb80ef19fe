package umb

import (
	"fmt"

	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// In continuous time, the format holds the exit rate of each state and the probability of each branch.

func (w *walker) readExitRate(s int) (err error) {
	if !w.list.Rates {
		return nil
	}
	w.exitRate, err = w.exitRates.at(s)
	if err == nil && w.exitRate.Sign() < 0 {
		return fmt.Errorf("state %d has the negative exit rate %s: %s", s, w.exitRate.Brief(), exportAgain)
	}
	return err
}

// weight returns the rate of a branch of probability p, or p itself in discrete time.
//
// A double p is the rounded quotient of the model's rate and the exit rate. So if a decimal of
// at most 15 digits has that very quotient, it is the rate, as a double stands for its shortest decimal.
func (w *walker) weight(p rat.Num) rat.Num {
	if !w.list.Rates {
		return p
	}
	rate := p.Mul(w.exitRate)
	isRounded := w.probabilities != nil && w.probabilities.width == 8 && !w.probabilities.binary
	if !isRounded || rate.Sign() == 0 {
		return rate
	}
	if short := rate.Round(15, rat.Nearest); short.Float64()/w.exitRate.Float64() == p.Float64() {
		return short
	}
	return rate
}

// checkRates confirms that the branches of state s, from first on, share out its exit rate.
func (w *walker) checkRates(s, first int) error {
	if w.exitRate.Sign() == 0 {
		return nil
	}
	var sum rat.Num
	for branch := first; branch < w.list.Branches(); branch++ {
		sum = sum.Add(w.list.Numbers.At(w.list.Probability(branch)))
	}
	if share := sum.Quo(w.exitRate); !source.NearOne(share) {
		return fmt.Errorf("the probabilities of state %d sum to %s, not 1: %s", s, share.Brief(), exportAgain)
	}
	return nil
}
