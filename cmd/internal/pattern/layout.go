// Package pattern finds how states lie by their names, on a line or in a grid, and tells a policy as runs of them.
package pattern

// A Line is some states in an order.
type Line struct {
	Len    int
	State  func(place int) int // or -1 where there is none
	Label  func(place int) string
	Apart  int  // so many at the end have other names, and are in no run with the rest
	Sorted bool // by a number in the labels, so that "3 to 7" needs no explanation
}

// A Grid has the states whose names are pairs.
type Grid struct {
	Rows, Columns Axis
	Outside       []int // the few states with other names
	cells         []int32
}

// An Axis is one half of those pairs.
type Axis struct {
	Name   string // or ""
	Labels []string
	Second bool // it is the second half
	sorted bool
}

// At returns the state of a cell, or -1.
func (g *Grid) At(row, column int) int { return int(g.cells[row*len(g.Columns.Labels)+column]) - 1 }

// Row returns the states of one row.
func (g *Grid) Row(row int) Line {
	return Line{
		Len:    len(g.Columns.Labels),
		State:  func(column int) int { return g.At(row, column) },
		Label:  func(column int) string { return g.Columns.Labels[column] },
		Sorted: g.Columns.sorted,
	}
}

// Arrange returns all states on a line, and a grid if their names differ in two places, as "3/4", "(low, 2)"
// and "x=1,y=5" do. Names that differ in one number are sorted by it. Others keep their order.
func Arrange(states int, name func(s int) string) (Line, *Grid) {
	line := Line{Len: states, State: func(s int) int { return s }, Label: name}
	n := newNaming(states, name)
	switch len(n.varying) {
	case 1:
		return n.sort(line), nil
	case 2:
		return line, n.grid()
	}
	return line, nil
}
