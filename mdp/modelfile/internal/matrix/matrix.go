// Package matrix holds arrays of exact numbers that come from text, with the names
// on their axes, and matches those names with a model's states and actions.
package matrix

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// MostAxes is the most axes that an array has: state, action and successor.
const MostAxes = 3

// An Array is a vector, a matrix, a stack of matrices, or a table of rewards.
type Array struct {
	Name   string // of its file without the extension, its sheet, or its key
	File   string // for messages
	Shape  []int
	Labels [MostAxes][]string // nil for an axis without names
	Order  string             // of the axes, if the text tells it
	Cells  []Cell
	Costs  bool

	// Stages has the number of each cell's stage, if a table has a column of them. 0 is every stage.
	Stages []int32

	// States and Actions are names that were listed apart from the array, or nil.
	States, Actions []string

	// ByAction says that the first axis is the action, as in a stack of files or sheets.
	ByAction bool

	// Hollow has the places, by the first two axes, of dictionaries with no successor.
	Hollow []Cell

	// InBrackets says that it comes from JSON or Python, so advice on columns is of no use.
	InBrackets bool

	// Keyed says that Cells has all that the text lists, and that the order of the
	// labels means nothing. Otherwise Cells leaves out the zeros.
	Keyed bool

	// DecimalComma says that some number has one. MayBeVector says that each row
	// could be one such number, though it was read as two.
	DecimalComma, MayBeVector bool

	gaps        []gap
	countingTop bool // the first row is 0, 1, 2, …, and so may be a header
}

// Clone returns a copy that can be matched with a model without a change to a.
func (a *Array) Clone() *Array {
	clone := *a
	clone.Shape = slices.Clone(a.Shape)
	clone.Cells = slices.Clone(a.Cells)
	clone.gaps = slices.Clone(a.gaps)
	return &clone
}

// A Cell is an element of an array.
type Cell struct {
	Number
	At   [MostAxes]int32
	Line int32
}

// A gap is a run of empty cells in a row, from its Cell on.
type gap struct {
	Cell
	length int32
}

// A Kind tells a finite number from what else a cell may hold.
type Kind uint8

// The kinds of Number.
const (
	Finite  Kind = iota
	Missing      // NaN, NA, null, or an empty cell
	MinusInfinity
	PlusInfinity
)

// A Number is the content of a cell. The zero value is 0.
type Number struct {
	Value rat.Num // 0 unless Kind is Finite
	Kind  Kind
}

// Special returns the kind of a word such as NaN or -inf, or Finite for any other text.
func Special(text []byte) Kind {
	if len(text) > 12 || len(text) > 0 && text[len(text)-1] <= '9' {
		return Finite
	}
	switch strings.ToLower(string(textin.Plain(text))) {
	case "nan", "-nan", "na", "n/a", "#n/a", "null", "none", "np.nan":
		return Missing
	case "-inf", "-infinity", "-∞", "-np.inf", "-math.inf":
		return MinusInfinity
	case "inf", "+inf", "infinity", "+infinity", "∞", "+∞", "np.inf", "math.inf":
		return PlusInfinity
	}
	return Finite
}

// Float64 returns about the value of x.
func (x Number) Float64() float64 {
	switch x.Kind {
	case Missing:
		return math.NaN()
	case MinusInfinity:
		return math.Inf(-1)
	case PlusInfinity:
		return math.Inf(1)
	}
	return x.Value.Float64()
}

// IsZero reports whether x is the number 0.
func (x Number) IsZero() bool { return x.Kind == Finite && x.Value.Sign() == 0 }

// Errorf returns an error about the array, at a line or at none if that is 0.
func (a *Array) Errorf(line int32, format string, args ...any) error {
	return &mdp.InputError{File: a.File, Line: int(line), Err: fmt.Errorf(format, args...)}
}

// Flat returns the place of a cell in C order.
func (a *Array) Flat(c *Cell) (flat int) {
	for axis, n := range a.Shape {
		flat = flat*n + int(c.At[axis])
	}
	return flat
}

// eachCell calls change on the cells, and on the first of each gap.
func (a *Array) eachCell(change func(*Cell)) {
	for i := range a.Cells {
		change(&a.Cells[i])
	}
	for i := range a.gaps {
		change(&a.gaps[i].Cell)
	}
}

// fillGaps makes a Missing cell of each empty one.
func (a *Array) fillGaps() {
	for _, g := range a.gaps {
		for range g.length {
			a.Cells = append(a.Cells, g.Cell)
			g.At[len(a.Shape)-1]++
		}
	}
	a.gaps = nil
}

