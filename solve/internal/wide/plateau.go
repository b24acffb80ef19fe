package wide

import (
	"math"
	"slices"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/process"
)

// Far from where anything happens, values approach a constant: the probability 1, or r/(1-γ). The choices there
// turn on the distance from it, so that is what an offset must hold.

// plateauWidth is how near a value must be to a constant, relative to it, to take it as its base.
const plateauWidth = 0x1p-24

// findPlateaus gives a base to each state that is near the value of repeating one of the policy's steps for ever.
func (e *Estimate) findPlateaus() {
	levels := map[float64]rat.Num{}
	var heights []float64
	for _, slot := range e.policy {
		if slot == none || e.gains[slot].Sign() == 0 {
			continue
		}
		if leak := e.rows.numbers[e.rows.leak[slot]]; leak.Sign() > 0 {
			level := e.gains[slot].Quo(leak)
			levels[level.Float64()] = level
			heights = append(heights, level.Float64())
		}
	}
	slices.Sort(heights)
	for s := range e.offsets {
		value, _ := e.offsets[s].Float64()
		width := plateauWidth * math.Abs(value)
		i, _ := slices.BinarySearch(heights, value-width)
		if i < len(heights) && heights[i] < value+width {
			e.bases[s] = levels[heights[i]].Reduce()
			e.offsets[s].SetInt64(0)
		}
	}
	e.shiftByBases()
}

// shiftByBases sets the gains to the exact advantages at the bases.
func (e *Estimate) shiftByBases() {
	r := e.rows
	e.gains = make([]rat.Num, r.set.Len())
	for s, base := range e.bases {
		for slot := r.set.First[s]; slot < r.set.First[s+1]; slot++ {
			// In differences, which are 0 on a plateau.
			gain := process.Gain(r.set.Model, int(r.set.Action[slot])).Sub(r.numbers[r.leak[slot]].Mul(base))
			weights := r.weights(slot)
			for k, t := range r.next.Out(slot) {
				if e.bases[t] != base {
					gain = gain.Add(r.numbers[weights[k]].Mul(e.bases[t].Sub(base)))
				}
			}
			e.gains[slot] = gain
		}
	}
}
