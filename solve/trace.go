package solve

import (
	"maps"
	"math/big"
	"slices"
	"time"

	"github.com/ALTree/bigfloat"

	"dmdpcert/rat"
)

// A Round describes a round that has ended.
type Round struct {
	Number      int // from 1
	ActionsLeft int // after its discards
	Discarded   int

	// DeltaMax is the largest advantage at the values of the round's policy. In a
	// guided round that evaluates no policy, it is the residual of the estimate.
	DeltaMax rat.Num
	// Epsilon is the accuracy of the values that the discards rest on.
	Epsilon rat.Num

	Log2Phi     float64       // log₂ of the number of policies left
	LongestBits int           // of the longest value, advantage or threshold
	Elapsed     time.Duration // since the solve began
}

func (s *solver) endRound(discarded int, deltaMax, epsilon rat.Num, longest int) {
	if s.result.Rounds++; s.Trace != nil {
		s.Trace(Round{
			Number: s.result.Rounds, ActionsLeft: len(s.live.action), Discarded: discarded, DeltaMax: deltaMax,
			Epsilon: epsilon, Log2Phi: s.live.log2Phi(), LongestBits: longest, Elapsed: time.Since(s.started),
		})
	}
}

// log2Phi returns log₂ of the paper's potential, the product of the states' action counts.
func (set *actionSet) log2Phi() float64 {
	states := map[int]int{} // by their number of actions
	for s := range set.states() {
		first, end := set.slots(s)
		states[max(end-first, 1)]++
	}
	ln := func(n int) *big.Float { return bigfloat.Log(new(big.Float).SetPrec(96).SetInt64(int64(n))) }
	sum := new(big.Float)
	for _, actions := range slices.Sorted(maps.Keys(states)) {
		term := ln(actions)
		sum.Add(sum, term.Mul(term, big.NewFloat(float64(states[actions]))))
	}
	log2, _ := sum.Quo(sum, ln(2)).Float64()
	return log2
}
