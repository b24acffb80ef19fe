package oracle

import (
	"math/rand/v2"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// AverageModel returns a model for [mdp.Average] of at most 5 states and 3 actions in each. Several
// recurrent classes, periods, transient and terminal states, stops, ties and durations are all common.
func AverageModel(rng *rand.Rand) *mdp.Model {
	d := newTimedDraft(rng)
	d.addStates(1 + rng.IntN(5))
	for s := range d.states {
		count := []int{0, 1, 1, 1, 2, 2, 2, 2, 2, 3}[rng.IntN(10)]
		if d.endless {
			count = max(count, 1)
		}
		for range count {
			d.add(s, d.randomAction())
		}
	}
	d.addDurations()
	return d.build()
}

// AverageTied is [Tied] for [mdp.Average]. An action may also tie with a copy that waits longer at the same rates.
func AverageTied(rng *rand.Rand) *mdp.Model {
	d := newTimedDraft(rng)
	d.addStates(2 + rng.IntN(2))
	for s := range d.states {
		for range 1 + rng.IntN(2) {
			d.add(s, d.randomAction())
		}
	}
	d.addDurations()
	[]func(){d.addCommutingMoves, d.addLateLottery, d.addCopy, d.addWaits}[rng.IntN(4)]()
	return d.build()
}

// AverageProblem asks for the average of a model that is known to allow it.
func AverageProblem(m *mdp.Model) *mdp.Problem {
	p, err := m.AverageProblem()
	if err != nil {
		panic(err)
	}
	return p
}

func newTimedDraft(rng *rand.Rand) *draft {
	d := newDraft(rng, "1")
	d.mustEnd = false
	d.endless = rng.IntN(3) > 0
	if rng.IntN(3) == 0 {
		d.gains = []int64{-7, -3, 0, 1, 2, 5, 11, 20}
	}
	return d
}

// addDurations makes every other model semi-Markov.
func (d *draft) addDurations() {
	if d.rng.IntN(2) == 0 {
		return
	}
	durations := []rat.Num{rat.New(1, 10), rat.New(1, 2), rat.Int(1), rat.Int(2), rat.New(7, 3)}
	for _, all := range d.states {
		for i := range all {
			all[i].duration = durations[d.rng.IntN(len(durations))]
		}
	}
}

// addWaits gives each state a copy of its first action that takes half the time, and stays put half the time.
func (d *draft) addWaits() {
	half := rat.New(1, 2)
	for s, all := range d.states {
		twin := draftAction{gain: all[0].gain.Mul(half), next: slices.Clone(all[0].next), duration: half}
		if all[0].duration.Sign() != 0 {
			twin.duration = all[0].duration.Mul(half)
		}
		for k := range twin.next {
			twin.next[k].Probability = twin.next[k].Probability.Mul(half)
		}
		twin.next = append(twin.next, mdp.Outcome{State: s, Probability: half})
		d.add(s, twin)
	}
}
