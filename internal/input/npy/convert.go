package npy

import (
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

const recentBits = 10

// A Converter gives values their exact numbers, as [Value.Num] does. Most arrays repeat a
// few values, so it remembers the recent ones. It serves one goroutine at a time.
type Converter struct {
	Binary bool

	// Each value has its place by its hash. The zero entries are right, too: they are for 0.
	recent [1 << recentBits]converted
	nums   [1 << recentBits]rat.Num // where the number fits no cell
}

type converted struct {
	value Value
	cell  compact.Cell
	fits  bool
}

func placeOf(v Value) uint64 { return v.bits * 0x9e3779b97f4a7c15 >> (64 - recentBits) }

// Num returns the number that v stands for.
func (c *Converter) Num(v Value) (rat.Num, error) {
	place := placeOf(v)
	known := &c.recent[place]
	if known.value != v {
		if err := c.learn(v, place); err != nil {
			return rat.Num{}, err
		}
	}
	if known.fits {
		return known.cell.Num(), nil
	}
	return c.nums[place], nil
}

func (c *Converter) learn(v Value, place uint64) error {
	known := &c.recent[place]
	if cell, ok := c.ordinaryCell(v); ok {
		*known = converted{v, cell, true}
		return nil
	}
	x, err := v.Num(c.Binary)
	if err != nil {
		return err
	}
	known.value = v
	known.cell, known.fits = compact.Pack(x)
	c.nums[place] = x
	return nil
}

// ordinaryCell goes straight from a float64 to the cell of its shortest decimal. It declines
// all that is not finite, subnormals, and powers of two, whose two neighbours are not equally far.
func (c *Converter) ordinaryCell(v Value) (_ compact.Cell, ok bool) {
	fraction := v.bits & (1<<52 - 1)
	exponent := int(v.bits >> 52 & 0x7ff)
	wantsShortest := v.floatBits == 64 && !c.Binary
	isNormal := exponent != 0 && exponent != 0x7ff
	if !wantsShortest || !isNormal || fraction == 0 {
		return compact.Cell{}, false
	}
	digits, places, ok := packed.Shortest(1<<52|fraction, exponent-1075)
	if !ok {
		return compact.Cell{}, false
	}
	return compact.Decimal(digits, places, v.bits>>63 == 1)
}

// AppendValue appends the number that v stands for.
func (c *Converter) AppendValue(to *compact.List, v Value) error {
	place := placeOf(v)
	known := &c.recent[place]
	if known.value != v {
		if err := c.learn(v, place); err != nil {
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
		known := &c.recent[placeOf(v)]
		if known.value == v && known.fits { // the two usual cases come first, for speed
			to.Cells = append(to.Cells, known.cell)
		} else if cell, ok := c.ordinaryCell(v); ok {
			*known = converted{v, cell, true}
			to.Cells = append(to.Cells, cell)
		} else if err := c.AppendValue(to, v); err != nil {
			return err
		}
	}
	return nil
}
