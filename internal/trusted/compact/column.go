package compact

import (
	"slices"

	"dmdpcert/rat"
)

// A Column is a sequence of up to 2^16 numbers, in which a number that repeats
// takes 2 bytes. The zero value is empty.
type Column struct {
	Place    []uint16 // by element: where it is in Distinct
	Distinct List
}

const recentBits = 10

// Recent remembers, by their hashes, where a column has the numbers it was given
// lately. It holds only guesses, so it may serve one column after another.
type Recent [1 << recentBits]uint16

// Cell returns the cell of element i, which belongs to c.Distinct.
func (c *Column) Cell(i int) Cell { return c.Distinct.Cells[c.Place[i]] }

// At returns element i.
func (c *Column) At(i int) rat.Num { return c.Distinct.Num(c.Cell(i)) }

// Append adds x at the end.
func (c *Column) Append(x rat.Num, recent *Recent) {
	place := uint16(c.Distinct.Len())
	cell, ok := Pack(x)
	if !ok {
		c.Distinct.Append(x)
		c.Place = append(c.Place, place)
		return
	}
	guess := &recent[cell.mix(0)>>(64-recentBits)]
	if *guess >= place || c.Distinct.Cells[*guess] != cell {
		*guess = place
		c.Distinct.Cells = append(c.Distinct.Cells, cell)
	}
	c.Place = append(c.Place, *guess)
}

// Take returns a copy of the column that has no spare room, and empties the column.
func (c *Column) Take() Column {
	taken := Column{slices.Clone(c.Place), c.Distinct.clone()}
	c.Place = c.Place[:0]
	c.Distinct.Reset()
	return taken
}
