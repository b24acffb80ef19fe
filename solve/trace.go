package solve

import (
	"maps"
	"math/big"
	"slices"
	"time"

	"github.com/ALTree/bigfloat"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// A Round describes a round that has ended.
type Round struct {
	Number      int // from 1
	ActionsLeft int // after its discards
	Discarded   int

	// DeltaMax is the largest advantage at the values of the round's policy. In a
	// guided round that evaluates no policy, it bounds the residual of the estimate.
	DeltaMax rat.Num
	// Epsilon is the accuracy of the values that the discards rest on.
	Epsilon rat.Num

	Log2Phi     float64       // log₂ of the number of policies left
	LongestBits int           // of the longest value, advantage or threshold
	Elapsed     time.Duration // since the solve began
}

// endRound counts a round, and traces it with the actions that are live now.
func (s *solver) endRound(deltaMax, epsilon rat.Num, longest int) {
	s.result.Rounds++
	if s.Trace == nil {
		return
	}
	live := s.stage.userActions(s.live)
	s.Trace(Round{
		Number:      s.result.Rounds,
		ActionsLeft: live.Len(),
		Discarded:   s.actionsLeft - live.Len(),
		DeltaMax:    deltaMax,
		Epsilon:     epsilon,
		Log2Phi:     log2Phi(live),
		LongestBits: longest,
		Elapsed:     time.Since(s.started),
	})
	s.actionsLeft = live.Len()
}

// endExactRound ends a round that evaluated a policy. epsilon is times its denominator.
func (s *solver) endExactRound(ev *evaluation, epsilon rat.Num, longest int) {
	s.endRound(ev.deltaMax.Quo(ev.Denominator), epsilon.Quo(ev.Denominator), max(ev.longest(), longest))
}

// log2Phi returns log₂ of the paper's potential, the product of the states' action counts.
func log2Phi(set *process.Actions) float64 {
	states := map[int]int{} // by their number of actions
	for s := range set.States() {
		states[max(len(set.Of(s)), 1)]++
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
