package bounds

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/solve/internal/sparse"
)

// The shares of the residual that an evaluation may leave.
const (
	finest   = 0x1p-32
	roughest = 0x1p-12 // while the policy still changes
)

// An evaluator holds the policy's equations for a correction: step - W·step = residual.
type evaluator struct {
	chain          sparse.System
	step, residual []float64
	blocks         sparse.Blocks
	krylov         sparse.Krylov
}

// evaluate moves the values to those of the policy, and returns the size of the largest.
func (it *iteration) evaluate(ctx context.Context, accuracy float64) (largest float64) {
	const lift = 0x1p300 // so that sparse.Flush spares a step of leastSlack
	leastRoom := it.extract()
	floats.Scale(lift, it.residual)
	tolerance := max(accuracy*sparse.MaxAbs(it.residual), lift*leastRoom/16)
	it.blocks.Solve(ctx, &it.chain, &it.krylov, it.step, it.residual, tolerance)
	floats.Scale(1/lift, it.step)
	for i, step := range it.step {
		it.y[i] += step
		if math.Abs(it.y[i]) < finest*math.Abs(step) { // only rounding error is left, and would hide a far smaller value
			it.y[i] = 0
		}
	}
	return sparse.MaxAbs(it.y)
}

// extract sets the equations, and returns the least room of those that need a correction.
// A residual that rounding explains counts as 0, or it would drown those of smaller values.
func (it *iteration) extract() (leastRoom float64) {
	it.step = cleared(it.step, len(it.y))
	it.residual = cleared(it.residual, len(it.y))
	it.chain.Reset()
	leastRoom = math.Inf(1)
	for i, a := range it.policy {
		if it.pinned[i] {
			it.chain.EndRow(1)
			continue
		}
		it.addRow(i, a)
		if advantage, room := it.advantage(i, a); math.Abs(advantage) > room/4 {
			it.residual[i] = advantage
			leastRoom = min(leastRoom, room)
		}
	}
	return leastRoom
}

// addRow appends the row of action a, in the units of its nodes. A trace of
// a leak keeps the step finite if the policy never leaves the part.
func (it *iteration) addRow(i int, a int32) {
	leak := max(it.rows.Leak[a], slack)
	for e := it.rows.Start[a]; e < it.rows.Start[a+1]; e++ {
		j, weight := it.rows.To[e], it.rows.Weight[e]
		if it.pinned[j] {
			leak += weight
			continue
		}
		inUnits := weight * power(it.exponentOf(int(j))-it.exponentOf(i))
		leak += weight - inUnits
		it.chain.Add(j, inUnits)
	}
	it.chain.EndRow(leak)
}
