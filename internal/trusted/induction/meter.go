package induction

import (
	"fmt"
	"math"
	"sync/atomic"

	"dmdpcert/rat"
)

// ErrTooLong is wrapped by the error of a pass whose precision is past the limits.
var ErrTooLong = fmt.Errorf("the precision that this horizon needs is %w", rat.ErrLimit)

// A meter bounds the work of each pass, and the memory of its long integers. The limits follow the
// size of the largest stage: its states, actions and transitions. Any number of goroutines may use it.
type meter struct {
	size                 int
	mostWork, mostMemory int64
	worked, held         atomic.Int64
}

// What any problem may use, and what each unit of its size adds. Work is counted in products of two words.
const (
	freeWork     = 1 << 35
	workPerUnit  = 1 << 15
	freeBytes    = 1 << 28
	bytesPerUnit = 1 << 9

	stageCost = 256 // of any stage, besides its size
	callCost  = 32  // of any operation on long integers
)

func newMeter(size, budget int) *meter {
	multiplied := func(limit int64) int64 { return limit * min(int64(max(budget, 1)), math.MaxInt64/2/limit) }
	return &meter{
		size:       size,
		mostWork:   multiplied(freeWork + workPerUnit*int64(size)),
		mostMemory: multiplied(freeBytes + bytesPerUnit*int64(size)),
	}
}

// admit refuses more stages of this size than even the least precision allows.
func (m *meter) admit(stages, size int) error {
	if most := m.mostWork / int64(stageCost+size); int64(stages) > most {
		return fmt.Errorf("the horizon is %w: it has %d stages, and a model of this size may have %d; "+
			"raise --budget if it is meant", rat.ErrLimit, stages, most)
	}
	return nil
}

// begin starts the count of a pass, and refuses one whose long values alone are too much.
func (m *meter) begin(stages, states int, precision Precision) error {
	m.worked.Store(0)
	words := int64(states) * int64(precision.Bits/64)
	if words > m.mostWork/int64(max(stages, 1)) {
		return m.tooMuchWork()
	}
	const vectors = 4 // at two stages, the optimum and a policy's values
	return m.fit(8 * vectors * words)
}

func (m *meter) work(products int) error {
	if m.worked.Add(int64(products)) > m.mostWork {
		return m.tooMuchWork()
	}
	return nil
}

func (m *meter) tooMuchWork() error {
	return overBudget(fmt.Sprintf("take more than %d operations", m.mostWork))
}

// fit confirms that there is room for so many bytes, besides those that are held.
func (m *meter) fit(bytes int64) error {
	if m.held.Load()+bytes > m.mostMemory {
		return overBudget(fmt.Sprintf("need more than %d MB of memory", m.mostMemory/1e6))
	}
	return nil
}

func overBudget(cause string) error {
	return fmt.Errorf("%w: its numbers %s; raise --budget", ErrTooLong, cause)
}
