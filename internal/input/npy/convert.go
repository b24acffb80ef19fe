package npy

import (
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

const recentBits = 10

// A Converter gives values their exact numbers, as [Value.Num] does. Most arrays repeat a
// few values, so it remembers the recent ones. It serves one goroutine at a time.
type Converter struct {
	Binary bool

	// Each value has its place by its hash. The zero entries are right, too: they are for 0.
	recent [1 << recentBits]struct {
		value Value
		cell  compact.Cell
		fits  bool
	}
	nums [1 << recentBits]rat.Num // where the number fits no cell
}

func placeOf(v Value) uint64 { return v.bits * 0x9e3779b97f4a7c15 >> (64 - recentBits) }

// Num returns the number that v stands for.
func (c *Converter) Num(v Value) (rat.Num, error) {
	place := placeOf(v)
	if c.recent[place].value != v {
		return c.learn(v, place)
	}
	if c.recent[place].fits {
		return c.recent[place].cell.Num(), nil
	}
	return c.nums[place], nil
}

func (c *Converter) learn(v Value, place uint64) (rat.Num, error) {
	x, err := v.Num(c.Binary)
	if err != nil {
		return x, err
	}
	known := &c.recent[place]
	known.value = v
	known.cell, known.fits = compact.Pack(x)
	if !known.fits {
		c.nums[place] = x
	}
	return x, nil
}

// AppendValue appends the number that v stands for.
func (c *Converter) AppendValue(to *compact.List, v Value) error {
	place := placeOf(v)
	known := &c.recent[place]
	if known.value != v {
		if _, err := c.learn(v, place); err != nil {
			return err
		}
	}
	if known.fits {
		to.Cells = append(to.Cells, known.cell)
	} else {
		to.Append(c.nums[place])
	}
	return nil
}

// Append appends the numbers of the elements of l from first up to end.
func (c *Converter) Append(to *compact.List, l *List, first, end int) error {
	for i := first; i < end; i++ {
		v := l.At(i)
		if known := &c.recent[placeOf(v)]; known.value == v && known.fits { // the usual case, with no call
			to.Cells = append(to.Cells, known.cell)
		} else if err := c.AppendValue(to, v); err != nil {
			return err
		}
	}
	return nil
}
