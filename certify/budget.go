package certify

import (
	"fmt"
	"math"
	"sync/atomic"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A budget bounds what a certificate can make the checker hold and compute, beyond
// a fixed amount for each state and transition. It follows the size of the input,
// so a small file cannot ask for much. Any number of goroutines may spend it.
type budget struct {
	times int   // the caller's multiplier
	size  int64 // of the input in bytes, as it is stored; only Read adds to it

	// The exact values of n states may take n² bytes, and gzip may pack them a
	// thousand to one. So unpacked text counts too, but only that far.
	unpacked, mostUnpacked int64

	held, worked atomic.Int64
}

// What any input may use, and what each of its bytes adds.
const (
	freeBytes    = 32 << 20
	bytesPerByte = 8
	freeWork     = 1 << 31 // in products of two words
	workPerByte  = 1 << 8

	callCost = 128 // of handling any one term, in products of two words
)

// budgetForChecking takes the size of a certificate from its model and its values.
func budgetForChecking(c *Certificate) *budget {
	b := &budget{times: c.Budget}
	m := c.Model
	b.earn(32*(m.States()+m.Actions()+m.Transitions()) + 8*compact.Storage(c.Values).LongWords())
	return b
}

// earn adds bytes to the size of the input.
func (b *budget) earn(bytes int) { b.size += int64(bytes) }

// unpack adds bytes to the length of the text.
func (b *budget) unpack(bytes int) { b.unpacked += int64(bytes) }

// expect lets the unpacked text count up to n² bytes.
func (b *budget) expect(n int) { b.mostUnpacked = max(b.mostUnpacked, int64(n)*int64(n)) }

// hold accounts for bytes that stay in memory.
func (b *budget) hold(bytes int) error {
	b.held.Add(int64(bytes))
	return b.fit(0)
}

// holdInModel returns hold for the reading of a model. Its states are not counted
// yet, so its long names and numbers stand in for them.
func (b *budget) holdInModel() func(bytes int) error {
	n := 0
	return func(bytes int) error {
		n++
		b.expect(n)
		return b.hold(bytes)
	}
}

// fit confirms that there is room for bytes that are soon freed.
func (b *budget) fit(bytes int) error {
	limit := b.multiplied(freeBytes + bytesPerByte*b.size + min(b.unpacked, b.mostUnpacked))
	if b.held.Load()+int64(bytes) > limit {
		return overBudget(fmt.Sprintf("it needs more than %d MB of memory", limit/1e6))
	}
	return nil
}

// work accounts for so many products of two words.
func (b *budget) work(products int) error {
	limit := b.multiplied(freeWork + workPerByte*b.size)
	if b.worked.Add(int64(products)) > limit {
		return overBudget(fmt.Sprintf("its exact arithmetic takes more than %d operations", limit))
	}
	return nil
}

func (b *budget) multiplied(limit int64) int64 {
	if b.times <= 1 {
		return limit
	}
	return limit * min(int64(b.times), math.MaxInt64/2/limit)
}

func overBudget(cause string) error {
	return fmt.Errorf("the certificate is %w: %s, far more than its size suggests; "+
		"raise --budget if it is meant", rat.ErrLimit, cause)
}