// dropTop removes a first row that turned out to be a header.
func (a *Array) dropTop() {
	a.Cells = slices.DeleteFunc(a.Cells, func(c Cell) bool { return c.At[0] == 0 })
	a.eachCell(func(c *Cell) { c.At[0]-- })
	a.Shape[0]--
	a.countingTop = false
}

// DropHeader removes a first row 0, 1, 2, … from probabilities that have one row
// too many with it. pandas writes such a header for a frame without names.
func (a *Array) DropHeader() {
	if a.countingTop && a.Shape[1] > 1 && a.Shape[0]%a.Shape[1] == 1 {
		a.dropTop()
	}
}

// IsHeadless reports whether a is a matrix with no header, and with least to most columns.
func (a *Array) IsHeadless(least, most int) bool {
	if len(a.Shape) != 2 || a.Labels[1] != nil {
		return false
	}
	return least <= a.Shape[1] && a.Shape[1] <= most
}

// MayBeList reports whether a matrix looks like transitions with one on each line: it is
// narrow and has no header, and its first column has a number too large for a probability.
func (a *Array) MayBeList() bool {
	if !a.IsHeadless(3, 6) || a.Shape[0] == a.Shape[1] {
		return false
	}
	return slices.ContainsFunc(a.Cells, func(c Cell) bool { return c.At[1] == 0 && c.Value.Cmp(rat.Int(1)) > 0 })
}

// Squeeze makes a vector of a matrix with one column or one row.
func (a *Array) Squeeze() {
	isLine := len(a.Shape) == 2 && slices.Contains(a.Shape, 1)
	if !isLine || a.Keyed || a.Order != "" {
		return
	}
	kept := 0
	if a.Shape[1] != 1 {
		kept = 1
	}
	a.eachCell(func(c *Cell) { c.At = [MostAxes]int32{c.At[kept]} })
	a.Labels = [MostAxes][]string{a.Labels[kept]}
	a.Shape = []int{a.Shape[kept]}
}

// Stack joins arrays of one shape along a new first axis, whose labels are names.
// Where the layers have labels, they are put in the order of the first that has.
// The layers give up their cells.
func Stack(layers []*Array, names []string) (*Array, error) {
	first := layers[0]
	stack := &Array{Name: first.Name, Shape: append([]int{len(layers)}, first.Shape...), Costs: first.Costs}
	stack.Labels[0] = names
	var files []string
	cells := 0
	for _, layer := range layers {
		if !slices.Equal(layer.Shape, first.Shape) || len(layer.Shape) == MostAxes {
			return nil, layer.Errorf(0, "the shape is %v, and that of %s is %v: "+
				"each action needs one matrix, all of the same size", layer.Shape, first.File, first.Shape)
		}
		for axis, size := range layer.Shape {
			if stack.Labels[axis+1] == nil {
				stack.Labels[axis+1] = layer.Labels[axis]
			}
			target := Axis{What: "state", Size: size, Names: stack.Labels[axis+1], Ordered: true}
			if err := layer.Arrange(axis, target); err != nil {
				return nil, err
			}
		}
		files = append(files, layer.File)
		cells += len(layer.Cells)
	}
	stack.Cells = make([]Cell, 0, cells)
	for i, layer := range layers {
		layer.eachCell(func(c *Cell) { c.At = [MostAxes]int32{int32(i), c.At[0], c.At[1]} })
		stack.Cells = append(stack.Cells, layer.Cells...)
		layer.Cells = nil
		stack.gaps = append(stack.gaps, layer.gaps...)
		stack.Keyed = stack.Keyed || layer.Keyed
		stack.DecimalComma = stack.DecimalComma || layer.DecimalComma
	}
	stack.File = strings.Join(slices.Compact(files), ", ")
	return stack, nil
}

// StackByAction is [Stack] for the arrays of some actions. Names 0, 1, 2, … are no labels.
func StackByAction(layers []*Array, actions []string) (*Array, error) {
	if actions[0] == "0" && Counts(actions) {
		actions = nil
	}
	stack, err := Stack(layers, actions)
	if err == nil {
		stack.ByAction = true
	}
	return stack, err
}

// Names numbers names in the order in which they come. The zero value is empty.
type Names struct {
	List  []string
	index map[string]int32
}

// Add returns the number of a name.
func (n *Names) Add(name string) int32 {
	if i, ok := n.index[name]; ok {
		return i
	}
	if n.index == nil {
		n.index = map[string]int32{}
	}
	own := strings.Clone(name)
	i := int32(len(n.List))
	n.index[own] = i
	n.List = append(n.List, own)
	return i
}
